"""Reordering by swap rules: the lattice, and its best paths."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from reorder_plugin.core.lattice import Lattice, LatticePath, Swap, affordable_swaps, best_paths
from reorder_plugin.core.permutation import Order, identity
from reorder_plugin.core.reorderer import Move, ScoredOrder
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.formats.lines import File
from reorder_plugin.formats.model_folder import read_config
from reorder_plugin.methods.swap_rules.features import describe
from reorder_plugin.methods.swap_rules.rule import Matcher, Rule
from reorder_plugin.methods.swap_rules.rule_file import read_rules

KIND, FORMAT_VERSION, RULES_NAME = "swap-rules", 1, "rules.txt"


class SwapRuleReorderer:
    """Its one order is the best path through the lattice of the swaps that its rules propose."""

    needs_trees = True

    def __init__(self, rules: Iterable[Rule]) -> None:
        self.rules = tuple(rules)
        self._matcher = Matcher(self.rules)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), (self.rules,)  # The matcher's cache cannot cross processes.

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

    def _proposals(self, sentence: Sentence) -> dict[Swap, Rule]:
        return self._matcher.swaps(describe(sentence))


def _best_paths(sentence: Sentence, swaps: Iterable[Swap], count: int) -> list[LatticePath]:
    return best_paths(Lattice.from_swaps(sentence.tokens, swaps), count)


def load(folder: File) -> SwapRuleReorderer:
    read_config(folder, KIND, FORMAT_VERSION)
    return SwapRuleReorderer(read_rules(Path(folder, RULES_NAME)))
