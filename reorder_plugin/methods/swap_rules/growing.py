"""Growing and pruning one Ripper rule over set-valued features (Cohen 1995, 1996)."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from reorder_plugin.methods.swap_rules.examples import Examples, Indices, Mask

_SAMPLE = 20_000  # While a rule covers more negative examples, their features are estimated.


class Test(NamedTuple):
    """Whether a slot's set has a feature or, if negated, lacks it."""

    slot: int
    feature: int
    negated: bool


Tests = tuple[Test, ...]


class Grower:
    def __init__(self, examples: Examples, min_positives: int, random: np.random.Generator) -> None:
        self._slots, self._labels = examples.slots, examples.swapped
        self._positives = np.flatnonzero(self._labels)
        self._min_positives, self._random = min_positives, random
        self._rows_passing = lru_cache(maxsize=128)(self._find_rows_passing)
        self._passing = lru_cache(maxsize=32)(self._find_passing)

    def covered(self, rule: Tests) -> Indices:
        """The examples that pass every test of a rule, which has at least one."""
        examples = self._passing(rule[0])
        for test in rule[1:]:
            examples = self._filter(examples, test)
        return examples

    def grow(self, rule: Tests, usable: Mask) -> Tests:
        """Add the tests of the highest information gain, until no negative example is left."""
        if not rule:
            drawn = self._random.integers(len(usable), size=2 * _SAMPLE)
            drawn = drawn if len(drawn) < len(usable) else np.arange(len(usable))
            positives = self._positives[usable[self._positives]]
            negatives: Indices = drawn[usable[drawn] & ~self._labels[drawn]]
            first = self._best_test(positives, negatives, len(usable) / len(drawn))
            if first is None:
                return ()
            rule = (first,)
        examples = self.covered(rule)
        examples = examples[usable[examples]]
        while True:
            labels = self._labels[examples]
            sample = negatives = examples[~labels]
            if len(negatives) > _SAMPLE:
                sample = self._random.choice(negatives, _SAMPLE)
            test = self._best_test(examples[labels], sample, len(negatives) / max(len(sample), 1))
            if test is None:
                return rule
            rule, examples = (*rule, test), self._filter(examples, test)

    def prune(self, rule: Tests, usable: Mask, value: Callable[[int, int], float]) -> Tests:
        """The shortest start of a rule with the best `value(positives, negatives)`."""
        if not rule:
            return rule
        examples = self.covered(rule[:1])
        examples, values = examples[usable[examples]], []
        for test in rule:
            examples = self._filter(examples, test)
            positives = int(self._labels[examples].sum())
            values.append(value(positives, len(examples) - positives))
        return rule[: values.index(max(values)) + 1]

    def _best_test(self, positives: Indices, negatives: Indices, weight: float) -> Test | None:
        """By FOIL's gain. Each of `negatives` stands for `weight` examples."""
        if not len(negatives) or len(positives) < self._min_positives:
            return None
        unseen = (weight - 1) / 2  # A sample without a feature does not prove it absent.
        before = np.log2(len(positives) / (len(positives) + weight * len(negatives)))
        best, best_gain = None, 1e-9
        for slot in range(len(self._slots)):
            having = self._counts(slot, positives), self._counts(slot, negatives)
            features = np.flatnonzero(having[0] + having[1])
            right, wrong = having[0][features], having[1][features]
            for negated in (False, True):
                if negated:
                    right, wrong = len(positives) - right, len(negatives) - wrong
                kept = np.maximum(right, 1)
                gains = kept * (np.log2(kept / (kept + weight * wrong + unseen)) - before)
                gains[(right < self._min_positives) | (wrong == len(negatives))] = 0
                if gains.max(initial=0) > best_gain:
                    best, best_gain = (
                        Test(slot, int(features[gains.argmax()]), negated),
                        gains.max(),
                    )
        return best

    def _counts(self, slot: int, examples: Indices) -> Indices:
        part = self._slots[slot]
        features = part.table.take(part.rows[examples], axis=1)
        counts = np.bincount(features.ravel(), minlength=len(part.names))
        counts[0] = 0
        return counts

    def _filter(self, examples: Indices, test: Test) -> Indices:
        return examples[self._rows_passing(test).take(self._slots[test.slot].rows[examples])]

    def _find_rows_passing(self, test: Test) -> Mask:
        return (self._slots[test.slot].table == test.feature).any(axis=0) ^ test.negated

    def _find_passing(self, test: Test) -> Indices:
        return np.flatnonzero(self._rows_passing(test).take(self._slots[test.slot].rows))
