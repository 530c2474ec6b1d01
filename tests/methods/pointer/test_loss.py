import pytest
import torch

from reorder_plugin.methods.pointer.loss import complete_order, decided_pairs


@pytest.mark.parametrize(("lean", "expected"), [(5.0, [1, 2, 0]), (-5.0, [2, 0, 1])])
def test_the_alignment_orders_aligned_words_and_the_model_the_rest(lean, expected):
    spans = torch.tensor([[[4, 4], [-1, -1], [0, 1]]])
    # The model wants word 0 before word 2, wrongly, and word 1 first or last.
    precedence = torch.tensor([[[0, -lean, 9], [lean, 0, lean], [-9, -lean, 0]]])
    assert complete_order(precedence, decided_pairs(spans)).tolist() == [expected]
