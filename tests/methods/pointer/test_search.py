from itertools import permutations

import pytest
import torch

from reorder_plugin import reorder
from reorder_plugin.methods.pointer.search import beam_search, greedy_search


def training_scores(network, features, orders):
    reading = network(features)
    return network.decoder(reading.states, reading.precedence, orders)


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
