from collections import Counter
from itertools import combinations, permutations

import numpy as np
import pytest

from reorder_plugin.methods.tree_rules.candidates import propose
from reorder_plugin.methods.tree_rules.forest import Forest
from reorder_plugin.methods.tree_rules.rules import NODE_FEATURES
from reorder_plugin.methods.tree_rules.settings import TreeRuleSettings


def every_rule(forest, sampled, max_conditions):
    """The gain of each context and order over all its windows, one window at a time."""
    gains = Counter()
    for size in 2, 3:
        features = [*NODE_FEATURES, *(f"{c + 1}{kind}" for c in range(size) for kind in "TL")]
        for window in forest.windows(size):
            if not sampled[forest.sentences_of(window)]:
                continue
            facts = [(name, forest.names[forest.values(name)[window]]) for name in features]
            edges = ("start", window - 1), ("end", window + size)
            facts += [(edge, "none") for edge, slot in edges if forest.is_empty(slot)]
            for order in list(permutations(range(size)))[1:]:
                gain = forest.gain(np.array([window]), order)
                for count in range(1, max_conditions + 1):
                    for context in combinations(facts, count):
                        gains[frozenset(context), order] += gain
    return gains


def without_edges(rule):
    before, after = rule.is_missing(0), rule.is_missing(len(rule.order) - 1)
    context = {(edge, "none") for edge, asked in (("start", before), ("end", after)) if asked}
    for feature, value in rule.conditions:
        if feature in NODE_FEATURES:
            context.add((feature, value))
        elif value != "none":
            context.add((f"{int(feature[0]) - before}{feature[1]}", value))
    order = rule.order[before : len(rule.order) - after]
    return frozenset(context), tuple(child - before for child in order)


@pytest.mark.parametrize("part", range(3))
def test_the_pruned_search_finds_the_best_of_all_rules(random_pairs, part):
    forest = Forest(random_pairs)
    sampled = np.arange(forest.sentences) % 3 == part
    settings = TreeRuleSettings(max_window=3, max_conditions=3, candidates=5)
    gains = every_rule(forest, sampled, 3)
    found = [gains[without_edges(rule)] for rule in propose(forest, sampled, settings, ())]
    assert len(found) == 5
    assert found == sorted(found, reverse=True)
    assert found[0] == max(gains.values())


def test_a_banned_rule_is_not_proposed_again(random_pairs):
    forest, settings = Forest(random_pairs), TreeRuleSettings(max_window=2, candidates=5)
    everything = np.ones(forest.sentences, bool)
    first = propose(forest, everything, settings, ())
    assert first
    assert not set(first) & set(propose(forest, everything, settings, first))
