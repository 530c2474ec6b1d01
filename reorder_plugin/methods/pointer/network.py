"""The pointer network: an encoder, a head that compares words, and a decoder that points.

On a CPU all sentences of a batch have one length. On a GPU they are padded, and the padding has
no effect on any score of a word.
"""

from collections.abc import Sequence
from typing import NamedTuple

import torch
from torch import Tensor, nn
from torch.nn.functional import logsigmoid, pad, softplus
from torch.nn.utils.rnn import pack_padded_sequence, pad_packed_sequence

from reorder_plugin.methods.pointer.settings import NetworkSettings
from reorder_plugin.methods.pointer.vocabulary import UNKNOWN

Lengths = list[int] | None
"""Of each sentence of a padded batch. They stay on the host, where the LSTM wants them."""

_NEVER = -1e4  # A logit that half precision can hold.
_CONTEXT_SCALE, _CONTEXT_DROPOUT = 0.15, 0.15  # The scale is about that of an embedding.


class EncoderOutput(NamedTuple):
    """What the network makes of a batch before it chooses an order. The scores are logits."""

    states: Tensor
    """`[batch, words, state]`."""
    precedence: Tensor
    """That one word comes before another: an antisymmetric `[batch, words, words]`."""
    neighbours: Tensor
    """That both are aligned, and no other aligned word stands between them."""
    aligned: Tensor
    """That a word has a link: `[batch, words]`."""
    padding: Tensor | None = None
    """True beyond the end of each sentence: `[batch, words]`."""


class Encoder(nn.Module):
    """A BiLSTM over embeddings of each word's features, plus a pretrained encoder's state."""

    def __init__(
        self, vocabulary_sizes: Sequence[int], settings: NetworkSettings, context_size: int
    ) -> None:
        super().__init__()
        widths = [settings.word_size, settings.affix_size, settings.affix_size]
        widths += [settings.tag_size] * (len(vocabulary_sizes) - len(widths))
        self.embeddings = nn.ModuleList(map(nn.Embedding, vocabulary_sizes, widths))
        for table in self.embeddings.parameters():
            nn.init.normal_(table, std=0.1)  # Rare words would never outgrow a larger random start.
        self.context = nn.Linear(context_size, sum(widths)) if context_size else None
        self.lstm = nn.LSTM(
            sum(widths),
            settings.encoder_size,
            settings.encoder_layers,
            batch_first=True,
            bidirectional=True,
            dropout=settings.dropout if settings.encoder_layers > 1 else 0,
        )
        self.dropout = nn.Dropout(settings.dropout)
        self.word_dropout = settings.word_dropout
        self.state_size = 2 * settings.encoder_size

    def forward(self, features: Tensor, context: Tensor | None, lengths: Lengths) -> Tensor:
        """`[batch, words, features]` and `[batch, words, context]` to `[batch, words, state]`."""
        words, *others = features.unbind(dim=2)
        if self.training:
            dropped = torch.rand(words.shape, device=words.device) < self.word_dropout
            words = words.masked_fill(dropped, UNKNOWN)
        embedded = [
            table(ids) for table, ids in zip(self.embeddings, (words, *others), strict=True)
        ]
        inputs = torch.cat(embedded, dim=2)
        if self.context is not None and context is not None:
            context = nn.functional.dropout(
                context.to(inputs.dtype), _CONTEXT_DROPOUT, self.training
            )
            inputs = inputs + _CONTEXT_SCALE * self.context(context)
        inputs = self.dropout(inputs)
        if lengths is None:
            return self.dropout(self.lstm(inputs)[0])
        # Undoing a sort would read its indices back to the host, so training batches come sorted.
        is_sorted = lengths == sorted(lengths, reverse=True)
        packed = pack_padded_sequence(inputs, torch.tensor(lengths), True, is_sorted)
        return self.dropout(pad_packed_sequence(self.lstm(packed)[0], batch_first=True)[0])


class PrecedenceHead(nn.Module):
    """Scores each pair of words.

    Each word also raises a barrier against swaps across it. Barriers add up, so words far apart
    keep their order, even in a sentence longer than any in training.
    """

    def __init__(self, state_size: int, settings: NetworkSettings) -> None:
        super().__init__()
        self.sides = nn.Linear(state_size, 2 * settings.pair_size)
        self.distances = nn.Embedding(settings.max_distance, settings.pair_size)
        nn.init.normal_(self.distances.weight, std=0.1)
        self.output = nn.Linear(settings.pair_size, 1)
        self.neighbours = nn.Linear(settings.pair_size, 2)  # As they stand, and swapped.
        self.words = nn.Linear(state_size, 2)  # The barrier, and being aligned.
        nn.init.constant_(self.words.bias[:1], -2)

    def forward(self, states: Tensor) -> EncoderOutput:
        batch, words, _ = states.shape
        left, right = torch.triu_indices(words, words, offset=1, device=states.device)

        def upper_triangle(pairs: Tensor) -> Tensor:
            flat = pairs.new_zeros(batch, words * words).index_copy(1, left * words + right, pairs)
            return flat.view(batch, words, words)

        as_left, as_right = self.sides(states).chunk(2, dim=2)
        distance = (right - left).clamp(max=self.distances.num_embeddings) - 1
        hidden = as_left.index_select(1, left) + as_right.index_select(1, right)
        hidden = (hidden + self.distances(distance)).relu()
        barriers, aligned = self.words(states).unbind(dim=2)
        before = pad(softplus(barriers.float()).cumsum(dim=1), (1, 0))
        between = before.index_select(1, right) - before.index_select(1, left)
        kept = upper_triangle(self.output(hidden)[..., 0] + between.to(hidden.dtype))
        straight, swapped = map(upper_triangle, self.neighbours(hidden).unbind(dim=2))
        return EncoderOutput(states, kept - kept.mT, straight + swapped.mT, aligned)


class PointerDecoder(nn.Module):
    """A GRU that points, at each step, at one word not yet used."""

    def __init__(self, state_size: int, settings: NetworkSettings) -> None:
        super().__init__()
        size = settings.decoder_size
        self.keys_and_inputs = nn.Linear(state_size, 2 * size)
        self.start = nn.Parameter(torch.zeros(size))
        self.gru = nn.GRU(size, size, batch_first=True)
        self.jumps = nn.Linear(size, 2 * settings.max_distance + 1)
        self.precedence_weight = nn.Parameter(torch.ones(1))
        self.max_distance = settings.max_distance

    def forward(self, encoded: EncoderOutput, order: Tensor) -> Tensor:
        """Each word's score at each step of a given order: `[batch, steps, words]`."""
        keys, inputs = self.keys_and_inputs(encoded.states).chunk(2, dim=2)
        chosen = inputs.gather(1, order[:, :-1, None].expand(-1, -1, inputs.shape[2]))
        queries, _ = self.gru(torch.cat([self.start.expand(len(order), 1, -1), chosen], dim=1))
        previous = pad(order[:, :-1], (1, 0), value=-1)
        steps = torch.arange(order.shape[1], device=order.device)[:, None]
        unused = open_words(order.argsort(dim=1)[:, None, :] >= steps, encoded.padding, steps)
        # Detached, or the head would learn to repeat its own guesses about unaligned words.
        return self.scores(queries, keys, previous, unused, logsigmoid(encoded.precedence.detach()))

    def scores(
        self,
        queries: Tensor,
        keys: Tensor,
        previous: Tensor,
        unused: Tensor,
        log_precedence: Tensor,
    ) -> Tensor:
        """How well a word fits, how far it is, and how surely it precedes all that remain."""
        content = queries @ keys.transpose(1, 2) * keys.shape[2] ** -0.5
        jump = torch.arange(keys.shape[1], device=keys.device) - previous[..., None]
        jump = jump.clamp(-self.max_distance, self.max_distance) + self.max_distance
        precedes_rest = unused.to(log_precedence.dtype) @ log_precedence.transpose(1, 2)
        scores = content + self.jumps(queries).gather(2, jump)
        scores = scores + self.precedence_weight * precedes_rest
        return scores.masked_fill(~unused, float("-inf"))


def open_words(unused: Tensor, padding: Tensor | None, step: Tensor | int) -> Tensor:
    """The words that a step may choose, `[batch, rows, words]`. Padding keeps its place."""
    if padding is None:
        return unused
    in_place = torch.arange(padding.shape[1], device=padding.device) == step
    return unused & (~padding[:, None] | in_place)


class PointerNetwork(nn.Module):
    def __init__(
        self, vocabulary_sizes: Sequence[int], settings: NetworkSettings, context_size: int = 0
    ) -> None:
        super().__init__()
        self.encoder = Encoder(vocabulary_sizes, settings, context_size)
        self.precedence = PrecedenceHead(self.encoder.state_size, settings)
        self.decoder = PointerDecoder(self.encoder.state_size, settings)

    def forward(
        self, features: Tensor, context: Tensor | None = None, lengths: Lengths = None
    ) -> EncoderOutput:
        encoded = self.precedence(self.encoder(features, context, lengths))
        if lengths is None:
            return encoded
        ends = torch.tensor(lengths).to(features.device, non_blocking=True)[:, None]
        padding = torch.arange(features.shape[1], device=features.device) >= ends
        either = padding[:, :, None] | padding[:, None, :]
        return EncoderOutput(
            encoded.states,
            encoded.precedence.masked_fill(either, 0),
            encoded.neighbours.masked_fill(either, _NEVER),
            encoded.aligned.masked_fill(padding, _NEVER),
            padding,
        )


def averaged(members: Sequence[EncoderOutput]) -> EncoderOutput:
    """An ensemble's scores. The first member's decoder points, guided by them."""
    names = "precedence", "neighbours", "aligned"
    means = {name: torch.stack([getattr(each, name) for each in members]).mean(0) for name in names}
    return members[0]._replace(**means)
