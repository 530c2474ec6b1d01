"""Translating one input from each of several systems, and taking the best score (Genzel 2010)."""

from collections.abc import Iterable, Sequence
from dataclasses import astuple

import numpy as np

from reorder_plugin.core.sentence import Sentence
from reorder_plugin.phrasal.decoder import Decoder
from reorder_plugin.phrasal.inputs import Source
from reorder_plugin.phrasal.rows import Doubles
from reorder_plugin.phrasal.settings import (
    FEATURES,
    AnyWeights,
    SearchSettings,
    TuningSettings,
    Weights,
)
from reorder_plugin.phrasal.tuning import DevSet, Pool, optimise

WIDTH = len(FEATURES) + 1
"""Each system has a weight for each feature, and then a bias."""
_NEVER_CHOSEN = -1e9

Member = tuple[Decoder, Iterable[Source], SearchSettings]
"""A system, with its own inputs for the same sentences."""


def choose_input(members: Sequence[Member], weights: Doubles, jobs: int) -> list[str]:
    """For each sentence, the translation with the best score in any system."""
    columns = []
    for (decoder, sources, search), (*own, bias) in zip(members, weights.tolist(), strict=True):
        found = decoder.nbest(sources, Weights(*own), search, 1, jobs)
        columns.append([(best.score + bias, best.text) for (best,) in found])
    return [max(row, key=lambda scored: scored[0])[1] for row in zip(*columns, strict=True)]


def tune_inputs(
    members: Sequence[Member],
    own_weights: Sequence[AnyWeights],
    references: Sequence[Sentence | str],
    settings: TuningSettings,
    jobs: int,
) -> tuple[Doubles, float]:
    """The weights, `[systems, WIDTH]`, and their dev BLEU. It is at least the best system's.

    Weights that were tuned apart give scores that cannot be compared. So the systems start from
    their mean, and MIRA learns one shared part and each system's difference from it.
    """
    devs = [DevSet(decoder, sources, references, search) for decoder, sources, search in members]

    def translate(vector: Doubles) -> Pool:
        nbest = max(1, settings.nbest // len(devs))
        pools = [
            _as_one_of(dev.translate(Weights(*own), nbest, jobs), bias, index, len(devs))
            for index, (dev, (*own, bias)) in enumerate(
                zip(devs, _unfold(vector).tolist(), strict=True)
            )
        ]
        return Pool.join(pools)

    apart = np.array([(*astuple(weights), 0.0) for weights in own_weights])
    start = np.concatenate([apart.mean(axis=0), np.zeros(apart.size)])
    vector, history = optimise(translate, start, settings)
    alone = [d.translate(w, 1, jobs).bleu_of_best() for d, w in zip(devs, own_weights, strict=True)]
    if max(history) >= max(alone):
        return _unfold(vector), max(history)
    apart[np.arange(len(devs)) != np.argmax(alone), -1] = _NEVER_CHOSEN
    return apart, max(alone)


def _unfold(vector: Doubles) -> Doubles:
    return vector[:WIDTH] + vector[WIDTH:].reshape(-1, WIDTH)


def _as_one_of(pool: Pool, bias: float, index: int, count: int) -> Pool:
    features = np.zeros((len(pool.scores), 1 + count, WIDTH), np.float32)
    features[:, [0, 1 + index]] = np.pad(pool.features, [(0, 0), (0, 1)], constant_values=1)[
        :, None
    ]
    flat = features.reshape(len(features), -1)
    return Pool(pool.sentences, flat, pool.statistics, pool.scores + np.float32(bias))
