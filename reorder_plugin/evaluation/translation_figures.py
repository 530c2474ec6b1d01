"""A system's translation figures: over its seeds, against the baseline, and broken down."""

from dataclasses import asdict, dataclass
from pathlib import Path
from statistics import fmean, stdev
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reorder_plugin.evaluation.cache import Cache
from reorder_plugin.evaluation.corpus import SharedCorpus
from reorder_plugin.evaluation.orders import Orders
from reorder_plugin.evaluation.runs import Run
from reorder_plugin.evaluation.significance import Counts, mean_bleu, paired_bootstrap, sign_test
from reorder_plugin.evaluation.translation_scores import METRICS, bleu_counts, translation_scores
from reorder_plugin.formats.lines import read_lines
from reorder_plugin.formats.orders import read_orders
from reorder_plugin.formats.sentences import read_sentences


@dataclass(frozen=True)
class Translated:
    orders: Orders
    by_seed: dict[int, Run]
    by_distortion_limit: dict[int, Run]


class Judge:
    def __init__(self, corpus: SharedCorpus, tokenize: str, cache: Cache) -> None:
        self._reference_file, self._tokenize, self._cache = corpus.targets["test"], tokenize, cache
        self.references = [str(each) for each in read_sentences(self._reference_file)]
        self._length_groups = _length_groups(np.array([len(s) for s in corpus.sentences("test")]))

    def figures(self, system: Translated, baseline: Translated) -> dict[str, Any]:
        """The plain scores are those of the median seed, so that they match one file."""
        seeds = [self._scores(seed, run) for seed, run in system.by_seed.items()]
        ours, theirs = (self._counts(*each.by_seed.values()) for each in (system, baseline))
        median, their_median = _median_run(ours), _median_run(theirs)
        changed = np.array(
            [order != sorted(order) for order in read_orders(system.orders.files["test"])]
        )
        signatures = [scores.pop("signatures") for scores in seeds][0]
        names = [name for name in (*METRICS, "decoding_seconds", "dev_bleu") if name in seeds[0]]
        columns = {name: [scores[name] for scores in seeds] for name in names}
        return {
            **seeds[median],
            "seeds": seeds,
            "mean": {name: fmean(values) for name, values in columns.items()},
            "deviation": {
                name: stdev(values) if len(values) > 1 else None for name, values in columns.items()
            },
            "signatures": signatures,
            "bootstrap": asdict(paired_bootstrap(ours, theirs)),
            "sign_test": asdict(sign_test(ours[median], theirs[their_median])),
            "by_length": {
                name: _on(group, ours, theirs) for name, group in self._length_groups.items()
            },
            "on_changed": _on(changed, ours, theirs) if changed.any() else None,
            "by_distortion_limit": {
                str(limit): {"bleu": mean_bleu(self._counts(run)), "decoding_seconds": run.seconds}
                for limit, run in system.by_distortion_limit.items()
            },
        }

    def _scores(self, seed: int, run: Run) -> dict[str, Any]:
        scores = self._cached("scores", translation_scores, run.hypotheses)
        on_dev = {} if run.dev_bleu is None else {"dev_bleu": run.dev_bleu}
        return {"seed": seed, **scores, "decoding_seconds": run.seconds, **on_dev}

    def _counts(self, *runs: Run) -> Counts:
        return np.array(
            [self._cached("counts", bleu_counts, run.hypotheses) for run in runs], float
        )

    def _cached(self, step: str, measure: Any, hypotheses: Path) -> Any:
        def compute() -> Any:
            return measure(list(read_lines(hypotheses)), self.references, self._tokenize)

        return self._cache.value(step, [hypotheses, self._reference_file, self._tokenize], compute)


def _median_run(runs: Counts) -> int:
    return int(
        np.argsort([mean_bleu(run[None]) for run in runs], kind="stable")[(len(runs) - 1) // 2]
    )


def _on(chosen: NDArray[np.bool_], system: Counts, baseline: Counts) -> dict[str, float]:
    return {
        "sentences": int(chosen.sum()),
        "bleu": mean_bleu(system[:, chosen]),
        "baseline_bleu": mean_bleu(baseline[:, chosen]),
    }


def _length_groups(lengths: NDArray[np.int64]) -> dict[str, NDArray[np.bool_]]:
    """Up to four groups of about equal size, by the number of source tokens."""
    limits = np.unique(np.percentile(lengths, [25, 50, 75, 100], method="lower"))
    groups = (np.searchsorted(limits, lengths) == index for index in range(len(limits)))
    return {_range(lengths[group].min(), lengths[group].max()): group for group in groups}


def _range(first: int, last: int) -> str:
    return str(first) if first == last else f"{first}–{last}"
