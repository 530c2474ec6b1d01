"""An input in pieces that workers can read on their own.

Reading a tree costs about as much as applying rules to it, so a piece stays raw text wherever
the end of a sentence shows without parsing.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from reorder_plugin.core.errors import DataError
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.files.lines import MAX_LINE_CHARACTERS, File
from reorder_plugin.formats.conllu import END_TREES, parse_conllu

# In characters, so that short lines and trees cannot make a piece take much more memory.
_LINE_WEIGHT, _NODE_WEIGHT = 8, 40
_MAX_TREE_CHARACTERS = 10 * MAX_LINE_CHARACTERS


@dataclass(frozen=True)
class Piece:
    content: str | list[Sentence]
    """Lines that each end in a line feed, or sentences that had to be parsed to find their ends."""
    conllu_at: tuple[str, int] | None = None
    """If the lines are CoNLL-U, their file and the number of the first."""

    def sentences(self, split: Callable[[str], Sentence]) -> list[Sentence]:
        """`split` turns a line of plain text into tokens."""
        if not isinstance(self.content, str):
            return self.content
        lines = self.content.split("\n")[:-1]
        return list(parse_conllu(lines, *self.conllu_at) if self.conllu_at else map(split, lines))


def text_pieces(lines: Iterable[str], size: int) -> Iterator[Piece]:
    for run in runs_of(lines, size, lambda line: len(line) + _LINE_WEIGHT):
        yield Piece("\n".join([*run, ""]))


def parsed_pieces(sentences: Iterable[Sentence], size: int) -> Iterator[Piece]:
    return map(Piece, runs_of(sentences, size, lambda each: _NODE_WEIGHT * (len(each) + 1)))


def conllu_pieces(lines: Iterable[str], size: int, file: File) -> Iterator[Piece]:
    run, filled, first_line = [], 0, 1
    for line in lines:
        run.append(line)
        if (filled := filled + len(line) + 1) < size:
            continue
        if not line.strip():
            yield Piece("\n".join([*run, ""]), (str(file), first_line))
            run, filled, first_line = [], 0, first_line + len(run)
        elif filled > _MAX_TREE_CHARACTERS:
            raise DataError("the tree does not end", END_TREES, file, first_line + len(run) - 1)
    yield Piece("\n".join([*run, ""]), (str(file), first_line))


def runs_of(items: Iterable[Any], size: int, weight: Callable[[Any], int]) -> Iterator[list[Any]]:
    """Consecutive items that weigh `size` together, or just more. The last run may be empty."""
    run, filled = [], 0
    for item in items:
        run.append(item)
        if (filled := filled + weight(item)) >= size:
            yield run
            run, filled = [], 0
    yield run
