"""Genzel's Algorithm 1: round after round, append the best rules to the sequence.

A round proposes candidates from a sample, rescores them on all the trees, drops those that overlap,
and chooses among the rest in one of the paper's three variants.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, islice, pairwise

import numpy as np
from numpy.typing import NDArray

from reorder_plugin.methods.tree_rules.candidates import propose, simplicity
from reorder_plugin.methods.tree_rules.forest import Forest
from reorder_plugin.methods.tree_rules.rules import TreeRule
from reorder_plugin.methods.tree_rules.settings import TreeRuleSettings

Score = Callable[[Sequence[TreeRule]], float]
"""The quality of a sequence of rules. Higher is better."""


@dataclass(frozen=True)
class LearnedRule:
    """A rule, the number of phrases that it reordered, and the crossings that this undid."""

    rule: TreeRule
    phrases: int
    gain: int


def learn(forest: Forest, settings: TreeRuleSettings, metric: Score) -> Iterator[list[LearnedRule]]:
    """Yield the new rules of each round, and apply them to `forest`.

    Variants 2 and 3 choose by `metric`, which scores a whole sequence; higher is better.
    """
    random = np.random.default_rng(settings.seed)
    base: list[TreeRule] = []
    refused: set[TreeRule] = set()
    idle_rounds = 0
    while len(base) < settings.max_rules and idle_rounds < settings.patience:
        sampled = random.permutation(forest.sentences) < settings.sample_size
        candidates = propose(forest, sampled, settings, refused)
        ranked = rescore(forest, candidates, settings.min_gain)
        independent = decorrelate(forest, ranked, settings.max_overlap)
        shortlist = list(islice(independent, settings.rules_a_round))
        if settings.variant == 1:
            chosen = fewest_crossings(forest, shortlist)
        else:
            choose = best_subsequence if settings.variant == 2 else never_worse
            chosen = choose(shortlist, lambda rules: metric([*base, *rules]))
            # Their crossing score stays high, so they would fill every later shortlist.
            refused.update(set(shortlist) - set(chosen))
        chosen = chosen[: settings.max_rules - len(base)]
        base.extend(chosen)
        idle_rounds = 0 if chosen else idle_rounds + 1
        if chosen:
            yield [_apply(forest, rule) for rule in chosen]


def _apply(forest: Forest, rule: TreeRule) -> LearnedRule:
    before = forest.crossings
    return LearnedRule(rule, len(forest.apply(rule)), before - forest.crossings)


def rescore(forest: Forest, candidates: Sequence[TreeRule], min_gain: int) -> list[TreeRule]:
    """The candidates that undo at least `min_gain` crossings in all the trees, the best first."""
    gains = {rule: forest.gain(forest.matches(rule), rule.order) for rule in candidates}
    useful = [rule for rule, gain in gains.items() if gain >= min_gain]
    return sorted(useful, key=lambda rule: (-gains[rule], simplicity(rule)))


def decorrelate(
    forest: Forest, ranked: Sequence[TreeRule], max_overlap: float
) -> Iterator[TreeRule]:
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


def fewest_crossings(forest: Forest, rules: Sequence[TreeRule]) -> list[TreeRule]:
    """Variant 1: the subsequence with the best crossing score; of equals, the shortest."""

    def outcomes(start: int, chosen: list[TreeRule]) -> Iterator[tuple[int, list[TreeRule]]]:
        yield forest.crossings, chosen
        for index in range(start, len(rules)):
            with forest.trying(rules[index]):
                yield from outcomes(index + 1, [*chosen, rules[index]])

    return min(outcomes(0, []), key=lambda outcome: (outcome[0], len(outcome[1])))[1]


def best_subsequence(rules: Sequence[TreeRule], score: Score) -> list[TreeRule]:
    """Variant 2: the subsequence with the best score; of equals, the shortest."""
    lengths = range(len(rules) + 1)
    return list(max((each for n in lengths for each in combinations(rules, n)), key=score))


def never_worse(rules: Sequence[TreeRule], score: Score) -> list[TreeRule]:
    """Variant 3: drop each rule that lowers the score of those before it, until none does."""
    while True:
        scores = [score(rules[:length]) for length in range(len(rules) + 1)]
        steps = zip(rules, pairwise(scores), strict=True)
        survivors = [rule for rule, (before, after) in steps if after >= before]
        if len(survivors) == len(rules):
            return survivors
        rules = survivors
