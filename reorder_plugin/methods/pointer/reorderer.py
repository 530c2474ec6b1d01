"""A trained pointer network as a `Reorderer`. It imports torch only if it has to."""

import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Protocol, TypeVar

import numpy as np

from reorder_plugin.applying.model import Model, Origin
from reorder_plugin.core.arguments import checks_types
from reorder_plugin.core.errors import UsageError
from reorder_plugin.core.permutation import Order, permute
from reorder_plugin.core.reorderer import Explanation, ScoredOrder
from reorder_plugin.core.sentence import MAX_TOKENS, Sentence
from reorder_plugin.files.lines import File
from reorder_plugin.formats.text import composed
from reorder_plugin.methods.pointer.explaining import PairProbabilities
from reorder_plugin.methods.pointer.heat_map import Precedence
from reorder_plugin.methods.pointer.int8 import Int8Runner, runs_in_int8
from reorder_plugin.methods.pointer.saved_model import (
    Weights,
    fitting_weights,
    pretrained_variant,
    read_model,
    weights_file,
    write_vocabulary,
    write_weights,
)
from reorder_plugin.methods.pointer.settings import PointerSettings
from reorder_plugin.methods.pointer.vocabulary import Vocabulary
from reorder_plugin.text.record import as_sentences

if TYPE_CHECKING:
    from reorder_plugin.aligning.encoder import PretrainedEncoder

Found = TypeVar("Found")


class Runner(Protocol):
    """One network, and a way to run it."""

    def orders(self, sentences: Sequence[Sentence]) -> list[Order]: ...

    def ranked_orders(
        self, sentences: Sequence[Sentence], count: int
    ) -> list[list[ScoredOrder]]: ...

    def pair_scores(
        self, sentences: Sequence[Sentence]
    ) -> Iterator[tuple[int, PairProbabilities]]: ...


def fold_of(sentence: Sentence, folds: int) -> int:
    """Each sentence belongs to the one network that was not trained on its fold (jackknifing).

    The fold follows from the text. So a training sentence, its repeats and a new sentence all meet
    a network that has never seen them, and no command needs to be told which is which.
    """
    return zlib.crc32(str(sentence).encode(errors="surrogatepass")) % folds


class PointerReorderer(Model):
    kind, format_version, free_version = "pointer", 5, 3

    def __init__(
        self,
        settings: PointerSettings,
        vocabulary: Vocabulary,
        weights: Sequence[Weights],
        encoders: Mapping[str, "PretrainedEncoder"],
        origin: Origin,
        device: str | None = None,
        states: Path | None = None,
    ) -> None:
        """With the `weights` of each fold, and any pretrained `encoders` by their variant."""
        super().__init__(origin.adding(settings=asdict(settings)))
        self.settings, self.vocabulary, self.weights = settings, vocabulary, weights
        self.needs_trees, self.encoders = settings.needs_trees, encoders
        self.libraries = ("torch", "transformers") if encoders else ("torch",)
        self._folds = [self._runner(fold, device, states) for fold in range(len(weights))]

    @classmethod
    def load(cls, folder: File, device: str | None = None) -> "PointerReorderer":
        origin, version = cls.read_origin(folder)
        settings, vocabulary, weights = read_model(folder, origin.entries.get("settings"), version)
        encoders = {}
        if settings.pretrained.name:
            from reorder_plugin.aligning.encoder import PretrainedEncoder

            variants = {pretrained_variant(settings, fold) for fold in range(len(weights))}
            encoders = {each: PretrainedEncoder.load(Path(folder), each) for each in variants}
        with fitting_weights(weights_file(folder, settings, 0)):
            return cls(settings, vocabulary, weights, encoders, origin, device)

    @property
    def history(self) -> list[dict[str, float]]:
        """The loss and the dev scores at each check of the training, as rows of a table."""
        return list(self.origin.entries.get("history", []))

    def write_files(self, folder: Path) -> None:
        write_vocabulary(folder, self.vocabulary)
        for fold, weights in enumerate(self.weights):
            write_weights(weights_file(folder, self.settings, fold), weights)
        for variant, encoder in self.encoders.items():
            encoder.save(folder, variant)

    def _runner(self, fold: int, device: str | None, states: Path | None) -> Runner:
        model = self.settings, self.vocabulary, self.weights[fold]
        if device in (None, "cpu") and runs_in_int8(self.settings):
            return Int8Runner(*model)
        from reorder_plugin.methods.pointer.inference import TorchRunner

        encoder = self.encoders.get(pretrained_variant(self.settings, fold))
        return TorchRunner(*model, encoder, device, states)

    def orders(self, sentences: Sequence[Sentence]) -> list[Order]:
        return self._by_fold(sentences, lambda runner, chosen: runner.orders(chosen))

    def ranked_orders(self, sentences: Sequence[Sentence], count: int) -> list[list[ScoredOrder]]:
        return self._by_fold(sentences, lambda runner, chosen: runner.ranked_orders(chosen, count))

    def explanations(
        self, sentences: Sequence[Sentence], orders: Sequence[Order]
    ) -> list[Explanation]:
        found = {row: its.explanation(orders[row]) for row, its in self.pair_scores(sentences)}
        return [found[row] for row in range(len(sentences))]

    @checks_types
    def precedence(self, sentence: Sentence | str) -> Precedence:
        """The matrix of probabilities that one word comes before another.

        Args:
            sentence: One sentence. A line is tokenised as `reorder` does it.
        """
        (given,) = as_sentences([sentence], text := self.origin.text)
        if len(given) > MAX_TOKENS:
            raise UsageError(f"the sentence has over {MAX_TOKENS} tokens", "Split it.")
        if not given.tokens:
            return Precedence.of((), np.empty((0, 0)))
        seen = text.as_seen(composed(given)) if text else composed(given)
        ((_, found),) = self.pair_scores([seen])
        return Precedence.of(given.tokens, found.precedence)

    def pair_scores(self, sentences: Sequence[Sentence]) -> Iterator[tuple[int, PairProbabilities]]:
        """One batch at a time, since the matrices of a whole chunk could fill the memory."""
        folds = [fold_of(sentence, len(self._folds)) for sentence in sentences]
        for fold, runner in enumerate(self._folds):
            rows = [row for row, its in enumerate(folds) if its == fold]
            for index, found in runner.pair_scores(permute(sentences, rows)):
                yield rows[index], found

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


def recalling(reorderer: object, states: Callable[[], Path]) -> PointerReorderer | None:
    """If it has a frozen encoder, a copy that does not read again what that folder holds."""
    if not isinstance(reorderer, PointerReorderer) or not reorderer.settings.pretrained.is_frozen:
        return None
    parts = reorderer.settings, reorderer.vocabulary, reorderer.weights, reorderer.encoders
    return PointerReorderer(*parts, reorderer.origin, states=states())
