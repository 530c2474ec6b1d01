from itertools import combinations, permutations

import pytest
import torch

from reorder_plugin import reorder
from reorder_plugin.methods.pointer.ranking import best_orders, order_values

EVERY = torch.tensor(list(permutations(range(4))))
NOT_BTG = [1, 3, 0, 2], [2, 0, 3, 1]


@pytest.fixture
def reading(network):
    return network(torch.randint(20, (30, 4, 3)))


def test_an_orders_value_is_the_sum_over_its_pairs(reading):
    precedence, neighbours, aligned = (each[0].sigmoid() for each in reading[1:])
    order, expected = [2, 0, 3, 1], 0
    for (start, a), (end, b) in combinations(enumerate(order), 2):
        expected += precedence[a, b].log() * aligned[a] * aligned[b]
        expected += 3 * neighbours[a, b] * (1 - aligned[order[start + 1 : end]]).prod()
    values = order_values(reading, torch.tensor(order).expand(30, 1, 4), 3)
    assert values[0].item() == pytest.approx(expected.item(), abs=1e-4)


def test_the_chart_finds_the_most_valuable_btg_order(network, reading):
    allowed = EVERY[[each not in NOT_BTG for each in EVERY.tolist()]]
    expected = allowed[order_values(reading, allowed.expand(30, -1, -1), 0).argmax(1)]
    assert best_orders(network.decoder, reading, "btg").equal(expected)
    assert len(expected.unique(dim=0)) > 3


def test_the_more_valuable_of_both_orders_wins(network, reading):
    found = [best_orders(network.decoder, reading, each) for each in ("btg", "pointer", "both")]
    charted, pointed, chosen = order_values(reading, torch.stack(found, dim=1)).T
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
