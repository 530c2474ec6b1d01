"""Parallel text, with its alignment where there is one.

The two sides are two files, two lists, or one file: a table, TMX, JSON Lines or WMT's XML.
"""

import dataclasses
import operator
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from itertools import islice
from typing import Any, overload

from reorder_plugin.core.alignment import SentencePair
from reorder_plugin.core.errors import UsageError
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.files.lines import (
    File,
    TemporaryCopy,
    as_file,
    check_one_standard_input,
    in_step,
    known_format,
    read_lines,
    rereadable,
)
from reorder_plugin.files.model_folder import file_hash
from reorder_plugin.formats.columns import is_joined
from reorder_plugin.formats.conllu import as_conllu
from reorder_plugin.formats.fields import SOURCE, TARGET
from reorder_plugin.formats.pharaoh import check_links, links_file, read_alignments
from reorder_plugin.formats.sentences import Opened, open_sentences, read_both_sides, sentences_in
from reorder_plugin.formats.table import CONLLU, FORMATS, named_format
from reorder_plugin.formats.text import composed, peek, plain, unfactored

Lines = Iterable[str] | Iterable[Sentence]


@dataclasses.dataclass(frozen=True, init=False)
class Bitext:
    """The sentence pairs of one split. It can be iterated any number of times, and sliced.

    Iterating streams checked pairs of words as a reorderer will see them: without factors, and the
    source composed (NFC). Whatever trains or aligns tokenises raw text first.

    Args:
        source: A file of text or trees, or a list of lines or of `Sentence`s. Each item of a list
            is one sentence, whatever it looks like, and a line break in it is a space.
        target: The same for the translations. Without it, the file `source` holds both sides.
        alignment: A file of links, or a list of Pharaoh lines or of lists of index pairs.
        encoding: That of the files of text.
        fields: The keys, languages or columns to read, such as `"en,de"`.
        tokenize: The tokenisers, such as `"moses:en,ja"`. By default they are chosen for raw text.
        plain_marks: Whether the source comes with straight quotes, as a learned reorderer sees it.
        format: Such as `"tsv"` or `"conllu,text"`. By default it is recognised from the content.

    >>> pairs = Bitext(["we like tea", "thanks"], ["wir mögen Tee", "danke"], ["0-0 2-2", [(0, 0)]])
    >>> len(pairs), [(str(pair.target), pair.links) for pair in pairs[1:]]
    (2, [('danke', [(0, 0)])])
    """

    source: File
    target: File | None = None
    alignment: File | None = None
    encoding: str = "utf-8"
    fields: str | None = None
    tokenize: str | None = None
    plain_marks: bool = False
    format: str | None = None

    def __init__(
        self,
        source: File | Lines,
        target: File | Lines | None = None,
        alignment: File | Iterable[str | Iterable[tuple[int, int]]] | None = None,
        encoding: str = "utf-8",
        fields: str | None = None,
        tokenize: str | None = None,
        plain_marks: bool = False,
        format: str | None = None,
    ) -> None:
        texts = {"encoding": encoding, "fields": fields, "tokenize": tokenize, "format": format}
        for name, value in texts.items():
            if not isinstance(value, str if name == "encoding" else str | None):
                raise UsageError(f"{name} cannot be of type {type(value).__name__}", "Give a str.")
        named_format(format, SOURCE)
        files = {
            "source": _side_file(source, "source"),
            "target": None if target is None else _side_file(target, "target"),
            "alignment": None if alignment is None else links_file(alignment),
        }
        if target is None and known_format(files["source"] or ""):
            raise UsageError("a list holds one side", "Give the translations as a second list.")
        check_one_standard_input([*{files["source"], files["target"]}, files["alignment"]])
        copies = {file: file and rereadable(file) for file in dict.fromkeys(files.values())}
        vars(self).update({role: copies[file] for role, file in files.items()})
        vars(self).update(texts, plain_marks=plain_marks)

    def __iter__(self) -> Iterator[SentencePair]:
        sides = in_step(*((self.file_of(side), self.sentences(side)) for side in (SOURCE, TARGET)))
        pairs = ((composed(source), unfactored(target)) for source, target in sides)
        if self.plain_marks:
            pairs = ((plain(source), target) for source, target in pairs)
        if self.alignment is None:
            yield from (SentencePair(source, target, []) for source, target in pairs)
            return
        rows = in_step((self.source, pairs), (self.alignment, read_alignments(self.alignment)))
        for number, ((source, target), links) in enumerate(rows, 1):
            check_links(links, len(source), len(target), self.alignment, number)
            yield SentencePair(source, target, links)

    def __len__(self) -> int:
        return self._length

    def __bool__(self) -> bool:
        return True  # Or `if dev:` would read a corpus.

    @overload
    def __getitem__(self, index: int) -> SentencePair: ...
    @overload
    def __getitem__(self, index: slice) -> "Bitext": ...

    def __getitem__(self, index: int | slice) -> "SentencePair | Bitext":
        try:
            chosen = range(len(self))[index]
        except (TypeError, ValueError):
            cause = f"a Bitext has no part {index!r}"
            raise UsageError(cause, "Index it with whole numbers, as in bitext[:1000].") from None
        if isinstance(chosen, int):
            return next(iter(self[chosen : chosen + 1]))
        rising = chosen if chosen.step > 0 else chosen[::-1]
        parts = []
        for _, items in self._columns():
            part = islice(items, rising.start, rising.stop, rising.step) if chosen else iter(())
            parts.append(list(part)[:: 1 if chosen.step > 0 else -1])
        source, target, *links = parts
        alignment = links[0] if links else None
        return Bitext(source, target, alignment, "utf-8", None, self.tokenize, self.plain_marks)

    def files(self) -> dict[str, File]:
        named = {"source": self.source, "target": self.target, "alignment": self.alignment}
        return {role: file for role, file in named.items() if file is not None}

    def opened(self, side: int) -> Opened:
        """The source (0) or the target (1), as it stands in the file."""
        if self._is_one_file:
            rows = read_both_sides(self.source, self.encoding, self.fields, self.format)
            return "text", map(operator.itemgetter(side), rows)
        file = self.file_of(side)
        return open_sentences(file, self.encoding, self.fields, side=side, format=self.format)

    def sentences(self, side: int) -> Iterator[Sentence]:
        return sentences_in(self.opened(side), self.file_of(side))

    def file_of(self, side: int) -> File:
        return self.source if side == SOURCE or self.target is None else self.target

    def _columns(self) -> Iterator[tuple[File, Iterator[Any]]]:
        """The lines or trees of each side, and the lines of links."""
        for side in SOURCE, TARGET:
            opened, file = self.opened(side), self.file_of(side)
            yield file, opened[1] if opened[0] == "text" else sentences_in(opened, file)
        if self.alignment is not None:
            yield self.alignment, read_lines(self.alignment)

    @cached_property
    def _length(self) -> int:
        """The files are checked against each other, or a slice could hide that they differ."""
        return sum(1 for _ in in_step(*self._columns()))

    @cached_property
    def _is_one_file(self) -> bool:
        if self.source != self.target:
            return self.target is None
        if name := known_format(self.source) or named_format(self.format, SOURCE):
            return FORMATS[name].gives == "rows"
        return is_joined(peek(read_lines(self.source, self.encoding))[0])


def _side_file(given: object, name: str) -> File:
    if isinstance(given, Iterator):
        given = list(given)
    is_parsed = isinstance(given, list | tuple) and all(isinstance(e, Sentence) for e in given)
    if isinstance(given, list | tuple) and is_parsed and any(each.tree for each in given):
        return TemporaryCopy(f"{name} (a list)", (as_conllu(e).encode() for e in given), CONLLU)
    return as_file(given, name, "lines", _as_line)


def _as_line(item: object) -> str:
    if not isinstance(item, str | Sentence):
        raise TypeError
    return " ".join(str(item).split())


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
        f"{split}_{field.name}": getattr(bitext, field.name)
        for split, bitext in splits.items()
        if bitext is not None
        for field in dataclasses.fields(bitext)
        if field.name not in bitext.files()
    }
    return options | data_hashes(splits)
