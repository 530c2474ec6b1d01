"""Ripper (Cohen 1995): cover the positive examples with rules, then optimise the set.

`wittgenstein` has no set-valued features, and is too slow for millions of examples; see
benchmarks/swap_rules_ripper.py.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from reorder_plugin.methods.swap_rules.examples import Examples, Indices, Mask
from reorder_plugin.methods.swap_rules.growing import Grower, Tests
from reorder_plugin.methods.swap_rules.settings import SwapRuleSettings

_PRUNING_SHARE = 1 / 3
_ATTEMPTS = 10  # Covering stops when this many splits in a row give no rule.


@dataclass(frozen=True)
class LearnedRule:
    """A rule's tests, and its record on the examples that no earlier rule covers."""

    tests: Tests
    right: int
    covered: int

    @property
    def probability(self) -> float:
        return self.right / self.covered if self.covered else 0.0


def learn_rules(examples: Examples, settings: SwapRuleSettings) -> list[LearnedRule]:
    """Rules for the positive examples, the surest first."""
    ripper = _Ripper(examples, settings)
    ripper.cover()
    for _ in range(settings.optimizations):
        ripper.optimize()
        ripper.cover()
    return list(ripper.surest_first())


class _Ripper:
    def __init__(self, examples: Examples, settings: SwapRuleSettings) -> None:
        self.labels, self.settings = examples.swapped, settings
        self.random = np.random.default_rng(settings.seed)
        self.grower = Grower(examples, settings.min_swaps, self.random)
        self.possible_tests = 2 * sum(len(slot.names) for slot in examples.slots)
        self.for_pruning = self.random.random(len(self.labels)) < _PRUNING_SHARE
        self.rules: list[Tests] = []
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

    def surest_first(self) -> Iterator[LearnedRule]:
        covers = {rule: self.grower.covered(rule) for rule in self.rules}
        self.times_covered[:] = 0
        for rule in sorted(covers, key=lambda rule: -self.labels[covers[rule]].mean()):
            right, wrong = self._record(covers[rule])
            learned = LearnedRule(rule, right, right + wrong)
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

    def _insert(self, index: int, rule: Tests) -> None:
        examples = self.grower.covered(rule)
        right, wrong = self._record(examples)
        self.right, self.wrong = self.right + right, self.wrong + wrong
        self.times_covered[examples] += 1
        self.rules.insert(index, rule)

    def _remove(self, index: int) -> Tests:
        examples = self.grower.covered(self.rules[index])
        self.times_covered[examples] -= 1
        right, wrong = self._record(examples)
        self.right, self.wrong = self.right - right, self.wrong - wrong
        return self.rules.pop(index)

    def _added_bits(self, rule: Tests) -> float:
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
