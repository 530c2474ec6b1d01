"""The pointer's searches. Nothing here reads a tensor back to the host, so a GPU never waits."""

import torch
from torch import Tensor
from torch.nn.functional import logsigmoid

from reorder_plugin.methods.pointer.network import Decoder, Reading


class _Prefixes:
    """`width` unfinished orders of each sentence of a batch."""

    def __init__(self, decoder: Decoder, reading: Reading, width: int) -> None:
        states, self._decoder = reading.states, decoder
        batch, words, _ = states.shape
        self._keys, self._inputs = self._decoder.keys_and_inputs(states).chunk(2, dim=2)
        self._log_precedence = logsigmoid(reading.precedence)
        self._chosen = self._decoder.start.expand(batch, width, -1)
        self._memory = self._chosen.new_zeros(self._chosen.shape)
        self._unused = torch.ones(batch, width, words, dtype=torch.bool, device=states.device)
        self._previous = torch.full((batch, width), -1, device=states.device)
        self.orders = self._previous.new_empty(batch, width, 0)

    def next_scores(self) -> Tensor:
        """`[batch, width, words]`."""
        flat = self._chosen.flatten(0, 1)[:, None], self._memory.flatten(0, 1)[None]
        self._memory = self._decoder.gru(*flat)[0].reshape(self._chosen.shape)
        state = self._previous, self._unused, self._log_precedence
        return self._decoder.scores(self._memory, self._keys, *state)

    def keep(self, prefixes: Tensor) -> None:
        """Go on from these, `[batch, width]`."""
        self._memory, self._unused = _rows(self._memory, prefixes), _rows(self._unused, prefixes)
        self.orders = _rows(self.orders, prefixes)

    def extend(self, words: Tensor) -> None:
        self._previous, self._chosen = words, _rows(self._inputs, words)
        self._unused = self._unused.scatter(2, words[..., None], False)
        self.orders = torch.cat([self.orders, words[..., None]], dim=2)


def greedy_search(decoder: Decoder, reading: Reading) -> Tensor:
    """Take the best word at each step: `[batch, words]`."""
    prefixes = _Prefixes(decoder, reading, width=1)
    for _ in range(reading.states.shape[1]):
        prefixes.extend(prefixes.next_scores().argmax(dim=2))
    return prefixes.orders[:, 0]


def beam_search(decoder: Decoder, reading: Reading, width: int) -> tuple[Tensor, Tensor]:
    """Orders `[batch, width, words]` and their log-probabilities `[batch, width]`, the best first.

    If a sentence has fewer orders than that, the rest have a log-probability of minus infinity.
    """
    batch, words, _ = reading.states.shape
    prefixes = _Prefixes(decoder, reading, width)
    totals = torch.full((batch, width), float("-inf"), device=reading.states.device)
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
