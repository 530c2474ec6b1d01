"""The figures in a row of the results: those of the orders, and those of the translations."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from statistics import fmean, stdev
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reorder_plugin.aligning.metrics import OrderScore, ranks_in_order, score_orders
from reorder_plugin.aligning.oracle import target_spans
from reorder_plugin.comparing.cache import Cache
from reorder_plugin.comparing.corpus import SharedCorpus
from reorder_plugin.comparing.orders import Orders
from reorder_plugin.comparing.translators import TranslationRun, TranslationRuns
from reorder_plugin.core.sentence import MAX_TOKENS
from reorder_plugin.files.lines import read_lines
from reorder_plugin.formats.orders import read_orders
from reorder_plugin.methods.rules.mindep import dependency_distances
from reorder_plugin.scoring.metrics import METRICS, bleu_counts, translation_scores
from reorder_plugin.scoring.significance import (
    Counts,
    Resampled,
    mean_bleu,
    paired_bootstrap,
    sign_test,
)

ORDER_FIGURES = (
    *(each.name for each in fields(OrderScore)),
    *("exact_match", "changed", "dependency_distances", "human", "sentences_a_second"),
)


def order_figures(orders: Orders, corpus: SharedCorpus, cache: Cache) -> dict[str, Any]:
    """How good the orders of the test set are."""
    trees = corpus.trees["test"] if corpus.has_trees else None
    inputs = orders.files["test"], corpus.test_links, trees
    figures = cache.value("order-figures", inputs, lambda: _measure_orders(orders, corpus))
    human = None
    if corpus.human and orders.human:
        human = asdict(corpus.human.score(orders.human))
    return {**figures, "human": human, "sentences_a_second": orders.sentences_a_second}


def _measure_orders(orders: Orders, corpus: SharedCorpus) -> dict[str, Any]:
    found = list(read_orders(orders.files["test"]))
    links = [pair.links for pair in corpus.bitext("test", {"test": corpus.test_links})]
    rows = list(zip(found, links, strict=True))
    scores = score_orders(rows)
    all_ranks = (ranks_in_order(order, target_spans(each)) for order, each in rows)
    exact = sum(ranks == sorted(ranks) for ranks in all_ranks if ranks is not None)
    figures = {
        **asdict(scores),
        "exact_match": 100 * exact / scores.scored,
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
    runs: TranslationRuns
    changed: NDArray[np.bool_]
    """The test sentences whose input is not just the original order."""

    @property
    def limit(self) -> int | None:
        return next(iter(self.runs))

    @property
    def by_seed(self) -> dict[int, TranslationRun]:
        return self.runs[self.limit]

    def dev_bleu(self, limit: int | None) -> float:
        return fmean(run.dev_bleu or 0 for run in self.runs[limit].values())

    def best_limit(self) -> int | None:
        """By dev, never by test. A tie goes to the lower limit."""
        return max(self.runs, key=lambda limit: (self.dev_bleu(limit), -(limit or 0)))

    def widest_limit(self) -> int | None:
        return max(self.runs, key=lambda limit: limit or 0)


def changed_sentences(members: Sequence[Orders], corpus: SharedCorpus) -> NDArray[np.bool_]:
    """Those that any member reorders, or offers another order of."""
    rows = [
        [
            each.order != sorted(each.order) or bool(each.swaps) or len(each.alternatives or ()) > 1
            for each in orders.sources(corpus, "test")
        ]
        for orders in members
    ]
    return np.array([any(column) for column in zip(*rows, strict=True)])


class TranslationScorer:
    """Scores a system over its seeds, against the baseline, and on parts of the test set."""

    def __init__(self, corpus: SharedCorpus, tokenize: str, cache: Cache) -> None:
        self._reference_file, self._tokenize, self._cache = corpus.targets["test"], tokenize, cache
        self.references = list(read_lines(self._reference_file))
        self._length_groups = _length_groups(np.array([len(s) for s in corpus.sentences("test")]))

    def figures(self, system: SystemRuns, baseline: SystemRuns, comparisons: int) -> dict[str, Any]:
        """The plain scores are those of the median seed, so that they match one file."""
        seeds = [self._scores(seed, run) for seed, run in system.by_seed.items()]
        ours, theirs = (self._counts(each.by_seed) for each in (system, baseline))
        median, their_median = _median_run(ours), _median_run(theirs)
        on_changed: dict[str, Any] | None = None
        if (changed := system.changed).any():
            gain = _gain(ours[:, changed], theirs[:, changed], comparisons)
            on_changed = {**_on(changed, ours, theirs), "bootstrap": gain}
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
            "distortion_limit": system.limit,
            "bootstrap": _gain(ours, theirs, comparisons),
            "sign_test": asdict(sign_test(ours[median], theirs[their_median])),
            "by_length": {
                name: _on(group, ours, theirs) for name, group in self._length_groups.items()
            },
            "on_changed": on_changed,
            "by_distortion_limit": {
                str(limit): self._at_limit(system, limit)
                for limit in sorted(limit for limit in system.runs if limit is not None)
            },
            "at_best_limit": self._at(SystemRuns.best_limit, system, baseline, comparisons),
            "at_widest_limit": self._at(SystemRuns.widest_limit, system, baseline, comparisons),
        }

    def _at_limit(self, system: SystemRuns, limit: int) -> dict[str, float]:
        return {
            "bleu": mean_bleu(self._counts(system.runs[limit])),
            "dev_bleu": system.dev_bleu(limit),
            "decoding_seconds": fmean(run.seconds for run in system.runs[limit].values()),
        }

    def _at(
        self,
        limit: Callable[[SystemRuns], int | None],
        system: SystemRuns,
        baseline: SystemRuns,
        comparisons: int,
    ) -> dict[str, Any] | None:
        """The gain when each has that limit of its own, if there was a choice."""
        if len(baseline.runs) < 2:
            return None
        ours, theirs = (self._counts(each.runs[limit(each)]) for each in (system, baseline))
        gain = _gain(ours, theirs, comparisons)
        return {"distortion_limit": limit(system), "bleu": mean_bleu(ours), "bootstrap": gain}

    def _scores(self, seed: int, run: TranslationRun) -> dict[str, Any]:
        scores = self._cached("scores", translation_scores, run.hypotheses)
        on_dev = {} if run.dev_bleu is None else {"dev_bleu": run.dev_bleu}
        return {"seed": seed, **scores, "decoding_seconds": run.seconds, **on_dev, **run.training}

    def _counts(self, runs: dict[int, TranslationRun]) -> Counts:
        files = (run.hypotheses for run in runs.values())
        return np.array([self._cached("counts", bleu_counts, file) for file in files], float)

    def _cached(self, step: str, measure: Any, hypotheses: Path) -> Any:
        def compute() -> Any:
            return measure(list(read_lines(hypotheses)), self.references, self._tokenize)

        inputs = hypotheses, self._reference_file, self._tokenize
        return self._cache.value(step, inputs, compute)


def _gain(system: Counts, baseline: Counts, comparisons: int) -> dict[str, Any]:
    return asdict(paired_bootstrap(Resampled.of(system), Resampled.of(baseline), comparisons))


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
