"""A non-autoregressive Transformer trained with CTC (Libovický and Helcl 2018).

Each source token gets a few slots, and each slot writes a word or nothing. The words keep the
sequence of their slots, so this model has much to gain from a source in the target's order.
fairseq has CTC only for speech.
"""

from argparse import ArgumentParser
from typing import Any

import torch
from fairseq.iterative_refinement_generator import DecoderOut
from fairseq.models import register_model, register_model_architecture
from fairseq.models.nat import NATransformerModel
from fairseq.models.nat.nonautoregressive_transformer import base_architecture
from torch import Tensor
from torch.nn import functional

from reorder_plugin.core.errors import UsageError

ARCHITECTURE = "preordered_ctc"


@register_model(ARCHITECTURE)
class CtcTransformer(NATransformerModel):
    """The start mark, which no translation holds, serves as CTC's blank."""

    allow_length_beam = allow_ensemble = False

    def __init__(self, args: Any, encoder: Any, decoder: Any) -> None:
        if args.slots < 1:
            raise UsageError(f"--slots is {args.slots}", "Give 1 or more.")
        super().__init__(args, encoder, decoder)
        del decoder.embed_length  # Several GPUs would wait for its gradient.

    @staticmethod
    def add_args(parser: ArgumentParser) -> None:
        NATransformerModel.add_args(parser)
        parser.add_argument("--slots", type=int, help="target words for a source token, at most")

    def forward(
        self,
        src_tokens: Tensor,
        src_lengths: Tensor,
        _: Tensor,
        tgt_tokens: Tensor,
        **keywords: Any,
    ) -> dict[str, dict[str, Tensor]]:
        encoded = self.encoder(src_tokens, src_lengths=src_lengths, **keywords)
        slots = self._slots(src_tokens)
        is_word = (tgt_tokens != self.pad) & (tgt_tokens != self.bos) & (tgt_tokens != self.eos)
        scores = self._scores(slots, encoded)
        loss = _ctc_loss(scores, slots != self.pad, tgt_tokens, is_word, self.bos)
        # Slots are never embedded, and several GPUs would wait for those gradients.
        for name in "embed_tokens", "project_in_dim", "layernorm_embedding":
            if (idle := getattr(self.decoder, name)) is not None:
                loss = loss + sum(0 * each.flatten()[0] for each in idle.parameters())
        return {"ctc": {"loss": loss / is_word.sum().clamp(min=1)}}

    def initialize_output_tokens(self, encoder_out: Any, src_tokens: Tensor) -> DecoderOut:
        return DecoderOut(self._slots(src_tokens), None, None, 0, 0, None)

    def forward_decoder(
        self, decoder_out: DecoderOut, encoder_out: Any, eos_penalty: float = 0.0, **_: Any
    ) -> DecoderOut:
        """`--iter-decode-eos-penalty` is taken off the blank, whose best paths are too short."""
        if decoder_out.step > 0:  # There is nothing to refine, and fairseq stops at a repeat.
            return decoder_out
        slots = decoder_out.output_tokens
        choices = self._scores(slots, encoder_out)
        choices[..., self.bos] -= eos_penalty
        scores, tokens = choices.max(-1)
        repeats = functional.pad(tokens[:, 1:] == tokens[:, :-1], (1, 0))
        dropped = repeats | (tokens == self.bos) | (slots == self.pad)
        tokens = functional.pad(tokens.masked_fill(dropped, self.pad), (0, 1), value=self.eos)
        return decoder_out._replace(
            output_tokens=tokens, output_scores=functional.pad(scores, (0, 1))
        )

    def _slots(self, src_tokens: Tensor) -> Tensor:
        counts = (src_tokens != self.pad).sum(1, keepdim=True) * self.args.slots
        places = torch.arange(src_tokens.size(1) * self.args.slots, device=counts.device)
        return torch.where(places < counts, self.unk, self.pad)

    def _scores(self, slots: Tensor, encoded: Any) -> Tensor:
        states = encoded["encoder_out"][0].transpose(0, 1)  # The slots start from these.
        logits = self.decoder(
            normalize=False,
            prev_output_tokens=slots,
            encoder_out=encoded | {"encoder_embedding": [states]},
        )
        return functional.log_softmax(logits, -1)


def _ctc_loss(
    scores: Tensor, is_slot: Tensor, targets: Tensor, is_word: Tensor, blank: int
) -> Tensor:
    """`scores` has log probabilities, as `[batch, slots, vocabulary]`.

    torch's loss walks through the whole vocabulary at each slot, so it gets only the batch's words.
    It needs them to sum to one. Every path passes each slot once, so the scaling can be undone.
    """
    words, renamed = functional.pad(targets[is_word], (1, 0), value=blank).unique(
        return_inverse=True
    )
    chosen = scores.index_select(-1, words).float()
    shares = chosen.logsumexp(-1)
    losses = functional.ctc_loss(
        (chosen - shares[..., None]).transpose(0, 1),
        renamed[1:],
        is_slot.sum(1),
        is_word.sum(1),
        blank=int(renamed[0]),
        reduction="none",
        zero_infinity=True,
    )
    fits = losses != 0  # A target with more words than slots teaches nothing.
    return (losses - (shares * is_slot).sum(1))[fits].sum()


@register_model_architecture(ARCHITECTURE, ARCHITECTURE)
def _defaults(args: Any) -> None:
    args.slots = getattr(args, "slots", 2)
    args.src_embedding_copy = True
    base_architecture(args)
