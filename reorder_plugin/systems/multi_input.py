"""Translating several reordered inputs at once, each with its own weights (Genzel 2010)."""

from collections.abc import Sequence
from dataclasses import astuple

import numpy as np

from reorder_plugin.core.sentence import Sentence
from reorder_plugin.phrasal.mira import Pool, optimise
from reorder_plugin.phrasal.rows import Doubles
from reorder_plugin.phrasal.settings import FEATURES, TuningSettings, Weights
from reorder_plugin.phrasal.tuning import DevSet
from reorder_plugin.systems.system import PhrasalSystem

WIDTH = len(FEATURES) + 1
"""Each system has a weight for each feature, and then a bias."""
_NEVER_CHOSEN = -1e9


def choose(
    systems: Sequence[PhrasalSystem], weights: Doubles, batch: list[Sentence | str], jobs: int
) -> list[str]:
    """For each sentence, the translation with the best score in any system."""
    columns = []
    for system, (*own, bias) in zip(systems, weights.tolist(), strict=True):
        sources = system.preordering.sources(batch, system.settings)
        found = system.decoder.nbest(sources, Weights(*own), system.settings.search, 1, jobs)
        columns.append([(best.score + bias, best.text) for (best,) in found])
    return [max(row, key=lambda scored: scored[0])[1] for row in zip(*columns, strict=True)]


def tune(
    systems: Sequence[PhrasalSystem],
    sources: list[Sentence],
    references: list[Sentence],
    settings: TuningSettings,
    jobs: int,
) -> tuple[Doubles, float]:
    """The weights, `[systems, WIDTH]`, and their dev BLEU. It is at least the best system's.

    Weights that were tuned apart give scores that cannot be compared. So the systems start from
    their mean, and MIRA learns one shared part and each system's difference from it.
    """
    devs = [
        DevSet(s.decoder, s.preordering.sources(sources, s.settings), references, s.settings.search)
        for s in systems
    ]

    def translate(vector: Doubles) -> Pool:
        nbest = max(1, settings.nbest // len(devs))
        pools = [
            _as_one_of(dev.translate(Weights(*own), nbest, jobs), bias, index, len(devs))
            for index, (dev, (*own, bias)) in enumerate(
                zip(devs, _unfold(vector).tolist(), strict=True)
            )
        ]
        return Pool.join(pools)

    apart = np.array([(*astuple(system.weights), 0.0) for system in systems])
    start = np.concatenate([apart.mean(axis=0), np.zeros(apart.size)])
    vector, history = optimise(translate, start, settings)
    alone = [
        d.translate(s.weights, 1, jobs).bleu_of_best() for d, s in zip(devs, systems, strict=True)
    ]
    if max(history) >= max(alone):
        return _unfold(vector), max(history)
    apart[np.arange(len(systems)) != np.argmax(alone), -1] = _NEVER_CHOSEN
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
