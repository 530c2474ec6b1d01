from reorder_plugin import Sentence
from reorder_plugin.aligning.metrics import crossings
from reorder_plugin.core.alignment import SentencePair
from reorder_plugin.methods.tree_rules.forest import Forest
from reorder_plugin.methods.tree_rules.reorderer import TreeRulesReorderer
from reorder_plugin.methods.tree_rules.rules import TreeRule


def test_the_crossing_score_grows_by_one_for_each_place_that_a_word_is_off(from_heads):
    source, target = from_heads([-1, 0, 0]), Sentence(tuple("abc"))
    assert Forest([SentencePair(source, target, [(0, 1), (1, 0), (2, 2)])]).crossings == 1
    assert Forest([SentencePair(source, target, [(0, 2), (1, 0), (2, 1)])]).crossings == 2


def test_the_running_score_equals_a_recount_of_the_reordered_sentences(random_pairs, random_rules):
    forest, links = Forest(random_pairs), [pair.links for pair in random_pairs]
    for count, rule in enumerate(random_rules, 1):
        forest.apply(rule)
        if count % 10 == 0:
            orders = TreeRulesReorderer(random_rules[:count]).orders(p.source for p in random_pairs)
            assert forest.crossings == sum(map(crossings, orders, links))


def test_trying_a_rule_leaves_no_trace(random_pairs, random_rules):
    tried, untouched = Forest(random_pairs), Forest(random_pairs)
    for rule in random_rules:
        with tried.trying(rule):
            pass
    for rule in random_rules:
        assert list(tried.apply(rule)) == list(untouched.apply(rule))
    assert tried.crossings == untouched.crossings


def test_an_unseen_value_matches_nothing(random_pairs):
    assert len(Forest(random_pairs).matches(TreeRule.parse("1T:unseen -> 2,1"))) == 0
