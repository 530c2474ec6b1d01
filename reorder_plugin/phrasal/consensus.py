"""Choosing the translation that the other systems agree with most (Macherey and Och 2007)."""

from collections.abc import Sequence

import numpy as np

from reorder_plugin.core.sentence import Sentence
from reorder_plugin.phrasal.bleu import bleu_statistics, sentence_bleu
from reorder_plugin.phrasal.rows import Doubles
from reorder_plugin.phrasal.settings import TuningSettings
from reorder_plugin.phrasal.tuning import Pool, optimise

Outputs = Sequence[Sequence[str]]
"""The translations of the same sentences, by each system."""


def select_consensus(outputs: Outputs, weights: Sequence[float] | None = None) -> list[str]:
    """For each sentence, the translation with the highest weighted BLEU against all of them."""
    votes = np.ones(len(outputs)) if weights is None else np.array(weights)
    winners = (_agreement(outputs) @ votes).argmax(axis=0)
    return [outputs[winner][sentence] for sentence, winner in enumerate(winners)]


def tune_consensus(
    outputs: Outputs, references: Sequence[Sentence | str], settings: TuningSettings
) -> tuple[Doubles, float]:
    """Each system's weight, and the dev BLEU. It is at least that of the best system."""
    features = _agreement(outputs).reshape(-1, len(outputs))
    sentences = np.tile(np.arange(len(references), dtype=np.int32), len(outputs))
    statistics = np.concatenate([bleu_statistics(output, references) for output in outputs])

    def select(weights: Doubles) -> Pool:
        scores = (features @ weights).astype(np.float32)
        return Pool(sentences, features.astype(np.float32), statistics, scores)

    tuned, _ = optimise(select, np.ones(len(outputs)), settings)
    best = max([tuned, *np.eye(len(outputs))], key=lambda weights: select(weights).bleu_of_best())
    return best, select(best).bleu_of_best()


def _agreement(outputs: Outputs) -> Doubles:
    """`[candidate's system, sentence, reference's system]`."""
    rows = [[sentence_bleu(bleu_statistics(a, b)) for b in outputs] for a in outputs]
    return np.array(rows).transpose(0, 2, 1)
