"""Parallel text, with its alignment where there is one.

The two sides are two files, or are joined in one: `source ||| target`, or with a tab between them.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import tee

from reorder_plugin.core.alignment import SentencePair
from reorder_plugin.core.errors import DataError, UsageError
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.formats.lines import (
    File,
    check_one_standard_input,
    in_step,
    read_lines,
    rereadable,
    warn_once,
)
from reorder_plugin.formats.pharaoh import check_links, read_alignments
from reorder_plugin.formats.sentences import read_sentences
from reorder_plugin.formats.text import composed, parse_text, peek

_BARS = re.compile(r"(?<!\S)\|\|\|(?!\S)")
_TAB = re.compile("\t")
_NAMES = {_BARS: "' ||| '", _TAB: "tab"}
_LINES_TO_WARN = 20


@dataclass(frozen=True)
class Bitext:
    """The files of one split. Iterating streams its checked sentence pairs, any number of times.

    Without a `target`, each line of `source` holds both sides, with ` ||| ` or a tab between them.
    The source sentences come composed (NFC), as a reorderer will see them.
    """

    source: File
    target: File | None = None
    alignment: File | None = None
    encoding: str = "utf-8"

    def __post_init__(self) -> None:
        check_one_standard_input([*{self.source, self.target}, self.alignment])
        copies = {file: rereadable(file) for file in dict.fromkeys(self.files().values())}
        for role, file in self.files().items():
            object.__setattr__(self, role, copies[file])

    def __iter__(self) -> Iterator[SentencePair]:
        pairs = ((composed(source), target) for source, target in self._sides())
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

    def _sides(self) -> Iterator[tuple[Sentence, ...]]:
        if self.target is None or self._names_a_joined_file_twice():
            return read_joined(self.source, self.encoding)
        files = self.source, self.target
        return in_step(*((file, read_sentences(file, self.encoding)) for file in files))

    def _names_a_joined_file_twice(self) -> bool:
        if self.source != self.target:
            return False
        sample, _ = peek(read_lines(self.source, self.encoding))
        return is_joined(sample)


def read_joined(file: File, encoding: str = "utf-8") -> Iterator[tuple[Sentence, Sentence]]:
    first, second = tee(split_sides(read_lines(file, encoding), file))
    sources = parse_text((source for source, _ in first), file)
    yield from zip(sources, parse_text((target for _, target in second), file), strict=True)


def is_joined(sample: Sequence[str]) -> bool:
    """Whether each of these lines has two sides."""
    return bool(sample) and any(_lines_in_two(sample, each) == len(sample) for each in _NAMES)


def warn_if_joined(sample: Sequence[str], file: File) -> None:
    if len(sample) >= _LINES_TO_WARN and is_joined(sample):
        warn_once(file, "each line has two sides, and both are read as one sentence. Add --bitext?")


def split_sides(lines: Iterable[str], file: File) -> Iterator[list[str]]:
    """The source and the target text of each line. A blank line is an empty pair."""
    sample, lines = peek(lines)
    separator = _separator(sample, file)
    for number, line in enumerate(lines, 1):
        if len(sides := separator.split(line)) == 2:
            yield sides
        elif not line.strip():
            yield ["", ""]
        else:
            cause = f"expected one {_NAMES[separator]} between the sides, not {len(sides) - 1}"
            remedy = "Keep to two columns, or put each side in a file of its own."
            raise DataError(cause, remedy, file, number)


def _separator(sample: Sequence[str], file: File) -> re.Pattern[str]:
    """Either may also occur inside a sentence, so the one that halves more lines wins."""
    present = [each for each in _NAMES if any(map(each.search, sample))]
    if sample and not present:
        cause = "there is no target side: the lines hold neither ' ||| ' nor a tab"
        raise UsageError(cause, "Name the target file too (TGT, --tgt or --dev-tgt).", file)
    return max(present, key=lambda each: _lines_in_two(sample, each), default=_BARS)


def _lines_in_two(sample: Sequence[str], separator: re.Pattern[str]) -> int:
    return sum(len(separator.findall(line)) == 1 for line in sample)
