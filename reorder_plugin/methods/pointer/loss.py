"""Training on alignments as a partial order.

Many words have no link. So the head learns each pair of words as far as the alignments agree on it.
The completed order is only a faint hint for the other pairs, which keeps a word that is never
aligned from drifting anywhere.
"""

import torch
from torch import Tensor
from torch.nn.functional import binary_cross_entropy_with_logits, cross_entropy, logsigmoid

from reorder_plugin.methods.pointer.examples import UNALIGNED
from reorder_plugin.methods.pointer.network import EncoderOutput, PointerDecoder

_HINT_WEIGHT = 0.05


def pointer_loss(
    decoder: PointerDecoder, encoded: EncoderOutput, spans: Tensor, positions: Tensor
) -> Tensor:
    """Summed over the batch. Each target is the share of the alignments that agree with it.

    `spans` is `[batch, alignments, words, 2]`, and `positions` is `[batch, words]`.
    """
    has_link = spans[..., 0] != UNALIGNED
    is_before = (spans[..., None, :, :] - spans[..., :, None, :]).sign().sum(dim=-1) > 0
    precedes = (is_before & has_link[..., :, None] & has_link[..., None, :]).float()
    votes = precedes.mean(dim=1)
    hints = (positions[:, :, None] < positions[:, None, :]) * (1 - votes - votes.mT)
    if encoded.padding is not None:
        hints = hints * ~encoded.padding[:, None, :]
    pairs = -(logsigmoid(encoded.precedence.float()) * (votes + _HINT_WEIGHT * hints)).sum()

    is_next = precedes * (precedes @ precedes == 0)  # No word comes after one and before the other.
    others = 1 - torch.eye(positions.shape[1], device=positions.device)
    neighbours = binary_cross_entropy_with_logits(
        encoded.neighbours.float(), is_next.mean(dim=1), others, reduction="sum"
    )
    aligned = binary_cross_entropy_with_logits(
        encoded.aligned.float(), has_link.float().mean(dim=1), reduction="sum"
    )

    order = positions.argsort(dim=1)
    scores = decoder(encoded, order).float().flatten(0, 1)
    return pairs + neighbours + aligned + cross_entropy(scores, order.flatten(), reduction="sum")
