"""Rules, and finding where they apply."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from reorder_plugin.core.lattice import Swap
from reorder_plugin.methods.swap_rules.features import SLOTS, Description

CONTAINS = "CONTAINS"
"""A level for rules that people write: any one of these words is in a `WORD` feature."""


@dataclass(frozen=True, slots=True)
class Condition:
    """Such as `! LC WORD: however ,`."""

    slot: str
    level: str
    value: str
    negated: bool = False

    def __str__(self) -> str:
        return f"{'! ' * self.negated}{self.slot} {self.level}: {self.value}"


@dataclass(frozen=True, slots=True)
class Rule:
    """Where all the conditions hold, the two sequences change places with this probability."""

    name: str
    probability: float
    conditions: tuple[Condition, ...]


class Matcher:
    """Tries all rules at once: a set of rules is an integer, with one bit for each."""

    def __init__(self, rules: Sequence[Rule]) -> None:
        self._rules = rules
        self._slots = [_SlotMatcher(slot, rules) for slot in SLOTS]

    def swaps(self, description: Description) -> dict[Swap, Rule]:
        """Each swap that a rule matches, and the first such rule."""
        left_context, left, right, right_context = self._slots
        before = [left_context.rules(each) for each in description.left_contexts]
        after = [right_context.rules(each) for each in description.right_contexts]
        lefts, rights = defaultdict(list), defaultdict(list)
        for (start, end), features in description.sequences.items():
            if rules := before[start] and before[start] & left.rules(features):
                lefts[end].append((start, rules))
            if rules := after[end] and after[end] & right.rules(features):
                rights[start].append((end, rules))
        found = {}
        for middle, ending in lefts.items():
            for end, right_rules in rights.get(middle, ()):
                for start, left_rules in ending:
                    if rules := left_rules & right_rules:
                        rule = self._rules[(rules & -rules).bit_length() - 1]
                        found[Swap(start, middle, end, rule.probability)] = rule
        return found


class _SlotMatcher:
    def __init__(self, slot: str, rules: Sequence[Rule]) -> None:
        self._by_feature: dict[str, int] = {}
        self._by_word: dict[str, int] = {}
        bits: dict[tuple[str, str], int] = {}
        masks = [[0, 0] for _ in rules]  # The tests that must succeed, and that must fail.
        for rule, mask in zip(rules, masks, strict=True):
            for each in rule.conditions:
                if each.slot == slot:
                    mask[each.negated] |= bits.setdefault((each.level, each.value), 1 << len(bits))
        for (level, value), bit in bits.items():
            if level == CONTAINS:
                for word in value.split():
                    self._by_word[word] = self._by_word.get(word, 0) | bit
            else:
                self._by_feature[f"{level}: {value}"] = bit

        @lru_cache(maxsize=50_000)
        def satisfied(passed: int) -> int:
            return sum(
                1 << index
                for index, (needed, barred) in enumerate(masks)
                if passed & needed == needed and not passed & barred
            )

        self._satisfied = satisfied

    def rules(self, features: list[str]) -> int:
        """The rules whose conditions on this slot all hold."""
        passed = 0
        for feature in features:
            passed |= self._by_feature.get(feature, 0)
            if self._by_word and feature.startswith("WORD:"):
                for word in feature.split()[1:]:
                    passed |= self._by_word.get(word, 0)
        return self._satisfied(passed)
