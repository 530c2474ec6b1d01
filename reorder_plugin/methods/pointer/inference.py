"""Running one network, or one ensemble, with torch, on any device."""

import math
from collections.abc import Iterator, Sequence

import torch

from reorder_plugin.core.permutation import Order
from reorder_plugin.core.reorderer import ScoredOrder
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.methods.pointer.batching import sentence_batches
from reorder_plugin.methods.pointer.devices import choose_device
from reorder_plugin.methods.pointer.ensemble import Ensemble
from reorder_plugin.methods.pointer.network import PointerNetwork, Reading
from reorder_plugin.methods.pointer.pretrained import PretrainedEncoder
from reorder_plugin.methods.pointer.ranking import alternatives, best_orders
from reorder_plugin.methods.pointer.saved_model import Weights
from reorder_plugin.methods.pointer.search import beam_search
from reorder_plugin.methods.pointer.settings import POINTER, PointerSettings
from reorder_plugin.methods.pointer.vocabulary import Vocabulary

_BATCH_SIZE = 256


class TorchRunner:
    def __init__(
        self,
        settings: PointerSettings,
        vocabulary: Vocabulary,
        weights: Weights,
        pretrained: PretrainedEncoder | None,
        device: str | None,
    ) -> None:
        self._method, self._vocabulary = settings.search.method, vocabulary
        self._device = choose_device(device)
        self._pretrained = pretrained and pretrained.to(self._device)
        context_size = pretrained.state_size if pretrained else 0
        members = [
            PointerNetwork(vocabulary.sizes, settings.network, context_size)
            for _ in range(settings.members)
        ]
        network = Ensemble(members) if len(members) > 1 else members[0]
        network.load_state_dict({name: torch.tensor(value) for name, value in weights.items()})
        self._network, self._decoder = network.eval().to(self._device), members[0].decoder

    @torch.inference_mode()
    def orders(self, sentences: Sequence[Sentence]) -> list[Order]:
        orders: dict[int, Order] = {}
        for batch, reading in self._readings(sentences, _BATCH_SIZE):
            found = best_orders(self._decoder, reading, self._method)
            orders.update(zip(batch, found.tolist(), strict=True))
        return [orders.get(index, []) for index in range(len(sentences))]

    @torch.inference_mode()
    def ranked_orders(
        self, sentences: Sequence[Sentence], count: int, best: Sequence[Order] | None = None
    ) -> list[list[ScoredOrder]]:
        """`best` is each sentence's order, if that was found elsewhere."""
        decoder, ranked = self._decoder, [[ScoredOrder([], 0.0)] for _ in sentences]
        for batch, reading in self._readings(sentences, max(1, _BATCH_SIZE // count)):
            if self._method == POINTER:
                orders, totals = beam_search(decoder, reading, count)
            else:
                first = (
                    torch.tensor([best[index] for index in batch], device=self._device)
                    if best
                    else best_orders(decoder, reading, self._method)
                )
                orders, totals = alternatives(decoder, reading, first, count)
            for index, *beam in zip(batch, orders.tolist(), totals.tolist(), strict=True):
                found = map(ScoredOrder, *beam)
                ranked[index] = [each for each in found if each.log_probability > -math.inf]
        return ranked

    def _readings(
        self, sentences: Sequence[Sentence], size: int
    ) -> Iterator[tuple[list[int], Reading]]:
        contexts = self._contexts(sentences)
        for indices, batch in sentence_batches(sentences, size):
            features = torch.from_numpy(self._vocabulary.encode(batch)).to(self._device)
            context = torch.stack([contexts[index] for index in indices]) if contexts else None
            yield indices, self._network(features, context)

    def _contexts(self, sentences: Sequence[Sentence]) -> dict[int, torch.Tensor]:
        if self._pretrained is None:
            return {}
        split = self._pretrained.splitter.split
        pieces = {index: split(each.tokens) for index, each in enumerate(sentences) if each.tokens}
        return dict(zip(pieces, self._pretrained.states(list(pieces.values())), strict=True))
