from itertools import combinations

import pytest
import torch

from reorder_plugin.methods.pointer.btg import best_btg_order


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
def test_the_chart_agrees_with_brute_force(length):
    noise = torch.randn(12, length, length, generator=torch.Generator().manual_seed(length))
    precedence = noise - noise.transpose(1, 2)
    candidates = all_btg_orders(tuple(range(length)))
    for scores, order in zip(precedence.tolist(), best_btg_order(precedence).tolist(), strict=True):
        totals = {each: sum(scores[a][b] for a, b in combinations(each, 2)) for each in candidates}
        assert tuple(order) == max(totals, key=totals.get)
