from itertools import combinations

from reorder_plugin import Sentence
from reorder_plugin.aligning.metrics import crossings
from reorder_plugin.core.alignment import SentencePair
from reorder_plugin.methods.tree_rules.forest import Forest
from reorder_plugin.methods.tree_rules.learner import (
    best_subsequence,
    decorrelate,
    fewest_crossings,
    learn,
    never_worse,
    rescore,
)
from reorder_plugin.methods.tree_rules.reorderer import TreeRulesReorderer
from reorder_plugin.methods.tree_rules.rules import TreeRule
from reorder_plugin.methods.tree_rules.settings import TreeRuleSettings


def test_rescoring_and_decorrelation(parsed):
    trees = ["blue/JJ/2/amod ball/NN/0/root"] * 3 + ["eat/VB/0/root it/PRP/1/dobj"] * 2
    forest = Forest(SentencePair(parsed(t), Sentence(("a", "b")), [(0, 1), (1, 0)]) for t in trees)
    verb, noun, same, idle = (
        TreeRule.parse(f"{context} -> 2,1")
        for context in ["1T:VB", "1T:JJ", "1T:JJ 2T:NN", "1T:NN"]
    )
    assert rescore(forest, [idle, verb, same, noun], 1) == [noun, same, verb]
    assert list(decorrelate(forest, [noun, same, verb], 0.5)) == [noun, verb]


def test_variant_1_finds_the_best_subsequence(random_pairs, random_rules):
    def total(rules):
        orders = TreeRulesReorderer(rules).orders([pair.source for pair in random_pairs])
        return sum(map(crossings, orders, [pair.links for pair in random_pairs]))

    forest = Forest(random_pairs)
    rules = rescore(forest, random_rules, 1)[:5]
    best = min(total(each) for count in range(6) for each in combinations(rules, count))
    assert total(fewest_crossings(forest, rules)) == best < total([])


SCORES = {"": 0, "a": 2, "b": 3, "c": 1, "ab": 1, "ac": 1, "bc": 4, "abc": 2}


def test_variant_2_takes_the_subsequence_with_the_best_score():
    assert best_subsequence("abc", lambda rules: SCORES["".join(rules)]) == ["b", "c"]


def test_variant_3_drops_rules_until_the_score_never_falls():
    assert never_worse("abc", lambda rules: SCORES["".join(rules)]) == ["a"]


def test_the_metric_can_refuse_rules_that_undo_crossings(random_pairs):
    def rules(variant, metric):
        settings = TreeRuleSettings(variant, max_rules=4, max_window=2, rules_a_round=3)
        return [each.rule for new in learn(Forest(random_pairs), settings, metric) for each in new]

    favourite = rules(1, None)[0]
    for variant in 2, 3:
        assert rules(variant, lambda sequence: -len(sequence)) == []
        learned = rules(variant, lambda sequence: len(sequence) - 9 * (favourite in sequence))
        assert len(learned) == 4
        assert favourite not in learned
