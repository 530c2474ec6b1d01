"""Running one network, or one ensemble, with torch, on any device."""

import math
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TypeVar

import torch
from torch import Tensor
from torch.nn.utils.rnn import pad_sequence

from reorder_plugin.aligning.encoder import PretrainedEncoder
from reorder_plugin.aligning.reading import EncoderReading
from reorder_plugin.core.devices import DeviceMemoryError, choose_device, needing_memory
from reorder_plugin.core.permutation import Order
from reorder_plugin.core.reorderer import ScoredOrder
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.methods.pointer.batching import sentence_batches
from reorder_plugin.methods.pointer.explaining import PairProbabilities
from reorder_plugin.methods.pointer.network import EncoderOutput, PointerNetwork, averaged
from reorder_plugin.methods.pointer.saved_model import Weights, members_of
from reorder_plugin.methods.pointer.search import alternatives, beam_search, best_orders
from reorder_plugin.methods.pointer.settings import POINTER, PointerSettings
from reorder_plugin.methods.pointer.vocabulary import Vocabulary

Found = TypeVar("Found")
_BATCH_SIZE = 256


def _in_halves(run: Callable[[slice, int], list[Found]], rows: range, size: int) -> list[Found]:
    """`run` with a batch size. If the GPU is full, each half of the rows with half that size."""
    try:
        with needing_memory("for a single sentence"):
            return run(slice(rows.start, rows.stop), size)
    except DeviceMemoryError:
        if len(rows) <= 1:
            raise
    # Not inside the handler, whose traceback keeps the tensors alive.
    halves = rows[: len(rows) // 2], rows[len(rows) // 2 :]
    return [each for half in halves for each in _in_halves(run, half, max(1, size // 2))]


class TorchRunner:
    @needing_memory("to load the model")
    def __init__(
        self,
        settings: PointerSettings,
        vocabulary: Vocabulary,
        weights: Weights,
        pretrained: PretrainedEncoder | None,
        device: str | None,
        states: Path | None = None,
    ) -> None:
        """`states` is a folder that holds what the encoder has read before."""
        self._method, self._vocabulary = settings.search.method, vocabulary
        self._device = choose_device(device)
        self._pretrained = pretrained and pretrained.to(self._device)
        self._reading = pretrained and states and EncoderReading(pretrained, device, states)
        context_size = pretrained.state_size if pretrained else 0
        self.padded = self._device.type != "cpu"
        """A GPU gains from full batches. A CPU would only spend time on the padding."""
        self._members = []
        for own in members_of(weights, settings.members):
            network = PointerNetwork(vocabulary.sizes, settings.network, context_size)
            network.load_state_dict({name: torch.tensor(value) for name, value in own.items()})
            self._members.append(network.eval().to(self._device))
        self._decoder = self._members[0].decoder

    @torch.inference_mode()
    def orders(self, sentences: Sequence[Sentence]) -> list[Order]:
        def run(rows: slice, size: int) -> list[Order]:
            return self._orders(sentences[rows], size)

        return _in_halves(run, range(len(sentences)), _BATCH_SIZE)

    @torch.inference_mode()
    def ranked_orders(
        self, sentences: Sequence[Sentence], count: int, best: Sequence[Order] = ()
    ) -> list[list[ScoredOrder]]:
        """`best` is each sentence's order, if int8 code on the CPU has found that."""

        def run(rows: slice, size: int) -> list[list[ScoredOrder]]:
            return self._ranked_orders(sentences[rows], count, best[rows], size)

        return _in_halves(run, range(len(sentences)), max(1, _BATCH_SIZE // count))

    @torch.inference_mode()
    def pair_scores(self, sentences: Sequence[Sentence]) -> Iterator[tuple[int, PairProbabilities]]:
        """With each sentence's index, in no fixed sequence. Empty sentences are left out."""
        for batch, encoded in self._encode(sentences, _BATCH_SIZE):
            logits = encoded.precedence, encoded.aligned
            before, aligned = (each.cpu().double().sigmoid().numpy() for each in logits)
            for row, index in enumerate(batch):
                words = slice(len(sentences[index]))
                yield index, PairProbabilities(before[row, words, words], aligned[row, words])

    def _orders(self, sentences: Sequence[Sentence], size: int) -> list[Order]:
        orders: list[Order] = [[] for _ in sentences]
        for batch, encoded in self._encode(sentences, size):
            found = best_orders(self._decoder, encoded, self._method)
            for index, order in zip(batch, found.tolist(), strict=True):
                orders[index] = order[: len(sentences[index])]
        return orders

    def _ranked_orders(
        self, sentences: Sequence[Sentence], count: int, best: Sequence[Order], size: int
    ) -> list[list[ScoredOrder]]:
        decoder, ranked = self._decoder, [[ScoredOrder([], 0.0)] for _ in sentences]
        for batch, encoded in self._encode(sentences, size):
            if self._method == POINTER:
                orders, totals = beam_search(decoder, encoded, count)
            else:
                first = (
                    torch.tensor([best[index] for index in batch], device=self._device)
                    if best
                    else best_orders(decoder, encoded, self._method)
                )
                orders, totals = alternatives(decoder, encoded, first, count)
            for index, *beam in zip(batch, orders.tolist(), totals.tolist(), strict=True):
                ranked[index] = [
                    ScoredOrder(order[: len(sentences[index])], total)
                    for order, total in zip(*beam, strict=True)
                    if total > -math.inf
                ]
        return ranked

    def _encode(
        self, sentences: Sequence[Sentence], size: int
    ) -> Iterator[tuple[list[int], EncoderOutput]]:
        contexts = self._contexts(sentences)
        for indices, batch in sentence_batches(sentences, size, self.padded):
            rows = [torch.from_numpy(self._vocabulary.encode([each])) for each in batch]
            features = pad_sequence(rows, batch_first=True).to(self._device)
            context = pad_sequence([contexts[each] for each in indices], True) if contexts else None
            lengths = [len(each) for each in batch] if self.padded else None
            yield indices, averaged([each(features, context, lengths) for each in self._members])

    def _contexts(self, sentences: Sequence[Sentence]) -> dict[int, Tensor]:
        if self._pretrained is None:
            return {}
        split = self._pretrained.splitter.split
        pieces = {index: split(each.tokens) for index, each in enumerate(sentences) if each.tokens}
        if not self._reading:
            return dict(zip(pieces, self._pretrained.states(list(pieces.values())), strict=True))
        found = zip(pieces, self._reading.states(list(pieces.values()), keep=False), strict=True)
        return {index: torch.tensor(states, device=self._device) for index, states in found}
