import math

import pytest
import torch

from reorder_plugin.methods.pointer.loss import pointer_loss
from reorder_plugin.methods.pointer.network import EncoderOutput


def surprise(logit):
    return math.log1p(math.exp(-logit))


def test_the_loss_of_three_words_term_by_term():
    # Both alignments put word 2 before word 0. Only one links word 1, and puts it between them.
    spans = torch.tensor([[[[4, 4], [-1, -1], [0, 1]], [[4, 4], [2, 2], [0, 1]]]])
    precedence = torch.tensor([[[0.0, 1, 2], [-1, 0, 3], [-2, -3, 0]]])
    neighbours, aligned = torch.arange(9.0).view(1, 3, 3) / 4, torch.tensor([[1.0, 2, -1]])

    def decoder(encoded, order):
        assert order.tolist() == [[2, 1, 0]]
        return torch.tensor([[[0, 0, math.log(2)], [0, 0, -math.inf], [0, -math.inf, -math.inf]]])

    half_voted = 0.5 + 0.05 * 0.5  # The other half is the hint's.
    pairs = surprise(-2) + half_voted * (surprise(-1) + surprise(-3))
    never_next = sum(surprise(-logit) for logit in (0.25, 0.5, 1.25))
    half_next = sum(surprise(logit) + surprise(-logit) for logit in (0.75, 1.5, 1.75)) / 2
    links = surprise(1) + (surprise(2) + surprise(-2)) / 2 + surprise(-1)
    pointing = math.log(2) + math.log(2)
    encoded = EncoderOutput(None, precedence, neighbours, aligned)
    loss = pointer_loss(decoder, encoded, spans, torch.tensor([[2, 1, 0]]))
    assert loss.item() == pytest.approx(pairs + never_next + half_next + links + pointing)


def test_a_padded_batch_has_the_loss_of_its_sentences(network):
    features, lengths = torch.randint(20, (3, 6, 3)), [3, 6, 2]
    spans = torch.randint(-1, 5, (3, 2, 6, 1)).repeat(1, 1, 1, 2)
    positions, expected = torch.arange(6).repeat(3, 1), 0
    for row, length in enumerate(lengths):
        spans[row, :, length:], positions[row, :length] = -1, torch.randperm(length)
        labels = spans[row, None, :, :length], positions[row, None, :length]
        expected += pointer_loss(network.decoder, network(features[row, None, :length]), *labels)
    loss = pointer_loss(network.decoder, network(features, lengths=lengths), spans, positions)
    assert loss.item() == pytest.approx(expected.item(), rel=1e-5)
