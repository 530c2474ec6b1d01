"""The most promising rules, out of every rule that a sample of the sentences suggests.

Windows are grouped by one feature, each group by a second, and so on: a group is a context. A
group is dropped once even the best order for each of its windows could not make a candidate.
The gains are estimates, since each window counts here, and a rule applies only to the first.
"""

import heapq
from collections.abc import Container
from itertools import combinations, permutations

import numpy as np
from numpy.typing import NDArray

from reorder_plugin.methods.tree_rules.forest import Forest, Integers
from reorder_plugin.methods.tree_rules.rules import NODE_FEATURES, TreeRule, child_of, swapped_pairs
from reorder_plugin.methods.tree_rules.settings import TreeRuleSettings
from reorder_plugin.methods.tree_rules.shallow_tree import NONE

_AT_START, _AT_END = "start", "end"


def propose(
    forest: Forest,
    sampled: NDArray[np.bool_],
    settings: TreeRuleSettings,
    banned: Container[TreeRule],
) -> list[TreeRule]:
    """The candidates from the sentences that are marked in `sampled`, the best first."""
    best = _Best(settings.candidates, banned)
    for size in range(2, settings.max_window + 1):
        windows = forest.windows(size)
        _Search(forest, windows[sampled[forest.sentences_of(windows)]], size, best).run(
            settings.max_conditions
        )
    return best.rules()


class _Best:
    """The best rules so far. Of those that seem to do just the same, the simplest stays."""

    def __init__(self, count: int, banned: Container[TreeRule]) -> None:
        self._count, self._banned = count, banned
        self._heap: list[tuple[int, int]] = []
        self._rules: dict[tuple[int, int], TreeRule] = {}
        self.to_beat = 0

    def offer(self, rule: TreeRule, gain: int, fingerprint: int) -> None:
        key = gain, fingerprint
        if rule in self._banned:
            return
        if key in self._rules:
            self._rules[key] = min(self._rules[key], rule, key=simplicity)
            return
        self._rules[key] = rule
        heapq.heappush(self._heap, key)
        if len(self._heap) > self._count:
            del self._rules[heapq.heappop(self._heap)]
            self.to_beat = self._heap[0][0]

    def rules(self) -> list[TreeRule]:
        return [self._rules[key] for key in sorted(self._heap, reverse=True)]


def simplicity(rule: TreeRule) -> tuple[int, int]:
    return len(rule.conditions), len(rule.order)


class _Search:
    """The search among windows of one size. Windows that look alike share a row."""

    def __init__(self, forest: Forest, windows: Integers, size: int, best: _Best) -> None:
        self._names, self._best = forest.names, best
        self._orders = list(permutations(range(size)))[1:]
        pairs = list(combinations(range(size), 2))
        self._swaps = np.array([[p in swapped_pairs(o) for o in self._orders] for p in pairs], "f8")
        gains = np.stack([forest.swap_gains(windows, *pair) for pair in pairs], axis=1)
        windows, gains = windows[gains.any(axis=1)], gains[gains.any(axis=1)]
        features = [f"{child + 1}{kind}" for kind in "LT" for child in range(size)]
        columns = {name: forest.values(name)[windows] for name in (*features, *NODE_FEATURES)}
        columns[_AT_START] = forest.is_empty(windows - 1)
        columns[_AT_END] = forest.is_empty(windows + size)
        self._features, values = list(columns), np.stack(list(columns.values()))
        sequence = np.lexsort(values)
        values = values[:, sequence]
        starts = np.flatnonzero(np.diff(values.astype(int), prepend=-1).any(axis=0))
        self._values = values[:, starts]
        gains = np.add.reduceat(gains[sequence], starts)
        ceilings = (gains @ self._swaps).max(axis=1, initial=0)
        self._sums = np.column_stack([gains, ceilings, np.add.reduceat(windows[sequence], starts)])

    def run(self, max_conditions: int) -> None:
        rows = np.arange(len(self._sums))
        contexts: list[tuple[tuple[int, ...], Integers, Integers, NDArray[np.float64]]]
        contexts = [((), rows, np.zeros_like(rows), np.zeros(len(rows)))]
        while contexts:
            columns, rows, groups, to_beat = contexts.pop()
            for column in range(columns[-1] + 1 if columns else 0, len(self._features)):
                refined = self._refine((*columns, column), rows, groups, to_beat)
                if len(columns) + 1 < max_conditions and len(refined[0]):
                    contexts.append(((*columns, column), *refined))

    def _refine(
        self, columns: tuple[int, ...], rows: Integers, groups: Integers, to_beat: Integers
    ) -> tuple[Integers, Integers, Integers]:
        """Split the groups by the last column, and offer each part that beats the wider contexts.

        Returns the rows that are worth splitting further, their groups, and their gains to beat.
        """
        values = self._values[columns[-1], rows]
        keys = groups * len(self._names) + values
        sequence = np.argsort(keys, kind="stable")
        if self._features[columns[-1]] in (_AT_START, _AT_END):  # No rule can ask for the opposite.
            sequence = sequence[values[sequence] != 0]
        rows, is_first = rows[sequence], np.diff(keys[sequence], prepend=-1) != 0
        starts = np.flatnonzero(is_first)
        sums = np.add.reduceat(self._sums.take(rows, axis=0), starts)
        by_order = sums[:, :-2] @ self._swaps
        gains, ceilings, fingerprints = by_order.max(axis=1), sums[:, -2], sums[:, -1]
        wider = to_beat[sequence[starts]]
        for group in np.flatnonzero(gains > np.maximum(wider, self._best.to_beat)):
            rule = self._rule(columns, rows[starts[group]], self._orders[by_order[group].argmax()])
            self._best.offer(rule, int(gains[group]), int(fingerprints[group]))
        gains, groups = np.maximum(gains, wider), np.cumsum(is_first) - 1
        hopeful = (ceilings > np.maximum(gains, self._best.to_beat))[groups]
        return rows[hopeful], groups[hopeful], gains[groups[hopeful]]

    def _rule(self, columns: tuple[int, ...], row: int, order: tuple[int, ...]) -> TreeRule:
        """An edge of the phrase is written as one more child, which is `none`."""
        found = {self._features[column]: self._values[column, row] for column in columns}
        shift = int(_AT_START in found)
        conditions = [(name, self._names[found[name]]) for name in NODE_FEATURES if name in found]
        order = (*range(shift), *(child + shift for child in order))
        if _AT_START in found:
            conditions.append(("1L", NONE))
        for name in sorted(name for name in found if name[0].isdigit()):
            conditions.append((f"{child_of(name) + shift + 1}{name[1]}", self._names[found[name]]))
        if _AT_END in found:
            order = (*order, len(order))
            conditions.append((f"{len(order)}L", NONE))
        return TreeRule(tuple(conditions), order)
