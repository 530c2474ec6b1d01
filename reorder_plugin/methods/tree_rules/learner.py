"""Genzel's Algorithm 1: round after round, append the best rules to the sequence."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from reorder_plugin.methods.tree_rules import selection
from reorder_plugin.methods.tree_rules.candidates import propose
from reorder_plugin.methods.tree_rules.forest import Forest
from reorder_plugin.methods.tree_rules.rule import Rule
from reorder_plugin.methods.tree_rules.settings import TreeRuleSettings


@dataclass(frozen=True)
class Learned:
    """A rule, the number of phrases that it reordered, and the crossings that this undid."""

    rule: Rule
    phrases: int
    gain: int


def learn(
    forest: Forest, settings: TreeRuleSettings, metric: Callable[[Sequence[Rule]], float]
) -> Iterator[list[Learned]]:
    """Yield the new rules of each round, and apply them to `forest`.

    Variants 2 and 3 choose by `metric`, which scores a whole sequence; higher is better.
    """
    random = np.random.default_rng(settings.seed)
    base: list[Rule] = []
    refused: set[Rule] = set()
    idle_rounds = 0
    while len(base) < settings.max_rules and idle_rounds < settings.patience:
        sampled = random.permutation(forest.sentences) < settings.sample_size
        candidates = propose(forest, sampled, settings, refused)
        ranked = selection.rescore(forest, candidates, settings.min_gain)
        independent = selection.decorrelate(forest, ranked, settings.max_overlap)
        shortlist = list(islice(independent, settings.rules_a_round))
        if settings.variant == 1:
            chosen = selection.fewest_crossings(forest, shortlist)
        else:
            choose = selection.best_subsequence if settings.variant == 2 else selection.never_worse
            chosen = choose(shortlist, lambda rules: metric([*base, *rules]))
            # Their crossing score stays high, so they would fill every later shortlist.
            refused.update(set(shortlist) - set(chosen))
        chosen = chosen[: settings.max_rules - len(base)]
        base.extend(chosen)
        idle_rounds = 0 if chosen else idle_rounds + 1
        if chosen:
            yield [_apply(forest, rule) for rule in chosen]


def _apply(forest: Forest, rule: Rule) -> Learned:
    before = forest.crossings
    return Learned(rule, len(forest.apply(rule)), before - forest.crossings)
