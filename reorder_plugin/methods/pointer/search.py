"""From the network's scores to orders: the chart's best one, the pointer's, and the better of them.

Nothing here reads a tensor back to the host, so a GPU never waits.
"""

import torch
from torch import Tensor
from torch.nn.functional import logsigmoid

from reorder_plugin.methods.pointer.btg import best_btg_order
from reorder_plugin.methods.pointer.network import EncoderOutput, PointerDecoder, open_words
from reorder_plugin.methods.pointer.settings import BTG, NEIGHBOUR_WEIGHT, POINTER


def best_orders(decoder: PointerDecoder, encoded: EncoderOutput, method: str) -> Tensor:
    """`[batch, words]`."""
    if method == POINTER:
        return greedy_search(decoder, encoded)
    charted = best_btg_order(encoded.precedence * _pair_weights(encoded))
    if encoded.padding is not None:  # It weighs nothing, so the chart may have put it anywhere.
        last = encoded.padding.gather(1, charted) * (charted + 1)
        charted = charted.gather(1, last.argsort(dim=1, stable=True))
    if method == BTG:
        return charted
    pointed = greedy_search(decoder, encoded)
    values = order_values(encoded, torch.stack([charted, pointed], dim=1))
    return torch.where(values[:, :1] >= values[:, 1:], charted, pointed)


def alternatives(
    decoder: PointerDecoder, encoded: EncoderOutput, best: Tensor, count: int
) -> tuple[Tensor, Tensor]:
    """As `beam_search`, but `best` leads, and the probabilities are shares among those listed."""
    beam, totals = beam_search(decoder, encoded, count)
    orders = torch.cat([best[:, None], beam], dim=1)
    first, others = order_values(encoded, orders).split([1, count], dim=1)
    is_void = totals.isinf() | (beam == best[:, None]).all(dim=2)
    # The beam may find a more valuable order, but on dev these are no better.
    values = torch.cat([first, others.minimum(first).masked_fill(is_void, float("-inf"))], dim=1)
    values, ranking = (each[:, :count] for each in values.sort(stable=True, descending=True))
    return orders.take_along_dim(ranking[..., None], dim=1), values.log_softmax(dim=1)


def order_values(
    encoded: EncoderOutput, orders: Tensor, neighbour_weight: float = NEIGHBOUR_WEIGHT
) -> Tensor:
    """How well orders `[batch, count, words]` should agree with an alignment: `[batch, count]`.

    Each pair of words counts as far as both are likely to be aligned. It adds its log-probability,
    which stands for tau, and the chance that it is rightly side by side, which stands for FRS.
    """
    sentence = torch.arange(len(orders), device=orders.device)[:, None, None, None]
    pairs = sentence, orders[..., :, None], orders[..., None, :]
    agreement = (logsigmoid(encoded.precedence.float()) * _pair_weights(encoded))[pairs]
    unaligned = logsigmoid(-encoded.aligned.float())[sentence[..., 0], orders]
    so_far = unaligned.cumsum(dim=2)
    none_between = ((so_far - unaligned)[..., None, :] - so_far[..., :, None]).clamp(max=0).exp()
    neighbours = encoded.neighbours.float().sigmoid()[pairs] * none_between
    return (agreement + neighbour_weight * neighbours).triu(1).sum(dim=(2, 3))


def _pair_weights(encoded: EncoderOutput) -> Tensor:
    aligned = encoded.aligned.float().sigmoid()
    return aligned[:, :, None] * aligned[:, None, :]


class _Prefixes:
    """`width` unfinished orders of each sentence of a batch."""

    def __init__(self, decoder: PointerDecoder, encoded: EncoderOutput, width: int) -> None:
        states, self._decoder = encoded.states, decoder
        batch, words, _ = states.shape
        self._keys, self._inputs = self._decoder.keys_and_inputs(states).chunk(2, dim=2)
        self._log_precedence, self._padding = logsigmoid(encoded.precedence), encoded.padding
        self._chosen = self._decoder.start.expand(batch, width, -1)
        self._memory = self._chosen.new_zeros(self._chosen.shape)
        self._unused = torch.ones(batch, width, words, dtype=torch.bool, device=states.device)
        self._previous = torch.full((batch, width), -1, device=states.device)
        self.orders = self._previous.new_empty(batch, width, 0)

    def next_scores(self) -> Tensor:
        """`[batch, width, words]`."""
        flat = self._chosen.flatten(0, 1)[:, None], self._memory.flatten(0, 1)[None]
        self._memory = self._decoder.gru(*flat)[0].reshape(self._chosen.shape)
        unused = open_words(self._unused, self._padding, self.orders.shape[2])
        state = self._previous, unused, self._log_precedence
        return self._decoder.scores(self._memory, self._keys, *state)

    def keep(self, prefixes: Tensor) -> None:
        """Go on from these, `[batch, width]`."""
        self._memory, self._unused = _rows(self._memory, prefixes), _rows(self._unused, prefixes)
        self.orders = _rows(self.orders, prefixes)

    def extend(self, words: Tensor) -> None:
        self._previous, self._chosen = words, _rows(self._inputs, words)
        self._unused = self._unused.scatter(2, words[..., None], False)
        self.orders = torch.cat([self.orders, words[..., None]], dim=2)


def greedy_search(decoder: PointerDecoder, encoded: EncoderOutput) -> Tensor:
    """Take the best word at each step: `[batch, words]`."""
    prefixes = _Prefixes(decoder, encoded, width=1)
    for _ in range(encoded.states.shape[1]):
        prefixes.extend(prefixes.next_scores().argmax(dim=2))
    return prefixes.orders[:, 0]


def beam_search(
    decoder: PointerDecoder, encoded: EncoderOutput, width: int
) -> tuple[Tensor, Tensor]:
    """Orders `[batch, width, words]` and their log-probabilities `[batch, width]`, the best first.

    If a sentence has fewer orders than that, the rest have a log-probability of minus infinity.
    """
    batch, words, _ = encoded.states.shape
    prefixes = _Prefixes(decoder, encoded, width)
    totals = torch.full((batch, width), float("-inf"), device=encoded.states.device)
    totals[:, 0] = 0
    for _ in range(words):
        extended = totals[..., None] + prefixes.next_scores().float().log_softmax(dim=2)
        totals, choices = extended.flatten(1).topk(width, dim=1)
        prefixes.keep(choices // words)
        prefixes.extend(choices % words)
    return prefixes.orders, totals


def _rows(table: Tensor, indices: Tensor) -> Tensor:
    """`[batch, rows, size]` and `[batch, width]` to `[batch, width, size]`."""
    return table.gather(1, indices[..., None].expand(-1, -1, table.shape[2]))
