"""Tuning weights on a dev set: translate, add the candidates to a pool, and run batch MIRA."""

import logging
from collections.abc import Callable, Iterable, Sequence
from dataclasses import astuple, dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from reorder_plugin.core.errors import DataError
from reorder_plugin.core.sentence import MAX_TOKENS, Sentence
from reorder_plugin.phrasal import _native
from reorder_plugin.phrasal.bleu import bleu, count_matches, encode_sentences
from reorder_plugin.phrasal.decoder import Decoder
from reorder_plugin.phrasal.inputs import SearchInput, Source, composed_word, inputs_of, tokens_of
from reorder_plugin.phrasal.rows import Doubles, Floats, Ints, group_offsets, to_rows
from reorder_plugin.phrasal.settings import AnyWeights, SearchSettings, TuningSettings

logger = logging.getLogger(__name__)

# The reach is the sum of MIRA's steps in a round, whatever the size of the dev set.
_FIRST_REACH, _GROWTH, _LAST_REACH = 1.5, 3, 150
_COLLAPSE = 0.93  # A round with less than this share of the best BLEU is taken back.
_LEAST_GAIN = 0.05  # In BLEU.


@dataclass(frozen=True, eq=False)
class Pool:
    """Candidate translations of the dev sentences, one in each row."""

    sentences: Ints
    features: Floats
    statistics: Doubles
    scores: Floats
    """By the weights that found each."""

    @classmethod
    def join(cls, pools: Sequence["Pool"]) -> "Pool":
        columns = zip(*(vars(pool).values() for pool in pools), strict=True)
        return cls(*map(np.concatenate, columns))

    def distinct(self) -> "Pool":
        """Without repeats, and sorted by sentence."""
        # Rows that agree in one random projection are the same, and it sorts far faster.
        values = np.column_stack([self.features.round(2), self.statistics])
        marks = (values * np.random.default_rng(0).random(values.shape[1])).sum(axis=1)
        order = np.lexsort((marks, self.sentences))
        is_new = (np.diff(marks[order], prepend=np.nan) != 0) | _starts(self.sentences[order])
        return Pool(*(column[order[is_new]] for column in vars(self).values()))

    def bleu_of_best(self) -> float:
        order = np.lexsort((-self.scores, self.sentences))
        return bleu(self.statistics[order[_starts(self.sentences[order])]].sum(axis=0))


def optimise(
    translate: Callable[[Doubles], Pool], start: Doubles, settings: TuningSettings
) -> tuple[Doubles, list[float]]:
    """The weights that translated best, and the BLEU of each round. The first is of `start`."""
    return _Optimiser(start, settings).climb(translate, settings.patience)


class _Optimiser:
    """Batch MIRA, whose reach grows with its pool.

    The candidates of a long sentence differ in a few words only. So the first lists say little
    about distant weights, and MIRA left to itself leaps to ones that it takes many rounds to leave.
    """

    def __init__(self, start: Doubles, settings: TuningSettings) -> None:
        self._settings, self._random = settings, np.random.default_rng(settings.seed)
        self._weights, self._reach = start, _FIRST_REACH
        self._pools: list[Pool] = []

    def climb(
        self, translate: Callable[[Doubles], Pool], patience: int, name: str = "round"
    ) -> tuple[Doubles, list[float]]:
        """Go on from where the last climb ended, with its pool."""
        tried, history = [], []
        while True:
            tried.append(self._weights)
            self._pools.append(translate(self._weights))
            history.append(self._pools[-1].bleu_of_best())
            logger.info("tuning %s %d: dev BLEU %.2f", name, len(history) - 1, history[-1])
            best = tried[int(np.argmax(history))]
            if history[-1] < _COLLAPSE * max(history):
                self._weights = best  # The bad translations stay in the pool, as a warning.
            elif len(history) > 1:
                self._reach = min(_GROWTH * self._reach, _LAST_REACH)
            if len(history) > self._settings.rounds or _has_converged(history, patience):
                return best, history
            self._step()

    def _step(self) -> None:
        (pool,) = self._pools = [Pool.join(self._pools).distinct()]
        count, epochs = int(pool.sentences[-1]) + 1, self._settings.epochs
        visits = to_rows(self._random.permutation(count).tolist() for _ in range(epochs))
        candidates = pool.statistics, group_offsets(pool.sentences, count)
        step = min(self._settings.max_step, self._reach / (count * epochs))
        found = _native.batch_mira(pool.features, candidates, visits, self._weights.tolist(), step)
        self._weights = np.array(found)


def _has_converged(history: Sequence[float], patience: int) -> bool:
    """Whether the last `patience` rounds together have gained next to nothing."""
    return len(history) > patience and max(history) < max(history[:-patience]) + _LEAST_GAIN


def _starts(sentences: Ints) -> NDArray[np.bool_]:
    return np.diff(sentences, prepend=-1) != 0


@dataclass(frozen=True)
class Tuned:
    weights: AnyWeights
    history: tuple[float, ...]
    """Dev BLEU with the full search, at its start and after each round."""

    @property
    def bleu(self) -> float:
        return max(self.history)


class DevSet:
    """Sources and references for one decoder. Pairs with an overlong side are left out."""

    def __init__(
        self,
        decoder: Decoder,
        sources: Iterable[Source],
        references: Iterable[Sentence | str],
        search: SearchSettings,
    ) -> None:
        self.decoder, self.search = decoder, search
        self.inputs: list[SearchInput] = []
        self.references: list[Sentence | str] = []
        sentences = []
        for source, reference in zip(sources, references, strict=True):
            inputs = inputs_of(source, search.lattice_scoring)
            too_long = not inputs[0].edges and len(inputs[0].tokens) > MAX_TOKENS
            if not too_long and len(tokens_of(reference)) <= MAX_TOKENS:
                sentences += [len(self.references)] * len(inputs)
                self.inputs += map(_composed, inputs)
                self.references.append(reference)
        if not any(map(tokens_of, self.references)):
            raise DataError("the dev set has no usable pair", "Give a few hundred sentence pairs.")
        self.sentences = np.array(sentences, np.int32)

    def translate(
        self, weights: AnyWeights, nbest: int, jobs: int, search: SearchSettings | None = None
    ) -> Pool:
        """The inputs of one sentence share its `nbest` places."""
        count = max(1, nbest * len(self.references) // len(self.inputs))
        found = self.decoder.search(self.inputs, weights, search or self.search, count, jobs)
        sentences = self.sentences[found.inputs]
        references = encode_sentences(self.references, found.vocabulary)
        statistics = count_matches(found.words, references, sentences)
        return Pool(sentences, found.features, statistics, found.scores)


def tune(
    decoder: Decoder,
    sources: Iterable[Source],
    references: Iterable[Sentence | str],
    search: SearchSettings,
    settings: TuningSettings | None = None,
    *,
    start: AnyWeights | None = None,
    jobs: int = 1,
) -> Tuned:
    """The weights that translate `sources` best.

    Most of the way from `start` is gone with a narrow search, which takes a quarter of the time.
    """
    settings = settings or TuningSettings()
    dev = DevSet(decoder, sources, references, search)
    weights_type = decoder.weights_type
    optimiser = _Optimiser(np.array(astuple(start or weights_type())), settings)

    def translate(search: SearchSettings, vector: Doubles) -> Pool:
        return dev.translate(weights_type(*vector.tolist()), settings.nbest, jobs, search)

    if settings.rounds and (narrow := decoder.narrowed(search)):
        optimiser.climb(partial(translate, narrow), settings.patience + 1, "warm-up")
    best, history = optimiser.climb(partial(translate, search), settings.patience)
    return Tuned(weights_type(*best.tolist()), tuple(history))


def _composed(each: SearchInput) -> SearchInput:
    """Words that pass through must be able to match the reference."""
    tokens = [composed_word(token) for token in each.tokens]
    return SearchInput(tokens, each.log_probability, each.edges, each.swaps)
