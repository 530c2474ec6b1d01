"""A second position encoding for any Transformer encoder (after Kawara, Chu and Arase 2020).

fairseq's models, criterions and decoders pass the encoder nothing but tokens and lengths. So the
task hands the positions to the encoding directly, for the time of one step.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import torch
from fairseq.models import register_model, register_model_architecture
from fairseq.models.transformer import TransformerModel, base_architecture
from torch import Tensor, nn

from reorder_plugin.core.errors import UsageError

ARCHITECTURE = "preordered_transformer"


class SecondPositionEncoding(nn.Module):
    """Sinusoids, through a learned map.

    Added as they are, they would blend with the usual ones, and (3, 7) would equal (7, 3).
    """

    def __init__(self, size: int) -> None:
        super().__init__()
        self.projection = nn.Linear(size // 2 * 2, size, bias=False)
        nn.init.orthogonal_(self.projection.weight)
        self.batch: tuple[Tensor, Tensor] | None = None
        """The tokens of this step, and their positions."""

    def forward(self, tokens: Tensor) -> Tensor:
        """`[batch, tokens]` to `[batch, tokens, size]`."""
        positions = self._positions_of(tokens)
        exponents = torch.linspace(0, -4, self.projection.in_features // 2, device=positions.device)
        angles = positions[..., None] * 10**exponents  # In fp32: bf16 cannot count past 256.
        waves = torch.cat([angles.sin(), angles.cos()], dim=-1)
        return self.projection(waves.to(self.projection.weight.dtype))

    def _positions_of(self, tokens: Tensor) -> Tensor:
        if self.batch is not None:
            given, positions = self.batch
            if tokens.shape == given.shape:
                return positions
            # R-Drop repeats the whole batch, and an aligning decoder repeats each row.
            copies = len(tokens) // len(given)
            if torch.equal(tokens, given.repeat(copies, 1)):
                return positions.repeat(copies, 1)
            if torch.equal(tokens, given.repeat_interleave(copies, 0)):
                return positions.repeat_interleave(copies, 0)
        remedy = (
            "Make batches with the task's datasets, and run the model through the task's steps."
        )
        raise UsageError("the model was not given the second positions of this batch", remedy)

    def _load_from_state_dict(self, weights: Any, prefix: str, *others: Any) -> None:
        """Fine-tuning from a plain model starts at zero, so that its first step is that model's."""
        weights.setdefault(f"{prefix}projection.weight", torch.zeros_like(self.projection.weight))
        super()._load_from_state_dict(weights, prefix, *others)


def add_second_encoding(encoder: Any) -> None:
    encoder.second_encoding = SecondPositionEncoding(encoder.embed_tokens.embedding_dim)
    encoder.forward_embedding = partial(_embed, encoder)  # Decoders bypass torch's forward hooks.


@contextmanager
def second_positions(
    models: Iterable[nn.Module], tokens: Tensor, positions: Tensor
) -> Iterator[None]:
    """Within the block, these models encode `tokens` with these `[batch, tokens]` positions."""
    modules = (module for model in models for module in model.modules())
    before = {each: each.batch for each in modules if isinstance(each, SecondPositionEncoding)}
    for encoding in before:
        encoding.batch = tokens, positions
    try:
        yield
    finally:
        for encoding, batch in before.items():
            encoding.batch = batch


def _embed(encoder: Any, src_tokens: Tensor, token_embedding: Tensor | None = None) -> Any:
    if token_embedding is None:
        token_embedding = encoder.embed_tokens(src_tokens)
    # fairseq multiplies what it is given by embed_scale.
    summed = token_embedding + encoder.second_encoding(src_tokens) / encoder.embed_scale
    return type(encoder).forward_embedding(encoder, src_tokens, summed)


@register_model(ARCHITECTURE)
class PreorderedTransformer(TransformerModel):
    """fairseq's Transformer, under the name that configs and checkpoints know."""


register_model_architecture(ARCHITECTURE, ARCHITECTURE)(base_architecture)
