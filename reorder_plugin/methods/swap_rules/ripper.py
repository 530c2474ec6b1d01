"""Ripper (Cohen 1995): cover the positive examples with rules, then optimise the set.

Each rule is grown and pruned over set-valued features (Cohen 1996). `wittgenstein` has none, and is
too slow for millions of examples; see benchmarks/swap_rules_ripper.py.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from reorder_plugin.methods.swap_rules.examples import Indices, Mask, SwapExamples
from reorder_plugin.methods.swap_rules.settings import SwapRuleSettings

_PRUNING_SHARE = 1 / 3
_ATTEMPTS = 10  # Covering stops when this many splits in a row give no rule.
_SAMPLE = 20_000  # While a rule covers more negative examples, their features are estimated.


class FeatureTest(NamedTuple):
    """Whether a slot's set has a feature or, if negated, lacks it."""

    slot: int
    feature: int
    negated: bool


Conjunction = tuple[FeatureTest, ...]


@dataclass(frozen=True)
class RipperRule:
    """A rule's tests, and its record on the examples that no earlier rule covers."""

    tests: Conjunction
    right: int
    covered: int

    @property
    def probability(self) -> float:
        return self.right / self.covered if self.covered else 0.0


def learn_rules(examples: SwapExamples, settings: SwapRuleSettings) -> list[RipperRule]:
    """Rules for the positive examples, the surest first."""
    ripper = _Ripper(examples, settings)
    ripper.cover()
    for _ in range(settings.optimizations):
        ripper.optimize()
        ripper.cover()
    return list(ripper.surest_first())


class _Ripper:
    def __init__(self, examples: SwapExamples, settings: SwapRuleSettings) -> None:
        self.labels, self.settings = examples.swapped, settings
        self.random = np.random.default_rng(settings.seed)
        self.grower = RuleGrower(examples, settings.min_swaps, self.random)
        self.possible_tests = 2 * sum(len(slot.names) for slot in examples.slots)
        self.for_pruning = self.random.random(len(self.labels)) < _PRUNING_SHARE
        self.rules: list[Conjunction] = []
        self.times_covered = np.zeros(len(self.labels), np.int32)
        self.positives, self.right, self.wrong = int(self.labels.sum()), 0, 0

    def cover(self) -> None:
        """Add rules for the positive examples that are left, and drop those that do not pay."""
        surplus = 0.0  # How much longer the description is than the shortest one so far.
        failures = 0
        while len(self.rules) < self.settings.max_rules and failures < _ATTEMPTS:
            growing, pruning = self._split()
            rule = self.grower.prune(self.grower.grow((), growing), pruning, _precision)
            if not rule or self._record(self.grower.covered(rule))[0] < self.settings.min_swaps:
                failures += 1
                continue
            surplus, failures = max(0.0, surplus + self._added_bits(rule)), 0
            self._insert(len(self.rules), rule)
            if surplus > self.settings.surplus_bits:
                break
        for index in reversed(range(len(self.rules))):
            rule = self._remove(index)
            if self._added_bits(rule) < 0:
                self._insert(index, rule)

    def optimize(self) -> None:
        """Set each rule against a new one and a longer one, and keep the shortest description."""
        for index in range(len(self.rules)):
            rule = self._remove(index)
            growing, pruning = self._split()
            grown = (self.grower.grow(start, growing) for start in ((), rule))
            rivals = [self.grower.prune(each, pruning, _errors_saved) for each in grown if each]
            self._insert(index, min([rule, *rivals], key=self._added_bits))

    def surest_first(self) -> Iterator[RipperRule]:
        covers = {rule: self.grower.covered(rule) for rule in self.rules}
        self.times_covered[:] = 0
        for rule in sorted(covers, key=lambda rule: -self.labels[covers[rule]].mean()):
            right, wrong = self._record(covers[rule])
            learned = RipperRule(rule, right, right + wrong)
            enough = learned.right >= self.settings.min_swaps
            if enough and learned.probability >= self.settings.min_probability:
                self.times_covered[covers[rule]] = 1
                yield learned

    def _split(self) -> tuple[Mask, Mask]:
        """The uncovered examples for growing and for pruning. Rolling is quicker than drawing."""
        pruning = np.roll(self.for_pruning, self.random.integers(len(self.labels)))
        uncovered = self.times_covered == 0
        return uncovered & ~pruning, uncovered & pruning

    def _record(self, examples: Indices) -> tuple[int, int]:
        """How many of these examples are uncovered and positive, and uncovered and negative."""
        labels = self.labels[examples[self.times_covered[examples] == 0]]
        return int(labels.sum()), int((~labels).sum())

    def _insert(self, index: int, rule: Conjunction) -> None:
        examples = self.grower.covered(rule)
        right, wrong = self._record(examples)
        self.right, self.wrong = self.right + right, self.wrong + wrong
        self.times_covered[examples] += 1
        self.rules.insert(index, rule)

    def _remove(self, index: int) -> Conjunction:
        examples = self.grower.covered(self.rules[index])
        self.times_covered[examples] -= 1
        right, wrong = self._record(examples)
        self.right, self.wrong = self.right - right, self.wrong - wrong
        return self.rules.pop(index)

    def _added_bits(self, rule: Conjunction) -> float:
        """How much longer the description of the rules and their exceptions gets with `rule`."""
        right, wrong = self._record(self.grower.covered(rule))
        with_rule = self._exception_bits(self.right + right, self.wrong + wrong)
        # Cohen halves the cost of a rule, because tests are redundant.
        rule_bits = (math.log2(len(rule) + 1) + _choice_bits(self.possible_tests, len(rule))) / 2
        return rule_bits + with_rule - self._exception_bits(self.right, self.wrong)

    def _exception_bits(self, right: int, wrong: int) -> float:
        uncovered, missed = len(self.labels) - right - wrong, self.positives - right
        return _choice_bits(right + wrong, wrong) + _choice_bits(uncovered, missed)


def _choice_bits(total: int, chosen: int) -> float:
    nats = math.lgamma(total + 1) - math.lgamma(chosen + 1) - math.lgamma(total - chosen + 1)
    return nats / math.log(2)


def _precision(positives: int, negatives: int) -> float:
    return (positives + 1) / (positives + negatives + 2)


def _errors_saved(positives: int, negatives: int) -> float:
    return positives - negatives


class RuleGrower:
    """Grows and prunes one rule at a time."""

    def __init__(
        self, examples: SwapExamples, min_positives: int, random: np.random.Generator
    ) -> None:
        self._slots, self._labels = examples.slots, examples.swapped
        self._positives = np.flatnonzero(self._labels)
        self._min_positives, self._random = min_positives, random
        self._rows_passing = lru_cache(maxsize=128)(self._find_rows_passing)
        self._passing = lru_cache(maxsize=32)(self._find_passing)

    def covered(self, rule: Conjunction) -> Indices:
        """The examples that pass every test of a rule, which has at least one."""
        examples = self._passing(rule[0])
        for test in rule[1:]:
            examples = self._filter(examples, test)
        return examples

    def grow(self, rule: Conjunction, usable: Mask) -> Conjunction:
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

    def prune(
        self, rule: Conjunction, usable: Mask, value: Callable[[int, int], float]
    ) -> Conjunction:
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

    def _best_test(
        self, positives: Indices, negatives: Indices, weight: float
    ) -> FeatureTest | None:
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
                        FeatureTest(slot, int(features[gains.argmax()]), negated),
                        gains.max(),
                    )
        return best

    def _counts(self, slot: int, examples: Indices) -> Indices:
        part = self._slots[slot]
        features = part.table.take(part.rows[examples], axis=1)
        counts = np.bincount(features.ravel(), minlength=len(part.names))
        counts[0] = 0
        return counts

    def _filter(self, examples: Indices, test: FeatureTest) -> Indices:
        return examples[self._rows_passing(test).take(self._slots[test.slot].rows[examples])]

    def _find_rows_passing(self, test: FeatureTest) -> Mask:
        return (self._slots[test.slot].table == test.feature).any(axis=0) ^ test.negated

    def _find_passing(self, test: FeatureTest) -> Indices:
        return np.flatnonzero(self._rows_passing(test).take(self._slots[test.slot].rows))
