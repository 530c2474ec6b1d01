"""The fairseq model `preordered_transformer` (after Kawara, Chu and Arase 2020)."""

from argparse import Namespace
from typing import Any

import torch
from fairseq.models import register_model, register_model_architecture
from fairseq.models.transformer import TransformerEncoder, TransformerModel, base_architecture
from omegaconf import DictConfig, open_dict
from torch import Tensor, nn

ARCHITECTURE = "preordered_transformer"


class SecondPositionEncoding(nn.Module):
    """Sinusoids, through a learned map.

    Added as they are, they would blend with the usual ones, and (3, 7) would equal (7, 3).
    """

    def __init__(self, size: int) -> None:
        super().__init__()
        self.projection = nn.Linear(size // 2 * 2, size, bias=False)
        nn.init.orthogonal_(self.projection.weight)

    def forward(self, positions: Tensor) -> Tensor:
        """`[batch, tokens]` to `[batch, tokens, size]`."""
        exponents = torch.linspace(0, -4, self.projection.in_features // 2, device=positions.device)
        angles = positions[..., None] * 10**exponents  # In fp32: bf16 cannot count past 256.
        waves = torch.cat([angles.sin(), angles.cos()], dim=-1)
        return self.projection(waves.to(self.projection.weight.dtype))


class PreorderedEncoder(TransformerEncoder):
    second_encoding: SecondPositionEncoding

    def forward(
        self,
        src_tokens: Tensor,
        src_lengths: Tensor | None = None,
        return_all_hiddens: bool = False,
        second_positions: Tensor | None = None,
    ) -> dict[str, list[Tensor]]:
        embeddings = self.embed_tokens(src_tokens)
        if hasattr(self, "second_encoding"):
            # fairseq multiplies what it is given by embed_scale.
            embeddings = embeddings + self.second_encoding(second_positions) / self.embed_scale
        return super().forward(src_tokens, src_lengths, return_all_hiddens, embeddings)


@register_model(ARCHITECTURE)
class PreorderedTransformer(TransformerModel):
    """fairseq's Transformer, with a second position encoding if the data has second positions."""

    @classmethod
    def build_model(cls, args: Any, task: Any) -> "PreorderedTransformer":
        if isinstance(args, DictConfig):
            # omegaconf 2.0 answers None for a missing key, which defeats fairseq's defaults.
            with open_dict(args):
                args.base_layers = args.get("base_layers") or 0  # The trainer reads this one.
            args = Namespace(**{str(key): each for key, each in args.items() if each is not None})
        model = super().build_model(args, task)
        if getattr(task, "has_second_positions", False):
            size = model.encoder.embed_tokens.embedding_dim
            model.encoder.second_encoding = SecondPositionEncoding(size)
        return model

    @classmethod
    def build_encoder(cls, args: Any, src_dict: Any, embed_tokens: nn.Module) -> PreorderedEncoder:
        return PreorderedEncoder(args, src_dict, embed_tokens)

    def forward(
        self,
        src_tokens: Tensor,
        src_lengths: Tensor,
        prev_output_tokens: Tensor,
        second_positions: Tensor | None = None,
        return_all_hiddens: bool = True,
        **decoder_options: Any,
    ) -> Any:
        shared = {"src_lengths": src_lengths, "return_all_hiddens": return_all_hiddens}
        encoded = self.encoder(src_tokens, second_positions=second_positions, **shared)
        return self.decoder(prev_output_tokens, encoder_out=encoded, **shared, **decoder_options)


register_model_architecture(ARCHITECTURE, ARCHITECTURE)(base_architecture)
