"""Tuning weights on a dev set: translate, add the candidates to a pool, and run batch MIRA."""

import logging
from collections.abc import Callable, Iterable, Sequence
from dataclasses import astuple, dataclass

import numpy as np
from numpy.typing import NDArray

from reorder_plugin.core.errors import DataError
from reorder_plugin.core.sentence import MAX_TOKENS, Sentence
from reorder_plugin.phrasal import _native
from reorder_plugin.phrasal.bleu import bleu, count_matches, encode_sentences
from reorder_plugin.phrasal.decoder import Decoder
from reorder_plugin.phrasal.inputs import Input, Source, composed_word, inputs_of, tokens_of
from reorder_plugin.phrasal.rows import Doubles, Floats, Ints, group_offsets, to_rows
from reorder_plugin.phrasal.settings import SearchSettings, TuningSettings, Weights

logger = logging.getLogger(__name__)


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
    random = np.random.default_rng(settings.seed)
    tried, history = [start], []
    pools: list[Pool] = []
    while True:
        pools.append(translate(tried[-1]))
        history.append(pools[-1].bleu_of_best())
        logger.info("tuning round %d: dev BLEU %.2f", len(history) - 1, history[-1])
        if len(history) > settings.rounds:
            return tried[int(np.argmax(history))], history
        pools = [Pool.join(pools).distinct()]
        tried.append(_batch_mira(pools[0], tried[-1], settings, random))


def _batch_mira(
    pool: Pool, weights: Doubles, settings: TuningSettings, random: "np.random.Generator"
) -> Doubles:
    count = int(pool.sentences[-1]) + 1
    visits = to_rows(random.permutation(count).tolist() for _ in range(settings.epochs))
    candidates = pool.statistics, group_offsets(pool.sentences, count)
    return np.array(
        _native.batch_mira(pool.features, candidates, visits, weights.tolist(), settings.max_step)
    )


def _starts(sentences: Ints) -> NDArray[np.bool_]:
    return np.diff(sentences, prepend=-1) != 0


@dataclass(frozen=True)
class Tuned:
    weights: Weights
    history: tuple[float, ...]
    """Dev BLEU at the start, and after each round."""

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
        self.inputs: list[Input] = []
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

    def translate(self, weights: Weights, nbest: int, jobs: int) -> Pool:
        """The inputs of one sentence share its `nbest` places."""
        count = max(1, nbest * len(self.references) // len(self.inputs))
        found = self.decoder.search(self.inputs, weights, self.search, count, jobs)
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
    start: Weights | None = None,
    jobs: int = 1,
) -> Tuned:
    """The weights that translate `sources` best, among `start` and those of each round."""
    settings = settings or TuningSettings()
    dev = DevSet(decoder, sources, references, search)

    def translate(vector: Doubles) -> Pool:
        return dev.translate(Weights(*vector.tolist()), settings.nbest, jobs)

    best, history = optimise(translate, np.array(astuple(start or Weights())), settings)
    return Tuned(Weights(*best.tolist()), tuple(history))


def _composed(each: Input) -> Input:
    """Words that pass through must be able to match the reference."""
    tokens = [composed_word(token) for token in each.tokens]
    return Input(tokens, each.log_probability, each.edges, each.swaps)
