"""Whether a difference in BLEU is more than chance.

sacrebleu's own paired test takes one run of each system, and these average over seeds.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from reorder_plugin.phrasal.bleu import bleu_of_each

Counts = NDArray[np.float64]
"""BLEU's ten counts, on the last axis."""

_RESAMPLES = 1000
_NORMAL_95 = 1.96


def mean_bleu(runs: Counts) -> float:
    """Of `[seeds, sentences, counts]`."""
    return float(bleu_of_each(runs.sum(axis=1)).mean())


@dataclass(frozen=True)
class Bootstrap:
    interval: tuple[float, float]
    gain: float
    gain_interval: tuple[float, float]
    p_value: float


def paired_bootstrap(system: Counts, baseline: Counts) -> Bootstrap:
    """95 per cent intervals of the mean over seeds, from `[seeds, sentences, counts]` of each."""
    sentences = system.shape[1]
    draws = np.random.default_rng(1).multinomial(sentences, [1 / sentences] * sentences, _RESAMPLES)
    ours, theirs = (bleu_of_each(draws @ runs).mean(axis=0) for runs in (system, baseline))
    gain, gains = mean_bleu(system) - mean_bleu(baseline), ours - theirs
    as_large = np.count_nonzero(abs(gains - gains.mean()) >= abs(gain))
    return Bootstrap(
        _interval(ours), gain, _interval(gains), (int(as_large) + 1) / (_RESAMPLES + 1)
    )


@dataclass(frozen=True)
class SignTest:
    wins: int
    losses: int
    ties: int
    interval: tuple[float, float] | None
    """At 95 per cent, for the percentage of wins among the sentences that are not tied."""
    p_value: float


def sign_test(system: Counts, baseline: Counts) -> SignTest:
    """Collins et al. (2005): a sentence wins if it raises the BLEU of the baseline's output."""
    total = baseline.sum(axis=0)
    scores = bleu_of_each(np.vstack([total, total - baseline + system]))
    change = np.round(scores[1:] - scores[0], 10)
    return sign_test_of(*(int(np.count_nonzero(np.sign(change) == sign)) for sign in (1, -1, 0)))


def sign_test_of(wins: int, losses: int, ties: int) -> SignTest:
    if not (decided := wins + losses):
        return SignTest(wins, losses, ties, None, 1.0)
    share = wins / decided
    margin = _NORMAL_95 * math.sqrt(share * (1 - share) / decided)
    tail = sum(math.comb(decided, count) for count in range(min(wins, losses) + 1)) / 2**decided
    interval = 100 * max(0, share - margin), 100 * min(1, share + margin)
    return SignTest(wins, losses, ties, interval, min(1.0, 2 * tail))


def _interval(samples: NDArray[np.float64]) -> tuple[float, float]:
    low, high = np.percentile(samples, [2.5, 97.5])
    return float(low), float(high)
