"""Ripper's examples: every two neighbouring sequences, and whether they swap.

A sentence has hundreds of them, made of far fewer spans and gaps. So an example is only four row
numbers, one for each slot, in tables that hold the features of each span or gap once.
"""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reorder_plugin.core.alignment import SentencePair
from reorder_plugin.methods.swap_rules.extraction import (
    Place,
    aligned_swaps,
    maximal_swaps,
    variants,
)
from reorder_plugin.methods.swap_rules.features import Description, describe

Indices = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Slot:
    names: list[str]
    """The features by number. Number 0 is padding."""
    table: Indices
    """`[width, spans or gaps]`: the numbers of each one's features."""
    rows: Indices
    """`[examples]`: the span or gap that fills this slot."""


@dataclass(frozen=True)
class Examples:
    slots: list[Slot]
    swapped: Mask


def build_examples(pairs: Iterable[SentencePair], min_count: int) -> Examples:
    """Features that occur fewer than `min_count` times are left out."""
    builder = _Builder()
    for pair in pairs:
        builder.add(pair)
    return builder.finish(min_count)


def judged_swaps(pair: SentencePair, description: Description) -> Iterator[tuple[Place, bool]]:
    """The swaps that agree with the links, and whether each is one to learn.

    The others are not maximal, or differ from one to learn only by unlinked words. They are not
    wrong, so they serve as no example at all.
    """
    counts, linked = description.phrase_counts, {source for source, _ in pair.links}
    swaps = aligned_swaps(pair.links)
    maximal = set(maximal_swaps(swaps))
    for swap in swaps:
        ranked = sorted(
            (counts[start, middle] + counts[middle, end], end - start, (start, middle, end))
            for start, middle, end in variants(swap, len(pair.source), linked.__contains__)
            if (start, middle) in counts and (middle, end) in counts
        )
        for rank, (_, _, variant) in enumerate(ranked):
            yield variant, rank == 0 and swap in maximal


class _Table:
    def __init__(self) -> None:
        self.numbers: dict[str, int] = defaultdict(count(1).__next__)
        self.features, self.sizes = array("i"), array("i")

    def extend(self, rows: Iterable[list[str]]) -> None:
        for row in rows:
            distinct = dict.fromkeys(row)  # Two noun phrases can end at one gap.
            self.features.extend(map(self.numbers.__getitem__, distinct))
            self.sizes.append(len(distinct))

    def finish(self, min_count: int) -> tuple[list[str], Indices]:
        features = np.asarray(self.features)
        rows = np.repeat(np.arange(len(self.sizes)), self.sizes)
        common = np.bincount(features, minlength=len(self.numbers) + 1) >= min_count
        rows, features = rows[common[features]], features[common[features]]
        columns = np.arange(len(rows)) - np.searchsorted(rows, rows)
        table = np.zeros((columns.max(initial=0) + 1, len(self.sizes)), np.int32)
        table[columns, rows] = np.cumsum(common)[features]
        return ["", *(name for name, number in self.numbers.items() if common[number])], table


class _Builder:
    def __init__(self) -> None:
        self.before, self.spans, self.after = _Table(), _Table(), _Table()
        self.starts, self.ends = array("i"), array("i")  # The gaps at the ends of each span.
        self.lefts, self.rights = array("i"), array("i")  # The spans of each example.
        self.swapped, self.ignored = array("i"), array("i")

    def add(self, pair: SentencePair) -> None:
        description = describe(pair.source)
        first_gap = len(self.before.sizes)
        # Where a sequence has no link, nothing says whether it moves.
        linked = {source for source, _ in pair.links}
        spans = [span for span in description.sequences if not linked.isdisjoint(range(*span))]
        numbers = dict(zip(spans, count(len(self.starts))))
        starting = defaultdict(list)
        for (start, end), number in numbers.items():
            starting[start].append(number)
            self.starts.append(first_gap + start)
            self.ends.append(first_gap + end)
        first_example = {}
        for span, number in numbers.items():
            first_example[span] = len(self.lefts)
            self.rights.fromlist(starting[span[1]])
            self.lefts.fromlist([number] * len(starting[span[1]]))
        for (start, middle, end), to_learn in judged_swaps(pair, description):
            example = first_example[start, middle] + numbers[middle, end] - starting[middle][0]
            (self.swapped if to_learn else self.ignored).append(example)
        self.before.extend(description.left_contexts)
        self.spans.extend(description.sequences[span] for span in spans)
        self.after.extend(description.right_contexts)

    def finish(self, min_count: int) -> Examples:
        swapped = np.zeros(len(self.lefts), bool)
        swapped[self.swapped] = True
        lefts, rights = np.delete(self.lefts, self.ignored), np.delete(self.rights, self.ignored)
        spans = self.spans.finish(min_count)
        slots = [
            Slot(*self.before.finish(min_count), np.asarray(self.starts)[lefts]),
            Slot(*spans, lefts),
            Slot(*spans, rights),
            Slot(*self.after.finish(min_count), np.asarray(self.ends)[rights]),
        ]
        return Examples(slots, np.delete(swapped, self.ignored))
