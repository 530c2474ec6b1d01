"""Self-attention that sees how far apart two words are in the second order.

Each head of each encoder layer adds a learned number for that distance to its scores, as in T5
(Raffel et al. 2020).
"""

from functools import partial
from typing import Any

import torch
from torch import Tensor, nn

_FARTHEST = 8
_SCALE = (
    8  # Adam moves a weight by about the rate in a step, and a score must move by several units.
)


class DistanceBias(nn.Module):
    """It starts at zero, so a plain model that is fine-tuned loses nothing."""

    def __init__(self, heads: int) -> None:
        super().__init__()
        self.weight = nn.Parameter(torch.zeros(2 * _FARTHEST + 1, heads))

    def forward(self, positions: Tensor) -> Tensor:
        """`[batch, tokens]` to `[batch * heads, tokens, tokens]`."""
        distances = (positions[:, None] - positions[..., None]).clamp(-_FARTHEST, _FARTHEST)
        choices = torch.eye(len(self.weight)).to(self.weight)[distances + _FARTHEST]
        return (choices @ (self.weight * _SCALE)).permute(0, 3, 1, 2).flatten(0, 1)

    def _load_from_state_dict(self, weights: Any, prefix: str, *others: Any) -> None:
        weights.setdefault(f"{prefix}weight", torch.zeros_like(self.weight))
        super()._load_from_state_dict(weights, prefix, *others)


def add_relative_positions(encoder: Any) -> None:
    for layer in encoder.layers:
        layer.self_attn.distance_bias = DistanceBias(layer.self_attn.num_heads)
        layer.self_attn.register_forward_pre_hook(partial(_biased, encoder), with_kwargs=True)


def _biased(encoder: Any, attention: Any, given: Any, keywords: dict[str, Any]) -> Any:
    _, positions = encoder.second_encoding.batch
    return given, keywords | {"attn_mask": attention.distance_bias(positions)}
