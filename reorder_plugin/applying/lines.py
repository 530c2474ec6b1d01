"""Running a method on lines: on each of their sentences, and so that no block is broken."""

import heapq
import operator
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice
from statistics import fmean
from typing import TypeVar

from reorder_plugin.core.errors import ReorderError
from reorder_plugin.core.lattice import Lattice, Swap, best_paths
from reorder_plugin.core.permutation import Order, invert, is_permutation, permute
from reorder_plugin.core.reorderer import (
    Assessing,
    Explaining,
    Explanation,
    Move,
    Ranking,
    Reorderer,
    ScoredOrder,
    Swapping,
)
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.zones.layout import Layout

Item = TypeVar("Item")
KEEP_TOGETHER = "keep together"
_SPARE_ORDERS = 4  # Times the number asked for: several orders may be mended into the same one.


class Lines:
    """Each method returns one result for each line."""

    def __init__(self, lines: Sequence[Sentence], layouts: Sequence[Layout | None]) -> None:
        self._lines, self._layouts = lines, layouts
        self._words: dict[int, list[Sequence[int]]] = {}
        """Of each sentence, for the lines that a method does not see as they are."""
        self._sentences: list[Sentence] = []
        for row, (line, layout) in enumerate(zip(lines, self._layouts, strict=True)):
            if layout is not None and (layout.cuts or layout.hidden):
                self._words[row] = layout.sentences()
                self._sentences += map(line.part, self._words[row])
            else:
                self._sentences.append(line)

    def orders(self, reorderer: Reorderer) -> list[Order]:
        orders = self._unmended(reorderer)
        mended = [
            order if layout is None else layout.mended(order)
            for order, layout in zip(orders, self._layouts, strict=True)
        ]
        if isinstance(reorderer, Swapping):  # The order must be a path of the lattice.
            rows = [row for row, order in enumerate(orders) if order != mended[row]]
            for row, (best,) in zip(rows, self._best_paths(reorderer, rows, 1), strict=True):
                mended[row] = best.order
        return mended

    def moves(self, reorderer: Reorderer, orders: Sequence[Order]) -> list[list[Move]]:
        """The rules' moves, and then one for each block that they broke."""
        assert isinstance(reorderer, Explaining)
        found, unmended = [], self._unmended(reorderer)
        for row, parts in self._by_line(map(reorderer.explain, self._sentences)):
            moves = [_in_line(move, words) for words, its_moves in parts for move in its_moves]
            if (layout := self._layouts[row]) and unmended[row] != orders[row]:
                moves += [Move(KEEP_TOGETHER, words) for words in layout.broken_by(unmended[row])]
            found.append(moves)
        return found

    def explanations(self, reorderer: Assessing, orders: Sequence[Order]) -> list[Explanation]:
        """Of the orders as they were mended. A line's confidence is the mean over its words."""
        own_orders = []
        for row, order in enumerate(orders):
            places = invert(order)
            for words in self._words.get(row, [range(len(order))]):
                own_orders.append(sorted(range(len(words)), key=permute(places, words).__getitem__))
        found = []
        for _, parts in self._by_line(reorderer.explanations(self._sentences, own_orders)):
            moves = [_in_line(move, words) for words, its in parts for move in its.moves]
            confidences = [its.confidence for words, its in parts for _ in words]
            found.append(Explanation(moves, round(fmean(confidences or [1]), 4)))
        return found

    def swaps(self, reorderer: Swapping) -> list[list[Swap]]:
        found = []
        for row, parts in self._by_line(reorderer.swaps(self._sentences)):
            layout = self._layouts[row]
            found.append(
                [
                    swap
                    for words, swaps in parts
                    for swap in (swaps if layout is None else layout.allowed(swaps, words))
                ]
            )
        return found

    def ranked_orders(self, reorderer: Ranking, count: int) -> list[list[ScoredOrder]]:
        found: dict[int, list[ScoredOrder]] = {}
        plain = [row for row, layout in enumerate(self._layouts) if layout is None]
        others = [row for row, layout in enumerate(self._layouts) if layout is not None]
        if plain:
            ranked = reorderer.ranked_orders(permute(self._lines, plain), count)
            found |= dict(zip(plain, ranked, strict=True))
        if isinstance(reorderer, Swapping):
            found |= dict(zip(others, self._best_paths(reorderer, others, count), strict=True))
        elif others:
            mended = self._only(others)._best_mended(reorderer, count)
            found |= dict(zip(others, mended, strict=True))
        return [found[row] for row in range(len(self._lines))]

    def _only(self, rows: list[int]) -> "Lines":
        return Lines(permute(self._lines, rows), permute(self._layouts, rows))

    def _unmended(self, reorderer: Reorderer) -> list[Order]:
        orders = _checked_orders(reorderer, self._sentences) if self._sentences else []
        if not self._words:
            return orders
        found, joined = iter(orders), []
        for row in range(len(self._lines)):
            if (parts := self._words.get(row)) is None:
                joined.append(next(found))
            else:
                joined.append([words[index] for words in parts for index in next(found)])
        return joined

    def _best_paths(
        self, reorderer: Swapping, rows: list[int], count: int
    ) -> list[list[ScoredOrder]]:
        lines = permute(self._lines, rows)
        swaps = self._only(rows).swaps(reorderer) if lines else []
        lattices = map(Lattice.from_swaps, (line.tokens for line in lines), swaps)
        return [
            [ScoredOrder(path.order, path.log_probability) for path in best_paths(lattice, count)]
            for lattice in lattices
        ]

    def _best_mended(self, reorderer: Ranking, count: int) -> Iterator[list[ScoredOrder]]:
        spare = count * _SPARE_ORDERS if count > 1 else 1
        ranked = reorderer.ranked_orders(self._sentences, spare) if self._sentences else []
        for row, parts in self._by_line(ranked):
            layout = self._layouts[row]
            assert layout is not None
            yield _distinct(_best_joined(parts, spare), layout)[:count]

    def _by_line(
        self, results: Iterable[Item]
    ) -> Iterator[tuple[int, list[tuple[Sequence[int], Item]]]]:
        """Each line's number, with the words and the result of each of its sentences."""
        remaining = iter(results)
        for row, line in enumerate(self._lines):
            parts = self._words.get(row, [range(len(line))])
            yield row, list(zip(parts, islice(remaining, len(parts)), strict=True))


def _in_line(move: Move, words: Sequence[int]) -> Move:
    over = move.over and tuple(permute(words, move.over))
    return replace(move, words=tuple(permute(words, move.words)), over=over)


def _best_joined(
    parts: list[tuple[Sequence[int], list[ScoredOrder]]], count: int
) -> list[ScoredOrder]:
    """The best ways to take one order of each sentence. Each sentence's first ones stay first."""
    best = [ScoredOrder([], 0.0)]
    for words, ranked in parts:
        first, *others = (
            (before.log_probability + each.log_probability, before.order, each.order)
            for rank, before in enumerate(best, 1)
            for each in ranked[: count // rank]
        )
        kept = chain([first], heapq.nlargest(count - 1, others, key=operator.itemgetter(0)))
        best = [ScoredOrder(start + permute(words, order), score) for score, start, order in kept]
    return best


def _distinct(ranked: list[ScoredOrder], layout: Layout) -> list[ScoredOrder]:
    """Mended, each with the score of the best order that it was made from."""
    scores: dict[tuple[int, ...], float] = {}
    for each in ranked:
        scores.setdefault(tuple(layout.mended(list(each.order))), each.log_probability)
    return [ScoredOrder(list(order), score) for order, score in scores.items()]


def _checked_orders(reorderer: Reorderer, sentences: list[Sentence]) -> list[Order]:
    """A user's reorderer may return tuples or arrays, or lose a word."""
    name, found = type(reorderer).__name__, reorderer.orders(sentences)
    remedy = "Return one order for each sentence, which holds each index exactly once."
    try:
        orders = [list(map(operator.index, order)) for order in found]
    except TypeError as error:
        raise ReorderError(f"{name} did not return lists of indices", remedy) from error
    if len(orders) != len(sentences):
        cause = f"{name} returned {len(orders)} orders for {len(sentences)} sentences"
        raise ReorderError(cause, remedy)
    if not all(map(is_permutation, orders, map(len, sentences))):
        raise ReorderError(f"{name} returned an order that is not a permutation", remedy)
    return orders
