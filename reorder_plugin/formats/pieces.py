"""An input in pieces that workers can read on their own.

Reading a tree costs about as much as applying rules to it, so a piece stays raw text wherever
the end of a sentence shows without parsing.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Protocol

from reorder_plugin.core.errors import DataError
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.files.lines import MAX_LINE_CHARACTERS, File
from reorder_plugin.formats.conllu import END_TREES, parse_conllu

# In characters, so that short lines and trees cannot make a piece take much more memory.
_LINE_WEIGHT, _NODE_WEIGHT = 8, 40
_MAX_TREE_CHARACTERS = 10 * MAX_LINE_CHARACTERS


class Piece(Protocol):
    def sentences(self, split: Callable[[str], Sentence]) -> list[Sentence]:
        """`split` turns a line of plain text into tokens."""
        ...


@dataclass(frozen=True)
class TextPiece:
    text: str
    """Each line ends in a line feed."""

    def sentences(self, split: Callable[[str], Sentence]) -> list[Sentence]:
        return list(map(split, self.text.split("\n")[:-1]))


@dataclass(frozen=True)
class ConlluPiece:
    text: str
    file: str
    first_line: int

    def sentences(self, split: Callable[[str], Sentence]) -> list[Sentence]:
        return list(parse_conllu(self.text.split("\n"), self.file, self.first_line))


@dataclass(frozen=True)
class ParsedPiece:
    parsed: list[Sentence]

    def sentences(self, split: Callable[[str], Sentence]) -> list[Sentence]:
        return self.parsed


def text_pieces(lines: Iterable[str], size: int) -> Iterator[Piece]:
    for run in runs_of(lines, size, lambda line: len(line) + _LINE_WEIGHT):
        yield TextPiece("\n".join([*run, ""]))


def parsed_pieces(sentences: Iterable[Sentence], size: int) -> Iterator[Piece]:
    return map(ParsedPiece, runs_of(sentences, size, lambda each: _NODE_WEIGHT * (len(each) + 1)))


def conllu_pieces(lines: Iterable[str], size: int, file: File) -> Iterator[Piece]:
    run, filled, first_line = [], 0, 1
    for line in lines:
        run.append(line)
        if (filled := filled + len(line) + 1) < size:
            continue
        if not line.strip():
            yield ConlluPiece("\n".join(run), str(file), first_line)
            run, filled, first_line = [], 0, first_line + len(run)
        elif filled > _MAX_TREE_CHARACTERS:
            raise DataError("the tree does not end", END_TREES, file, first_line + len(run) - 1)
    yield ConlluPiece("\n".join(run), str(file), first_line)


def runs_of(items: Iterable[Any], size: int, weight: Callable[[Any], int]) -> Iterator[list[Any]]:
    """Consecutive items that weigh `size` together, or just more. The last run may be empty."""
    run, filled = [], 0
    for item in items:
        run.append(item)
        if (filled := filled + weight(item)) >= size:
            yield run
            run, filled = [], 0
    yield run
