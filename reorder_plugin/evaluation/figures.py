"""The figures in a row of the results: those of the orders, and those of the translations."""

from dataclasses import asdict, dataclass
from pathlib import Path
from statistics import fmean, stdev
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reorder_plugin.aligning.metrics import ranks_in_order, score_orders
from reorder_plugin.aligning.oracle import target_spans
from reorder_plugin.core.sentence import MAX_TOKENS
from reorder_plugin.evaluation.cache import Cache
from reorder_plugin.evaluation.corpus import SharedCorpus
from reorder_plugin.evaluation.metrics import METRICS, bleu_counts, translation_scores
from reorder_plugin.evaluation.orders import Orders
from reorder_plugin.evaluation.significance import Counts, mean_bleu, paired_bootstrap, sign_test
from reorder_plugin.evaluation.translators import Run
from reorder_plugin.formats.lines import read_lines
from reorder_plugin.formats.orders import read_orders
from reorder_plugin.formats.sentences import read_sentences
from reorder_plugin.methods.rules.mindep import dependency_distances


def order_figures(orders: Orders, corpus: SharedCorpus, cache: Cache) -> dict[str, Any]:
    """How good the orders of the test set are."""
    trees = corpus.trees["test"] if corpus.has_trees else None
    inputs = orders.files["test"], corpus.order_links["test"], trees
    figures = cache.value("order-figures", inputs, lambda: _measure_orders(orders, corpus))
    return {**figures, "sentences_a_second": orders.sentences_a_second}


def _measure_orders(orders: Orders, corpus: SharedCorpus) -> dict[str, Any]:
    found = list(read_orders(orders.files["test"]))
    links = [pair.links for pair in corpus.bitext("test", corpus.order_links)]
    rows = list(zip(found, links, strict=True))
    score = score_orders(rows)
    all_ranks = (ranks_in_order(order, target_spans(each)) for order, each in rows)
    exact = sum(ranks == sorted(ranks) for ranks in all_ranks if ranks is not None)
    figures = {
        **asdict(score),
        "exact_match": 100 * exact / score.scored,
        "changed": 100 * sum(order != sorted(order) for order in found) / len(found),
        "dependency_distances": None,
    }
    if corpus.has_trees:
        pairs = zip(corpus.sentences("test", with_trees=True), found, strict=True)
        parsed = [pair for pair in pairs if len(pair[0]) <= MAX_TOKENS]
        figures["dependency_distances"] = dependency_distances(*zip(*parsed, strict=True))
    return figures


@dataclass(frozen=True)
class SystemRuns:
    orders: Orders
    by_seed: dict[int, Run]
    by_distortion_limit: dict[int, Run]


class TranslationScorer:
    """Scores a system over its seeds, against the baseline, and on parts of the test set."""

    def __init__(self, corpus: SharedCorpus, tokenize: str, cache: Cache) -> None:
        self._reference_file, self._tokenize, self._cache = corpus.targets["test"], tokenize, cache
        self.references = [str(each) for each in read_sentences(self._reference_file)]
        self._length_groups = _length_groups(np.array([len(s) for s in corpus.sentences("test")]))

    def figures(self, system: SystemRuns, baseline: SystemRuns) -> dict[str, Any]:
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
