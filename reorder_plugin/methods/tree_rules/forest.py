"""All the training trees as flat arrays, so that NumPy can score a rule on them in a millisecond.

Each phrase owns a run of slots, one for each child, and an empty slot lies between two runs.
Whether two links cross is decided at the one node whose children part their words. So the gain of
a rule is a sum over the pairs of children that it swaps, and each pair's gain is counted only once.
"""

from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reorder_plugin.aligning.metrics import inversions
from reorder_plugin.core.alignment import Links, SentencePair
from reorder_plugin.core.permutation import invert
from reorder_plugin.methods.tree_rules.rules import (
    MAX_WINDOW,
    NODE_FEATURES,
    TreeRule,
    child_of,
    swapped_pairs,
)
from reorder_plugin.methods.tree_rules.shallow_tree import NONE, Node, shallow_tree

Integers = NDArray[Any]
EMPTY = 0
"""The number of `none`."""


class Forest:
    """A window is known by the slot at which it starts."""

    def __init__(self, pairs: Iterable[SentencePair]) -> None:
        built = _ForestBuilder()
        for pair in pairs:
            built.add(shallow_tree(pair.source.required_tree()), pair.links)
        self.names, self._numbers = list(built.numbers), built.numbers
        self.sentences, self.crossings = built.sentences, built.crossings
        padding = array("q", [0] * 5 * (MAX_WINDOW + 1))
        slots = np.frombuffer(built.slots + padding, np.int64).reshape(-1, 5).T
        phrases = np.frombuffer(built.phrases + array("q", [0] * 6), np.int64).reshape(-1, 6).T
        narrow = np.min_scalar_type(len(self.names))
        self._child = {"T": slots[0].astype(narrow), "L": slots[1].astype(narrow)}
        self._row, self._column, self._phrase = slots[2:].copy()
        self._node = {
            feature: phrases[index].astype(narrow)[self._phrase]
            for index, feature in enumerate(NODE_FEATURES)
        }
        self._sentence, self._subtree_end = phrases[4:].copy()
        self._swap_gains = np.frombuffer(built.swap_gains, np.int64)
        self._filled = self._child["L"] != EMPTY

    def values(self, feature: str) -> Integers:
        """The number of the feature's value, for the window at each slot."""
        if feature in NODE_FEATURES:  # The second slot of a window is never empty.
            return _shifted(self._node[feature], 1)
        return _shifted(self._child[feature[1]], child_of(feature))

    def windows(self, size: int) -> Integers:
        """Every window of `size` children that all exist."""
        filled = [_shifted(self._filled, child) for child in range(size)]
        return np.flatnonzero(np.logical_and.reduce(filled))

    def matches(self, rule: TreeRule) -> Integers:
        """The first window that fits in each phrase, unless one fits in a phrase above."""
        fits = _shifted(self._filled, 1).copy()
        for feature, value in rule.conditions:
            fits &= self.values(feature) == self._numbers.get(value, len(self.names))
        for child in range(len(rule.order)):
            if not rule.is_missing(child):
                fits &= _shifted(self._filled, child)
        windows = np.flatnonzero(fits)
        phrases = self._phrase[windows + 1]
        free = np.ones(len(windows), bool)
        free[1:] = phrases[1:] >= np.maximum.accumulate(self._subtree_end[phrases[:-1]])
        return windows[free]

    def sentences_of(self, windows: Integers) -> Integers:
        return self._sentence[self._phrase[windows + 1]]

    def is_empty(self, slots: Integers) -> NDArray[np.bool_]:
        return ~self._filled[slots]

    def swap_gains(self, windows: Integers, left: int, right: int) -> Integers:
        """How many fewer links cross in each window, if child `right` goes before `left`."""
        return self._swap_gains[self._row[windows + left] + self._column[windows + right]]

    def gain(self, windows: Integers, order: tuple[int, ...]) -> int:
        return sum(int(self.swap_gains(windows, *pair).sum()) for pair in swapped_pairs(order))

    def apply(self, rule: TreeRule) -> Integers:
        """Reorder the trees, and return the windows in which that happened."""
        windows = self.matches(rule)
        self._permute(windows, rule.order)
        return windows

    @contextmanager
    def trying(self, rule: TreeRule) -> Iterator[None]:
        windows = self.apply(rule)
        yield
        self._permute(windows, tuple(invert(rule.order)))

    def _permute(self, windows: Integers, order: tuple[int, ...]) -> None:
        self.crossings -= self.gain(windows, order)
        places, sources = windows[:, None] + np.arange(len(order)), windows[:, None] + order
        for values in (*self._child.values(), self._row, self._column):
            values[places] = values[sources]


def _shifted(values: Integers, places: int) -> Integers:
    return values[places : len(values) - MAX_WINDOW + places]


class _ForestBuilder:
    def __init__(self) -> None:
        self.numbers = {NONE: EMPTY}
        self.sentences = self.crossings = 0
        self.slots = array("q")  # Tag, label, row and column in `swap_gains`, phrase.
        self.phrases = array("q")  # The node features, sentence, first phrase after the subtree.
        self.swap_gains = array("q")  # A square table for each phrase.

    def add(self, root: Node, links: Links) -> None:
        top_down = list(_phrases(root))
        starts = [node.start for node, _ in top_down]
        first, sources = len(self.phrases) // 6, [source for source, _ in links]
        targets = [target for _, target in links]
        for index, (node, parent) in enumerate(top_down):
            above = (parent.tag, parent.label) if parent else (NONE, NONE)
            self.phrases.extend(map(self._number, (node.tag, node.label, *above)))
            self.phrases.extend((self.sentences, first + bisect_left(starts, node.end)))
            self._add_slots(node.children, first + index)
            cuts = [bisect_left(sources, child.start) for child in node.children]
            ends = [*cuts[1:], bisect_left(sources, node.end)]
            self._add_gains([sorted(targets[a:b]) for a, b in zip(cuts, ends, strict=True)])
        self.sentences += 1
        self.crossings += inversions(targets)

    def _add_slots(self, children: Sequence[Node], phrase: int) -> None:
        self.slots.extend((EMPTY, EMPTY, 0, 0, phrase))
        for place, child in enumerate(children):
            row = len(self.swap_gains) + place * len(children)
            tag, label = self._number(child.tag), self._number(child.label)
            self.slots.extend((tag, label, row, place, phrase))

    def _add_gains(self, targets: list[list[int]]) -> None:
        """`targets` are the sorted target indices of each child's links."""
        size = len(targets)
        table = [0] * size**2
        for left, right in combinations([child for child in range(size) if targets[child]], 2):
            others, gain = targets[right], 0
            for target in targets[left]:
                gain += bisect_left(others, target) + bisect_right(others, target) - len(others)
            table[left * size + right], table[right * size + left] = gain, -gain
        self.swap_gains.extend(table)

    def _number(self, name: str) -> int:
        return self.numbers.setdefault(name, len(self.numbers))


def _phrases(root: Node) -> Iterator[tuple[Node, Node | None]]:
    """Each node with children, and its parent: from the top, and from the left."""
    pending: list[tuple[Node, Node | None]] = [(root, None)]
    while pending:
        node, parent = pending.pop()
        if node.children:
            yield node, parent
            pending += [(child, node) for child in reversed(node.children)]
