"""Parallel text, with its alignment where there is one.

The two sides are two files, or one: columns, TMX, JSON Lines or WMT's XML.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from reorder_plugin.core.alignment import SentencePair
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.files.lines import (
    File,
    check_one_standard_input,
    in_step,
    read_lines,
    rereadable,
)
from reorder_plugin.files.model_folder import file_hash
from reorder_plugin.formats.columns import is_joined
from reorder_plugin.formats.fields import SOURCE, TARGET
from reorder_plugin.formats.pharaoh import check_links, read_alignments
from reorder_plugin.formats.sentences import Opened, open_sentences, read_both_sides, sentences_in
from reorder_plugin.formats.text import composed, peek, plain


@dataclass(frozen=True)
class Bitext:
    """The files of one split. Iterating streams its checked sentence pairs, any number of times.

    Without a `target`, `source` holds both sides. `fields` and `tokenize` are as the flags are:
    whatever trains or aligns tokenises raw text first.
    The source sentences come composed (NFC), as a reorderer will see them.
    """

    source: File
    target: File | None = None
    alignment: File | None = None
    encoding: str = "utf-8"
    fields: str | None = None
    tokenize: str | None = None
    plain_marks: bool = False
    """Whether the source comes with straight quotes, as a learned reorderer will see it."""

    def __post_init__(self) -> None:
        check_one_standard_input([*{self.source, self.target}, self.alignment])
        copies = {file: rereadable(file) for file in dict.fromkeys(self.files().values())}
        for role, file in self.files().items():
            object.__setattr__(self, role, copies[file])

    def __iter__(self) -> Iterator[SentencePair]:
        sides = in_step(*((self.file_of(side), self.sentences(side)) for side in (SOURCE, TARGET)))
        pairs = ((composed(source), target) for source, target in sides)
        if self.plain_marks:
            pairs = ((plain(source), target) for source, target in pairs)
        if self.alignment is None:
            yield from (SentencePair(source, target, []) for source, target in pairs)
            return
        rows = in_step((self.source, pairs), (self.alignment, read_alignments(self.alignment)))
        for number, ((source, target), links) in enumerate(rows, 1):
            check_links(links, len(source), len(target), self.alignment, number)
            yield SentencePair(source, target, links)

    def files(self) -> dict[str, File]:
        named = {"source": self.source, "target": self.target, "alignment": self.alignment}
        return {role: file for role, file in named.items() if file is not None}

    def opened(self, side: int) -> Opened:
        """The source (0) or the target (1), as it stands in the file."""
        if self._is_one_file():
            rows = read_both_sides(self.source, self.encoding, self.fields)
            return "text", (row[side] for row in rows)
        return open_sentences(self.file_of(side), self.encoding, self.fields, side=side)

    def sentences(self, side: int) -> Iterator[Sentence]:
        return sentences_in(self.opened(side), self.file_of(side))

    def file_of(self, side: int) -> File:
        return self.source if side == SOURCE or self.target is None else self.target

    def _is_one_file(self) -> bool:
        if self.source != self.target:
            return self.target is None
        return is_joined(peek(read_lines(self.source, self.encoding))[0])


def data_hashes(splits: Mapping[str, Bitext | None]) -> dict[str, str]:
    """What a model's config says of the files that made it."""
    return {
        f"{split}_{role}": file_hash(file)
        for split, bitext in splits.items()
        if bitext is not None
        for role, file in bitext.files().items()
    }


def reading_key(splits: Mapping[str, Bitext | None]) -> dict[str, object]:
    """All that decides which pairs are read, for whatever is kept to resume from."""
    options = {
        f"{split}_{name}": value
        for split, bitext in splits.items()
        if bitext is not None
        for name, value in vars(bitext).items()
        if name not in bitext.files()
    }
    return options | data_hashes(splits)
