"""Ripper's examples: every two neighbouring sequences, and whether the alignment swaps them.

Section 4.1 says which swaps an alignment shows. A sentence has hundreds of examples, made of far
fewer spans and gaps. So an example is only four row numbers, one for each slot, in tables that hold
the features of each span or gap once.
"""

from array import array
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import accumulate, count, product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reorder_plugin.core.alignment import Links, SentencePair
from reorder_plugin.methods.swap_rules.features import SentenceFeatures, extract_features

Indices = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]
Borders = tuple[int, int, int]
"""The left sequence is `[start, middle)` and the right one `[middle, end)`."""


def aligned_swaps(links: Links) -> list[Borders]:
    """Every two parallel consecutive sequences that are adjacent on both sides, and change places.

    Words without a link do not count, so each sequence starts and ends with a linked word. The
    right one starts at the first linked word after the left one, which takes the words between.
    """
    words = sorted({source for source, _ in links})
    blocks = list(_blocks(words, links))
    starts = defaultdict(list)
    for first, after, lowest, _ in blocks:
        starts[after, lowest].append(first)
    return [
        (words[start], words[first], words[after - 1] + 1)
        for first, after, _, highest in blocks
        for start in starts.get((first, highest + 1), ())
    ]


def maximal_swaps(swaps: list[Borders]) -> list[Borders]:
    """The longest swaps, and the longest ones inside their sequences in turn.

    `a b c` becomes `c b a` by swapping `a` with `b c`, or `a b` with `c`. The first is taken.
    """
    chosen: list[Borders] = []
    for start, middle, end in sorted(swaps, key=lambda swap: (swap[0] - swap[2], swap[1])):
        if not any(start < border < end for longer in chosen for border in longer):
            chosen.append((start, middle, end))
    return sorted(chosen)


def variants(swap: Borders, length: int, is_linked: Callable[[int], bool]) -> Iterator[Borders]:
    """The same swap with each choice of the unlinked words at its three borders."""

    def borders(border: int, step: int) -> Iterator[int]:
        yield border
        while 0 <= border + step <= length and not is_linked(min(border, border + step)):
            border += step
            yield border

    start, middle, end = swap
    return product(borders(start, -1), borders(middle, -1), borders(end, 1))


def _blocks(words: list[int], links: Links) -> Iterator[tuple[int, int, int, int]]:
    """Runs of `words` that share no target word with the rest, with their target range.

    Both sides are counted in linked words alone.
    """
    target_counts = Counter(target for _, target in links)
    rank = {target: index for index, target in enumerate(sorted(target_counts))}
    links_before = [0, *accumulate(target_counts[target] for target in rank)]
    ranks = defaultdict(list)
    for source, target in links:
        ranks[source].append(rank[target])
    for first in range(len(words)):
        lowest, highest, count = len(rank), -1, 0
        for after in range(first + 1, len(words) + 1):
            own = ranks[words[after - 1]]
            lowest, highest, count = min(lowest, *own), max(highest, *own), count + len(own)
            if count == links_before[highest + 1] - links_before[lowest]:
                yield first, after, lowest, highest


@dataclass(frozen=True)
class Slot:
    names: list[str]
    """The features by number. Number 0 is padding."""
    table: Indices
    """`[width, spans or gaps]`: the numbers of each one's features."""
    rows: Indices
    """`[examples]`: the span or gap that fills this slot."""


@dataclass(frozen=True)
class SwapExamples:
    slots: list[Slot]
    swapped: Mask


def build_examples(pairs: Iterable[SentencePair], min_count: int) -> SwapExamples:
    """Features that occur fewer than `min_count` times are left out."""
    builder = _ExampleBuilder()
    for pair in pairs:
        builder.add(pair)
    return builder.finish(min_count)


def labelled_swaps(
    pair: SentencePair, features: SentenceFeatures
) -> Iterator[tuple[Borders, bool]]:
    """The swaps that agree with the links, and whether each is one to learn.

    The others are not maximal, or differ from one to learn only by unlinked words. They are not
    wrong, so they serve as no example at all.
    """
    counts, linked = features.phrase_counts, {source for source, _ in pair.links}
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


class _ExampleBuilder:
    def __init__(self) -> None:
        self.before, self.spans, self.after = _Table(), _Table(), _Table()
        self.starts, self.ends = array("i"), array("i")  # The gaps at the ends of each span.
        self.lefts, self.rights = array("i"), array("i")  # The spans of each example.
        self.swapped, self.ignored = array("i"), array("i")

    def add(self, pair: SentencePair) -> None:
        features = extract_features(pair.source)
        first_gap = len(self.before.sizes)
        # Where a sequence has no link, nothing says whether it moves.
        linked = {source for source, _ in pair.links}
        spans = [span for span in features.sequences if not linked.isdisjoint(range(*span))]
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
        for (start, middle, end), to_learn in labelled_swaps(pair, features):
            example = first_example[start, middle] + numbers[middle, end] - starting[middle][0]
            (self.swapped if to_learn else self.ignored).append(example)
        self.before.extend(features.left_contexts)
        self.spans.extend(features.sequences[span] for span in spans)
        self.after.extend(features.right_contexts)

    def finish(self, min_count: int) -> SwapExamples:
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
        return SwapExamples(slots, np.delete(swapped, self.ignored))
