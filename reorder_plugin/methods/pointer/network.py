"""The pointer network.

All sentences of a batch have one length. So there is no padding and no mask, and a sentence's
order cannot depend on its neighbours.
"""

from collections.abc import Sequence
from typing import NamedTuple

import torch
from torch import Tensor, nn
from torch.nn.functional import logsigmoid, pad, softplus

from reorder_plugin.methods.pointer.encoder import Encoder
from reorder_plugin.methods.pointer.settings import NetworkSettings


class Reading(NamedTuple):
    """What the network makes of a batch before it chooses an order. The scores are logits."""

    states: Tensor
    """`[batch, words, state]`."""
    precedence: Tensor
    """That one word comes before another: an antisymmetric `[batch, words, words]`."""
    neighbours: Tensor
    """That both are aligned, and no other aligned word stands between them."""
    aligned: Tensor
    """That a word has a link: `[batch, words]`."""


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

    def forward(self, states: Tensor) -> Reading:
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
        return Reading(states, kept - kept.mT, straight + swapped.mT, aligned)


class Decoder(nn.Module):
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

    def forward(self, states: Tensor, precedence: Tensor, order: Tensor) -> Tensor:
        """Each word's score at each step of a given order: `[batch, steps, words]`."""
        keys, inputs = self.keys_and_inputs(states).chunk(2, dim=2)
        chosen = inputs.gather(1, order[:, :-1, None].expand(-1, -1, inputs.shape[2]))
        queries, _ = self.gru(torch.cat([self.start.expand(len(order), 1, -1), chosen], dim=1))
        previous = pad(order[:, :-1], (1, 0), value=-1)
        steps = torch.arange(order.shape[1], device=order.device)
        unused = order.argsort(dim=1)[:, None, :] >= steps[:, None]
        return self.scores(queries, keys, previous, unused, logsigmoid(precedence))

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


class PointerNetwork(nn.Module):
    def __init__(
        self, vocabulary_sizes: Sequence[int], settings: NetworkSettings, context_size: int = 0
    ) -> None:
        super().__init__()
        self.encoder = Encoder(vocabulary_sizes, settings, context_size)
        self.precedence = PrecedenceHead(self.encoder.state_size, settings)
        self.decoder = Decoder(self.encoder.state_size, settings)

    def forward(self, features: Tensor, context: Tensor | None = None) -> Reading:
        return self.precedence(self.encoder(features, context))
