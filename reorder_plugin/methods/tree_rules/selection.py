"""From a round's candidates to the few rules that join the sequence."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, pairwise

import numpy as np
from numpy.typing import NDArray

from reorder_plugin.methods.tree_rules.candidates import simplicity
from reorder_plugin.methods.tree_rules.forest import Forest
from reorder_plugin.methods.tree_rules.rule import Rule

Score = Callable[[Sequence[Rule]], float]
"""The quality of the sequence so far, followed by these rules. Higher is better."""


def rescore(forest: Forest, candidates: Sequence[Rule], min_gain: int) -> list[Rule]:
    """The candidates that undo at least `min_gain` crossings in all the trees, the best first."""
    gains = {rule: forest.gain(forest.matches(rule), rule.order) for rule in candidates}
    useful = [rule for rule, gain in gains.items() if gain >= min_gain]
    return sorted(useful, key=lambda rule: (-gains[rule], simplicity(rule)))


def decorrelate(forest: Forest, ranked: Sequence[Rule], max_overlap: float) -> Iterator[Rule]:
    """Leave out each rule that applies to much the same sentences as a better one that stays."""
    kept: list[tuple[NDArray[np.bool_], int]] = []
    for rule in ranked:
        applies = np.zeros(forest.sentences, bool)
        applies[forest.sentences_of(forest.matches(rule))] = True
        count = int(np.count_nonzero(applies))
        if all(
            np.count_nonzero(applies & other) <= max_overlap * min(count, other_count)
            for other, other_count in kept
        ):
            kept.append((applies, count))
            yield rule


def fewest_crossings(forest: Forest, rules: Sequence[Rule]) -> list[Rule]:
    """Variant 1: the subsequence with the best crossing score; of equals, the shortest."""

    def outcomes(start: int, chosen: list[Rule]) -> Iterator[tuple[int, list[Rule]]]:
        yield forest.crossings, chosen
        for index in range(start, len(rules)):
            with forest.trying(rules[index]):
                yield from outcomes(index + 1, [*chosen, rules[index]])

    return min(outcomes(0, []), key=lambda outcome: (outcome[0], len(outcome[1])))[1]


def best_subsequence(rules: Sequence[Rule], score: Score) -> list[Rule]:
    """Variant 2: the subsequence with the best score; of equals, the shortest."""
    lengths = range(len(rules) + 1)
    return list(max((each for n in lengths for each in combinations(rules, n)), key=score))


def never_worse(rules: Sequence[Rule], score: Score) -> list[Rule]:
    """Variant 3: drop each rule that lowers the score of those before it, until none does."""
    while True:
        scores = [score(rules[:length]) for length in range(len(rules) + 1)]
        steps = zip(rules, pairwise(scores), strict=True)
        survivors = [rule for rule, (before, after) in steps if after >= before]
        if len(survivors) == len(rules):
            return survivors
        rules = survivors
