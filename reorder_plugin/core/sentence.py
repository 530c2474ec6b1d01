"""Sentences, and what happens to one that is too long."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike

from reorder_plugin.core.errors import DataError, UsageError
from reorder_plugin.core.tree import Tree

logger = logging.getLogger(__name__)

MAX_TOKENS = 1000
"""A longer sentence keeps its order, and is neither parsed, aligned nor trained on."""


@dataclass(frozen=True, slots=True)
class Sentence:
    """A tuple of `tokens` and, where known, their `tree`.

    >>> Sentence.from_text("a b").tokens
    ('a', 'b')
    """

    tokens: tuple[str, ...]
    tree: Tree | None = None

    @classmethod
    def from_text(cls, line: str) -> "Sentence":
        """Split at any Unicode white space, as fairseq does, so that indices agree."""
        return cls(tuple(line.split()))

    def required_tree(self) -> Tree:
        if self.tree is None:
            raise UsageError(
                "this reorderer needs trees", "Give a file of trees, or name a --parser."
            )
        return self.tree

    def part(self, words: Sequence[int]) -> "Sentence":
        """Only these tokens, as a sentence of their own."""
        tokens = tuple([self.tokens[word] for word in words])
        return Sentence(tokens, self.tree and self.tree.part(words))

    def __len__(self) -> int:
        return len(self.tokens)

    def __str__(self) -> str:
        return " ".join(self.tokens)


@dataclass
class LengthLimit:
    """Counts sentences over `MAX_TOKENS` for one warning or, if `strict`, refuses the first."""

    strict: bool = False
    file: str | PathLike[str] | None = None
    _count: int = 0
    _first: int = 0

    def exceeded_by(self, number: int) -> None:
        if self.strict:
            cause = f"sentence {number} has over {MAX_TOKENS} tokens"
            remedy = "Split it, or leave out --strict to let it pass unchanged."
            raise DataError(cause, remedy, self.file, None if self.file is None else number)
        self._count += 1
        self._first = self._first or number

    def warn(self, consequence: str = "left unchanged") -> None:
        if self._count:
            subject = "1 sentence has" if self._count == 1 else f"{self._count} sentences have"
            message = "%s over %d tokens: %s (the first is sentence %d)"
            logger.warning(message, subject, MAX_TOKENS, consequence, self._first)
