"""A trained pointer network as a `Reorderer`. It imports torch only if it has to."""

import zlib
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Protocol, TypeVar

from reorder_plugin.core.permutation import Order
from reorder_plugin.core.reorderer import ScoredOrder
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.files.lines import File
from reorder_plugin.methods.pointer.int8 import Int8Runner, runs_in_int8
from reorder_plugin.methods.pointer.saved_model import (
    fitting_weights,
    pretrained_variant,
    read_model,
    weights_file,
)

if TYPE_CHECKING:
    from reorder_plugin.methods.pointer.pretrained import PretrainedEncoder

Found = TypeVar("Found")


class Runner(Protocol):
    """One network, and a way to run it."""

    def orders(self, sentences: Sequence[Sentence]) -> list[Order]: ...

    def ranked_orders(
        self, sentences: Sequence[Sentence], count: int
    ) -> list[list[ScoredOrder]]: ...


def fold_of(sentence: Sentence, folds: int) -> int:
    """Each sentence belongs to the one network that was not trained on its fold (jackknifing).

    The fold follows from the text. So a training sentence, its repeats and a new sentence all meet
    a network that has never seen them, and no command needs to be told which is which.
    """
    return zlib.crc32(str(sentence).encode(errors="surrogatepass")) % folds


class PointerReorderer:
    def __init__(self, folds: Sequence[Runner], needs_trees: bool) -> None:
        self._folds, self.needs_trees = folds, needs_trees

    @classmethod
    def load(cls, folder: File, device: str | None = None) -> "PointerReorderer":
        settings, vocabulary, folds = read_model(folder)
        runners: list[Runner] = []

        @cache
        def pretrained(variant: str) -> "PretrainedEncoder | None":
            from reorder_plugin.methods.pointer.pretrained import PretrainedEncoder

            name = settings.pretrained.name
            return PretrainedEncoder.load(Path(folder), variant) if name else None

        for fold, weights in enumerate(folds):
            with fitting_weights(weights_file(folder, settings, fold)):
                if device in (None, "cpu") and runs_in_int8(settings):
                    runners.append(Int8Runner(settings, vocabulary, weights))
                else:
                    from reorder_plugin.methods.pointer.inference import TorchRunner

                    encoder = pretrained(pretrained_variant(settings, fold))
                    runners.append(TorchRunner(settings, vocabulary, weights, encoder, device))
        return cls(runners, settings.needs_trees)

    def orders(self, sentences: Sequence[Sentence]) -> list[Order]:
        return self._by_fold(sentences, lambda runner, chosen: runner.orders(chosen))

    def ranked_orders(self, sentences: Sequence[Sentence], count: int) -> list[list[ScoredOrder]]:
        return self._by_fold(sentences, lambda runner, chosen: runner.ranked_orders(chosen, count))

    def _by_fold(
        self,
        sentences: Sequence[Sentence],
        run: Callable[[Runner, Sequence[Sentence]], list[Found]],
    ) -> list[Found]:
        if len(self._folds) == 1:
            return run(self._folds[0], sentences)
        folds = [fold_of(sentence, len(self._folds)) for sentence in sentences]
        found = [
            iter(run(runner, [s for s, its in zip(sentences, folds, strict=True) if its == fold]))
            for fold, runner in enumerate(self._folds)
        ]
        return [next(found[fold]) for fold in folds]
