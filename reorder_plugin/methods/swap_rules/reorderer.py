"""Reordering by swap rules: find where they match, and take the best paths through the lattice."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import chain, repeat
from pathlib import Path

from reorder_plugin.applying.model import Model, Origin
from reorder_plugin.core.lattice import Lattice, LatticePath, Swap, affordable_swaps, best_paths
from reorder_plugin.core.permutation import Order, identity
from reorder_plugin.core.reorderer import Move, ScoredOrder
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.files.atomic import write_lines
from reorder_plugin.files.lines import File
from reorder_plugin.methods.swap_rules.features import SLOTS, SentenceFeatures, extract_features
from reorder_plugin.methods.swap_rules.rules import CONTAINS, SwapRule, format_rules, read_rules

_RULES_NAME = "rules.txt"


class SwapRuleReorderer(Model):
    """Its one order is the best path through the lattice of the swaps that its rules propose."""

    needs_trees = True
    kind, libraries, format_version, free_version = "swap-rules", ("numpy",), 2, 1

    def __init__(
        self, rules: Iterable[SwapRule], origin: Origin | None = None, comments: Sequence[str] = ()
    ) -> None:
        super().__init__(origin)
        self.rules, self._comments = tuple(rules), comments
        self._matcher = SwapRuleMatcher(self.rules)

    def __reduce__(self) -> tuple[object, ...]:
        # The matcher's cache cannot cross processes.
        return type(self), (self.rules,), {k: v for k, v in vars(self).items() if k != "_matcher"}

    def write_files(self, folder: Path) -> None:
        commented = zip(self.rules, chain(self._comments, repeat("")), strict=False)
        write_lines(folder / _RULES_NAME, format_rules(commented))

    def orders(self, sentences: Sequence[Sentence]) -> list[Order]:
        return [self._order(sentence) for sentence in sentences]

    def swaps(self, sentences: Sequence[Sentence]) -> list[list[Swap]]:
        return [affordable_swaps(len(each), self._proposals(each)) for each in sentences]

    def ranked_orders(self, sentences: Sequence[Sentence], count: int) -> list[list[ScoredOrder]]:
        found = (_best_paths(each, self._proposals(each), count) for each in sentences)
        return [[ScoredOrder(path.order, path.log_probability) for path in best] for best in found]

    def explain(self, sentence: Sentence) -> list[Move]:
        """For each swap of the best path, the right sequence, which moved to the left."""
        rules = self._proposals(sentence)
        return [
            Move(f"rule {rules[swap].name}", tuple(range(swap.middle, swap.end)))
            for swap in _best_paths(sentence, rules, 1)[0].swaps
        ]

    def _order(self, sentence: Sentence) -> Order:
        swaps = self._proposals(sentence)
        if all(swap.probability <= 0.5 for swap in swaps):
            return identity(len(sentence))
        return _best_paths(sentence, swaps, 1)[0].order

    def _proposals(self, sentence: Sentence) -> dict[Swap, SwapRule]:
        return self._matcher.swaps(extract_features(sentence))


def _best_paths(sentence: Sentence, swaps: Iterable[Swap], count: int) -> list[LatticePath]:
    return best_paths(Lattice.from_swaps(sentence.tokens, swaps), count)


def load(folder: File) -> SwapRuleReorderer:
    origin, _ = SwapRuleReorderer.read_origin(folder)
    return SwapRuleReorderer(read_rules(Path(folder, _RULES_NAME)), origin)


class SwapRuleMatcher:
    """Tries all rules at once: a set of rules is an integer, with one bit for each."""

    def __init__(self, rules: Sequence[SwapRule]) -> None:
        self._rules = rules
        self._slots = [_SlotMatcher(slot, rules) for slot in SLOTS]

    def swaps(self, sentence: SentenceFeatures) -> dict[Swap, SwapRule]:
        """Each swap that a rule matches, and the first such rule."""
        left_context, left, right, right_context = self._slots
        before = [left_context.rules(each) for each in sentence.left_contexts]
        after = [right_context.rules(each) for each in sentence.right_contexts]
        lefts, rights = defaultdict(list), defaultdict(list)
        for (start, end), features in sentence.sequences.items():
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
    def __init__(self, slot: str, rules: Sequence[SwapRule]) -> None:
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
