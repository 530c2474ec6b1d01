"""A small network in native int8 code, with no torch."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import compress, islice
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from reorder_plugin.core.permutation import Order, permute
from reorder_plugin.core.reorderer import ScoredOrder
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.formats.pieces import runs_of
from reorder_plugin.methods.pointer import _int8
from reorder_plugin.methods.pointer.explaining import PairProbabilities
from reorder_plugin.methods.pointer.saved_model import Weights
from reorder_plugin.methods.pointer.settings import BTG, NEIGHBOUR_WEIGHT, POINTER, PointerSettings
from reorder_plugin.methods.pointer.vocabulary import Vocabulary

if TYPE_CHECKING:
    from reorder_plugin.methods.pointer.inference import TorchRunner

_BATCH_TOKENS = 40_000  # A token that repeats within a batch is multiplied only once.


def runs_in_int8(settings: PointerSettings) -> bool:
    return settings.search.int8 and not settings.pretrained.name and bool(_int8.instruction_sets())


class Int8Runner:
    def __init__(
        self,
        settings: PointerSettings,
        vocabulary: Vocabulary,
        weights: Weights,
        instruction_set: str | None = None,
    ) -> None:
        self._model, self._vocabulary = (settings, vocabulary, weights), vocabulary
        indices = range(len(vocabulary.sizes))
        tables = [weights[f"encoder.embeddings.{index}.weight"] for index in indices]
        if [len(table) for table in tables] != vocabulary.sizes:
            raise ValueError("the weights do not fit the vocabulary")
        self._native = _int8.Network(
            instruction_set or _int8.instruction_sets()[0],
            dict(weights),
            len(tables),
            settings.network.encoder_layers,
            settings.search.method != POINTER,
            settings.search.method != BTG,
            NEIGHBOUR_WEIGHT,
        )

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Int8Runner, self._model

    def orders(self, sentences: Sequence[Sentence]) -> list[Order]:
        lengths = [len(each.tokens) for each in sentences]
        by_length = sorted(compress(range(len(lengths)), lengths), key=lengths.__getitem__)
        orders: list[Order] = [[] for _ in sentences]
        for batch in filter(None, runs_of(by_length, _BATCH_TOKENS, lengths.__getitem__)):
            features = self._vocabulary.encode(permute(sentences, batch))
            found: NDArray[np.int32] = np.empty(len(features), np.int32)
            self._native.reorder(features, permute(lengths, batch), found)
            words = iter(found.tolist())
            for index in batch:
                orders[index] = list(islice(words, lengths[index]))
        return orders

    def ranked_orders(self, sentences: Sequence[Sentence], count: int) -> list[list[ScoredOrder]]:
        return self._with_decoder.ranked_orders(sentences, count, self.orders(sentences))

    def pair_scores(self, sentences: Sequence[Sentence]) -> Iterator[tuple[int, PairProbabilities]]:
        return self._with_decoder.pair_scores(sentences)

    @cached_property
    def _with_decoder(self) -> "TorchRunner":
        from reorder_plugin.methods.pointer.inference import TorchRunner

        return TorchRunner(*self._model, pretrained=None, device="cpu")
