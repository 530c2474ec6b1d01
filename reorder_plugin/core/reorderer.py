"""The one interface behind which every method stands, and the result of running one."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from typing import Protocol, runtime_checkable
from unicodedata import east_asian_width

from reorder_plugin.core.lattice import Swap
from reorder_plugin.core.permutation import Order, permute
from reorder_plugin.core.sentence import Sentence

_CHARACTER_WIDTH, _GAP = 8.5, 10  # Of the picture, in pixels.


@runtime_checkable
class Reorderer(Protocol):
    """Sentences go in, and a permutation of each comes out.

    Run one through `reorder`, which parses and batches for it. There it only ever sees composed
    (NFC) sentences of 1 to `MAX_TOKENS` tokens, each with a tree if it `needs_trees`. A line of
    several sentences comes one sentence at a time, and what an order scatters of brackets, quotes
    or tags is gathered again. An attribute `keep_together = False` turns both off.

    >>> class Reverse:
    ...     needs_trees = False
    ...
    ...     def orders(self, sentences):
    ...         return [list(range(len(each)))[::-1] for each in sentences]
    >>> print(*reorder(Reverse(), ["a b c"]))
    c b a
    """

    @property
    def needs_trees(self) -> bool: ...

    def orders(self, sentences: Sequence[Sentence]) -> list[Order]: ...


@dataclass(frozen=True, slots=True)
class Move:
    """One application of a rule, and the source indices of the words that it moved."""

    rule: str
    words: tuple[int, ...]
    over: tuple[int, ...] | None = None
    """For a network's swap: the words that they passed on their way left."""
    probability: float | None = None
    """And the mean probability that one of `words` comes before one of those."""


@dataclass(frozen=True, slots=True)
class Explanation:
    moves: list[Move]
    confidence: float


@dataclass(frozen=True, slots=True)
class ScoredOrder:
    order: Order
    log_probability: float


@runtime_checkable
class Explaining(Protocol):
    """A reorderer that can say which rule moved which words."""

    def explain(self, sentence: Sentence) -> list[Move]: ...


@runtime_checkable
class Assessing(Protocol):
    """A reorderer that explains the orders that it gave, and says how sure it is of each."""

    def explanations(
        self, sentences: Sequence[Sentence], orders: Sequence[Order]
    ) -> list[Explanation]: ...


@runtime_checkable
class Ranking(Protocol):
    """A reorderer that offers up to `count` different orders of each sentence, the best first."""

    def ranked_orders(
        self, sentences: Sequence[Sentence], count: int
    ) -> list[list[ScoredOrder]]: ...


@runtime_checkable
class Swapping(Protocol):
    """A reorderer whose alternatives form a lattice."""

    def swaps(self, sentences: Sequence[Sentence]) -> list[list[Swap]]: ...


@dataclass(frozen=True, slots=True)
class Reordering:
    """A sentence and its new order. It prints as the reordered text, and in Jupyter as a picture.

    Args:
        sentence: As it came in.
        order: The source indices in their new sequence.
        moves: With `explain=True`, what moved: each has a `rule` and its `words`.
        swaps: With `lattices=True`, the swaps that the reorderer offers, if it has a lattice.
        alternatives: With `nbest=N`, orders and their log-probabilities. Most methods have one.
        confidence: With `explain=True`, how sure a pointer network is of the order, from 0 to 1.

    >>> Reordering(Sentence(("a", "b", "c")), [2, 0, 1]).tokens
    ['c', 'a', 'b']
    """

    sentence: Sentence
    order: Order
    moves: tuple[Move, ...] | None = None
    swaps: tuple[Swap, ...] | None = None
    alternatives: tuple[ScoredOrder, ...] | None = None
    confidence: float | None = None

    @property
    def tokens(self) -> list[str]:
        return permute(self.sentence.tokens, self.order)

    def __str__(self) -> str:
        return " ".join(self.tokens)

    def _repr_svg_(self) -> str:
        return _draw(self.sentence.tokens, self.order)


def _draw(tokens: Sequence[str], order: Order) -> str:
    """The words before and after, with a line from each to its new place."""
    reordered = permute(tokens, order)
    (before, width), (after, _) = _centres(tokens), _centres(reordered)
    lines = (
        f'<line x1="{before[word]}" y1="22" x2="{after[place]}" y2="62"'
        f' stroke="{"#bbb" if word == place else "#0072b2"}"/>'
        for place, word in enumerate(order)
    )
    words = (
        f'<text x="{x}" y="{y}">{svg_text(token)}</text>'
        for row, centres, y in ((tokens, before, 16), (reordered, after, 78))
        for token, x in zip(row, centres, strict=True)
    )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="86" text-anchor="middle"'
        f' font-family="monospace" font-size="14" style="background: white">'
        f"{''.join(lines)}{''.join(words)}</svg>"
    )


def _centres(tokens: Sequence[str]) -> tuple[list[float], float]:
    """Where each token's middle is, and the width of them all."""
    centres, right = [], _GAP / 2
    for token in tokens:
        width = text_width(token)
        centres.append(right + width / 2)
        right += width + _GAP
    return centres, right


def svg_text(token: str) -> str:
    return escape("".join(filter(str.isprintable, token)))


def text_width(token: str) -> float:
    """In pixels, in a monospaced font of size 14."""
    return _CHARACTER_WIDTH * sum(1 + (east_asian_width(each) in "WF") for each in token)
