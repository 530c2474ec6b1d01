"""Whether a difference in BLEU is more than chance: the test set's, the seeds', or a long table's.

sacrebleu's own paired test takes one run of each system, and so mistakes a lucky seed for a gain.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy import special

from reorder_plugin.phrasal.bleu import bleu_of_each
from reorder_plugin.phrasal.rows import Doubles

Counts = NDArray[np.float64]
"""A metric's counts, on the last axis. BLEU has ten."""

_RESAMPLES = 1000
_CONFIDENCE = 0.95
_NORMAL_95 = 1.96


def mean_bleu(runs: Counts) -> float:
    """Of `[seeds, sentences, counts]`."""
    return float(bleu_of_each(runs.sum(axis=1)).mean())


@dataclass(frozen=True, eq=False)
class Resampled:
    """A system's score with each seed. Test sets of one size get the same resamples."""

    whole: Doubles
    """`[seeds]`."""
    resamples: Doubles
    """`[seeds, resamples]`."""

    @classmethod
    def of(cls, runs: Counts, metric: Callable[[Counts], Doubles] = bleu_of_each) -> "Resampled":
        """From `[seeds, sentences, counts]`."""
        return cls(metric(runs.sum(axis=1)), metric(_draws(runs.shape[1]) @ runs))


@lru_cache(maxsize=2)
def _draws(sentences: int) -> Doubles:
    """How often each resample holds each sentence."""
    random = np.random.default_rng(1)
    return random.multinomial(sentences, [1 / sentences] * sentences, _RESAMPLES).astype(float)


@dataclass(frozen=True)
class Bootstrap:
    interval: tuple[float, float]
    """At 95 per cent, for this system's BLEU by itself."""
    gain: float
    gain_interval: tuple[float, float]
    """It holds at 95 per cent for all the `comparisons` together, and so does the p-value."""
    p_value: float
    comparisons: int


def paired_bootstrap(system: Resampled, baseline: Resampled, comparisons: int = 1) -> Bootstrap:
    """The gain in the mean over seeds, as one of several `comparisons` with the baseline."""
    mean, ours = float(system.whole.mean()), system.resamples.mean(axis=0)
    error, freedom = _standard_error(ours, system)
    own = critical_value(1, freedom) * error
    gain = mean - float(baseline.whole.mean())
    # Against its own runs, a system's seeds cancel out.
    sampled = () if np.array_equal(system.resamples, baseline.resamples) else (system, baseline)
    error, freedom = _standard_error(ours - baseline.resamples.mean(axis=0), *sampled)
    margin = critical_value(comparisons, freedom) * error
    alone = 2 * float(special.stdtr(freedom, -abs(gain) / error)) if error else float(not gain)
    p_value = 1 - (1 - alone) ** comparisons
    return Bootstrap(
        (mean - own, mean + own), gain, (gain - margin, gain + margin), p_value, comparisons
    )


def critical_value(comparisons: int, freedom: float = math.inf) -> float:
    """Student's t for intervals that all hold together, by Šidák's correction."""
    return float(special.stdtrit(freedom, (1 + _CONFIDENCE ** (1 / comparisons)) / 2))


def _standard_error(resamples: Doubles, *systems: Resampled) -> tuple[float, float]:
    """Over sentences and seeds, with Satterthwaite's degrees of freedom.

    To resample three seeds would understate their spread, so it is added as a variance. Seeds also
    differ by which sentences they happen to get right, and the resamples hold that part already.
    """
    between = counted = doubt = 0.0
    for system in systems:
        if (seeds := len(system.whole)) > 1:
            of_mean = system.whole.var(ddof=1) / seeds
            between += of_mean
            counted += (system.resamples - system.whole[:, None]).var(axis=0, ddof=1).mean() / seeds
            doubt += of_mean**2 / (seeds - 1)
    variance = float(resamples.var() + max(0, between - counted))
    return math.sqrt(variance), max(1, float(variance**2 / doubt)) if doubt else math.inf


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
