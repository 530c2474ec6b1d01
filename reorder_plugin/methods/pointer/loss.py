"""Training on an alignment as a partial order.

Many words have no link. Tying each to a neighbour would make the network learn that arbitrary
choice, so the network's own precedence head places them instead. The oracle order is only a faint
hint, which keeps a word that is never aligned from drifting anywhere.
"""

import torch
from torch import Tensor
from torch.nn.functional import binary_cross_entropy_with_logits, cross_entropy, logsigmoid

from reorder_plugin.methods.pointer.btg import best_btg_order
from reorder_plugin.methods.pointer.examples import UNALIGNED
from reorder_plugin.methods.pointer.network import Decoder, Reading

_ALIGNMENT_WEIGHT = 100
_HINT_WEIGHT = 0.05


def decided_pairs(spans: Tensor) -> Tensor:
    """1 where the alignment puts one word before another, -1 after it, and 0 where it is silent.

    From each word's first and last target, `[..., words, 2]`, to `[..., words, words]`.
    """
    aligned = spans[..., 0] != UNALIGNED
    agreement = (spans[..., None, :, :] - spans[..., :, None, :]).sign().sum(dim=-1).sign()
    return agreement * (aligned[..., :, None] & aligned[..., None, :])


@torch.no_grad()
def complete_order(precedence: Tensor, decided: Tensor) -> Tensor:
    """The BTG order that agrees best with the alignment and, where that is silent, the model."""
    return best_btg_order(precedence.float().sigmoid() - 0.5 + _ALIGNMENT_WEIGHT * decided)


def pointer_loss(decoder: Decoder, reading: Reading, spans: Tensor, positions: Tensor) -> Tensor:
    """Summed over the batch. Each target is the share of the alignments that agree with it."""
    precedes = (decided_pairs(spans) > 0).float()
    votes = precedes.mean(dim=1)
    hints = (positions[:, :, None] < positions[:, None, :]) * (1 - votes - votes.mT)
    pairs = -(logsigmoid(reading.precedence.float()) * (votes + _HINT_WEIGHT * hints)).sum()

    is_next = precedes * (precedes @ precedes == 0)  # No word comes after one and before the other.
    others = 1 - torch.eye(positions.shape[1], device=positions.device)
    neighbours = binary_cross_entropy_with_logits(
        reading.neighbours.float(), is_next.mean(dim=1), others, reduction="sum"
    )
    has_link = (spans[..., 0] != UNALIGNED).float().mean(dim=1)
    aligned = binary_cross_entropy_with_logits(reading.aligned.float(), has_link, reduction="sum")

    order = complete_order(reading.precedence, votes - votes.mT)
    # Detached, or the head would learn to repeat its own guesses about unaligned words.
    scores = decoder(reading.states, reading.precedence.detach(), order)
    pointing = cross_entropy(scores.float().flatten(0, 1), order.flatten(), reduction="sum")
    return pairs + neighbours + aligned + pointing
