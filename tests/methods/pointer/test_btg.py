from itertools import combinations
from unittest import mock

import pytest
import torch

from reorder_plugin.methods.pointer.btg import best_btg_order, search_on_tensors


def all_btg_orders(words):
    if len(words) == 1:
        return {words}
    return {
        joined
        for split in range(1, len(words))
        for left in all_btg_orders(words[:split])
        for right in all_btg_orders(words[split:])
        for joined in (left + right, right + left)
    }


@pytest.mark.parametrize("length", range(1, 7))
@pytest.mark.parametrize("search", [best_btg_order, search_on_tensors])
def test_the_chart_agrees_with_brute_force(length, search):
    noise = torch.randn(12, length, length, generator=torch.Generator().manual_seed(length))
    precedence = noise - noise.transpose(1, 2)
    candidates = all_btg_orders(tuple(range(length)))
    for scores, order in zip(precedence.tolist(), search(precedence).tolist(), strict=True):
        totals = {each: sum(scores[a][b] for a, b in combinations(each, 2)) for each in candidates}
        assert tuple(order) == max(totals, key=totals.get)


def test_a_device_without_float64_searches_on_the_host():
    class OnMps(torch.Tensor):
        device = torch.device("mps")

        def double(self):
            raise TypeError("mps has no float64")

    precedence = torch.tensor([[[0.0, -1], [1, 0]]]).as_subclass(OnMps)
    with mock.patch.object(torch.Tensor, "to", lambda self, device: (self.tolist(), device.type)):
        assert best_btg_order(precedence) == ([[1, 0]], "mps")
