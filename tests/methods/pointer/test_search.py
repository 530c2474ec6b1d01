from itertools import combinations, permutations

import pytest
import torch

from reorder_plugin import reorder
from reorder_plugin.methods.pointer.search import (
    beam_search,
    best_orders,
    greedy_search,
    order_values,
)

EVERY = torch.tensor(list(permutations(range(4))))
NOT_BTG = [1, 3, 0, 2], [2, 0, 3, 1]


def training_scores(network, features, orders):
    return network.decoder(network(features), orders)


@pytest.mark.parametrize("length", [1, 2, 9, 30])
def test_greedy_search_takes_the_best_word_under_the_training_scores(network, length):
    features = torch.randint(20, (4, length, 3))
    orders = greedy_search(network.decoder, network(features))
    assert orders.sort().values.tolist() == [list(range(length))] * 4
    assert training_scores(network, features, orders).argmax(2).equal(orders)


def test_a_full_beam_agrees_with_brute_force(network):
    features, every = torch.randint(20, (2, 4, 3)), torch.tensor(list(permutations(range(4))))
    beam = beam_search(network.decoder, network(features), 24)
    for sentence, orders, totals in zip(features, *beam, strict=True):
        steps = training_scores(network, sentence.expand(24, -1, -1), every).log_softmax(2)
        expected, ranking = steps.gather(2, every[..., None]).sum((1, 2)).sort(descending=True)
        assert orders.equal(every[ranking])
        assert totals.tolist() == pytest.approx(expected.tolist(), abs=1e-4)


@pytest.mark.parametrize("model", ["pointer-v1", "pointer-v2"])
def test_a_short_sentence_has_only_the_orders_that_exist(saved, model):
    (found,) = reorder(saved / model, ["the map"], nbest=5)
    assert sorted(each.order for each in found.alternatives) == [[0, 1], [1, 0]]


@pytest.fixture
def encoded(network):
    return network(torch.randint(20, (30, 4, 3)))


def test_an_orders_value_is_the_sum_over_its_pairs(encoded):
    precedence, neighbours, aligned = (each[0].sigmoid() for each in encoded[1:4])
    order, expected = [2, 0, 3, 1], 0
    for (start, a), (end, b) in combinations(enumerate(order), 2):
        expected += precedence[a, b].log() * aligned[a] * aligned[b]
        expected += 3 * neighbours[a, b] * (1 - aligned[order[start + 1 : end]]).prod()
    values = order_values(encoded, torch.tensor(order).expand(30, 1, 4), 3)
    assert values[0].item() == pytest.approx(expected.item(), abs=1e-4)


def test_the_chart_finds_the_most_valuable_btg_order(network, encoded):
    allowed = EVERY[[each not in NOT_BTG for each in EVERY.tolist()]]
    expected = allowed[order_values(encoded, allowed.expand(30, -1, -1), 0).argmax(1)]
    assert best_orders(network.decoder, encoded, "btg").equal(expected)
    assert len(expected.unique(dim=0)) > 3


def test_the_more_valuable_of_both_orders_wins(network, encoded):
    found = [best_orders(network.decoder, encoded, each) for each in ("btg", "pointer", "both")]
    charted, pointed, chosen = order_values(encoded, torch.stack(found, dim=1)).T
    assert (charted > pointed).any() and (pointed > charted).any()
    assert chosen.equal(charted.maximum(pointed))


@pytest.mark.parametrize("model", ["pointer-v2", "pointer-pretrained-v2"])
def test_alternatives_differ_and_the_order_leads_them(saved, synthetic, model):
    lines = (synthetic / "test.en").read_text().splitlines()
    for found in reorder(saved / model, lines, nbest=5):
        scores = [each.log_probability for each in found.alternatives]
        assert found.alternatives[0].order == found.order
        assert len({tuple(each.order) for each in found.alternatives}) == 5
        assert scores == sorted(scores, reverse=True)
        assert torch.tensor(scores).exp().sum().item() == pytest.approx(1, abs=1e-4)
