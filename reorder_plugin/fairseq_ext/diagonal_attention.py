"""A decoder that expects to read its source from left to right.

That holds for a pre-ordered source, and a model with little data is slow to find it out. So each
head's scores fall with the distance from the diagonal, much as in the aligner of Dyer et al. (2013).
"""

from functools import partial
from typing import Any

import torch
from torch import Tensor, nn

_STEEPEST = 2.0


class DiagonalPrior(nn.Module):
    """Each head learns its slope, and its pace in source tokens for a target token."""

    def __init__(self, heads: int) -> None:
        super().__init__()
        self.log_slope = nn.Parameter((_STEEPEST / 2 ** torch.linspace(0, 3, heads)).log())
        self.log_pace = nn.Parameter(torch.zeros(heads))

    def forward(self, steps: Tensor, places: Tensor) -> Tensor:
        """Target `[steps]` and source `[batch, places]` to `[batch * heads, steps, places]`."""
        slope, pace = (p.float().exp()[:, None, None] for p in (self.log_slope, self.log_pace))
        distances = (places[:, None, None] - pace * steps[:, None]).abs()
        # The drift from the diagonal adds up like a random walk.
        return (distances * (-slope / steps[:, None].sqrt())).flatten(0, 1)


def add_diagonal_attention(decoder: Any) -> None:
    for layer in decoder.layers:
        layer.encoder_attn.prior = DiagonalPrior(layer.encoder_attn.num_heads)
        layer.encoder_attn.register_forward_pre_hook(partial(_prepare, layer), with_kwargs=True)


def _prepare(layer: Any, attention: Any, _: Any, keywords: dict[str, Any]) -> None:
    length, history = len(keywords["query"]), keywords["incremental_state"]
    last = layer.self_attn._get_input_buffer(history)["prev_key"].size(2) if history else length
    places = (~keywords["key_padding_mask"]).cumsum(1)
    steps = torch.arange(last - length + 1, last + 1, device=places.device)
    prior = attention.prior(steps.float(), places)
    # This is the one place where fairseq lets a subclass change the scores.
    attention.apply_sparse_mask = lambda scores, *_: scores + prior.to(scores)
