"""Running a comparison from its config to its results."""

import logging
import os
import re
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

from reorder_plugin.core.errors import DataError, UsageError
from reorder_plugin.corpora.folder import SPLITS
from reorder_plugin.evaluation.cache import Cache
from reorder_plugin.evaluation.comparison import FORMAT_VERSION, Comparison
from reorder_plugin.evaluation.config import BASELINE, CEILING, Experiment, read_experiment
from reorder_plugin.evaluation.corpus import SharedCorpus
from reorder_plugin.evaluation.figures import SystemRuns, TranslationScorer, order_figures
from reorder_plugin.evaluation.orders import OrderMaker, Orders
from reorder_plugin.evaluation.report.files import write_report
from reorder_plugin.evaluation.translators import (
    PhrasalTranslator,
    TransformerTranslator,
    Translator,
)
from reorder_plugin.formats.atomic import check_replaceable, write_lines
from reorder_plugin.formats.lines import File, read_lines

logger = logging.getLogger(__name__)

CACHE_NAME = "comparison-cache"
_REFERENCES_NAME = "references.txt"


def compare(
    config: File | Mapping[str, Any], output: File, *, jobs: int | None = None
) -> Comparison:
    """Run the experiment of a YAML file, or of a dictionary with the same keys.

    In a dictionary, a `Reorderer` object may stand for an entry or for its `method`.
    Steps that `output` already holds are not run again. The decoder uses `jobs` threads.
    """
    if jobs is not None and jobs < 1:
        raise UsageError(f"cannot run {jobs} jobs", "Ask for 1 or more.")
    experiment, paths, objects = read_experiment(config)
    check_replaceable(output, lambda existing: (existing / CACHE_NAME).is_dir())
    folder = Path(output).resolve()
    cache = Cache(folder / CACHE_NAME)
    corpus = SharedCorpus(experiment.corpus, paths, cache)
    maker = OrderMaker(corpus, paths, objects, cache)
    entries = [entry for entry in experiment.entries() if maker.is_available(entry)]
    if seen := corpus.seen_in_training():
        logger.warning("%d test sentences also occur in the training data", seen)
    if not any(len(sentence) for sentence in corpus.sentences("test")):
        raise DataError("the test set is empty", "Add sentences.", corpus.sources["test"])

    translators = list(_translators(experiment, corpus, cache, jobs or os.cpu_count() or 1))
    systems = _ResultRows(
        experiment, translators, TranslationScorer(corpus, experiment.bleu_tokenize, cache), folder
    )
    all_orders, rows = [], []
    for done, entry in enumerate(entries):
        left = ", ".join(each.name for each in entries[done + 1 :]) or "nothing"
        logger.info("[%d of %d] %s (left after it: %s)", done + 1, len(entries), entry.name, left)
        all_orders.append(orders := maker.make(entry))
        rows += systems.of(orders, order_figures(orders, corpus, cache))
    results = {
        "format_version": FORMAT_VERSION,
        "corpus": corpus.folder.path.name,
        "test_sentences": len(systems.scorer.references),
        "test_sentences_seen_in_training": seen,
        "references": _REFERENCES_NAME,
        "bleu_tokenize": experiment.bleu_tokenize,
        "settings": asdict(experiment),
        "systems": rows,
    }
    write_lines(folder / _REFERENCES_NAME, systems.scorer.references)
    write_report(folder, results, corpus, all_orders)
    return Comparison.load(folder)


def _translators(
    experiment: Experiment, corpus: SharedCorpus, cache: Cache, jobs: int
) -> Iterator[Translator]:
    if "phrasal" in experiment.translators:
        yield PhrasalTranslator(experiment.phrasal, corpus, cache, jobs)
    if "transformer" in experiment.translators:
        for mode in dict.fromkeys(experiment.transformer.modes):
            yield TransformerTranslator(experiment.transformer, mode, corpus, cache)


class _ResultRows:
    """Turns orders into rows of the results. The baseline must come first."""

    def __init__(
        self,
        experiment: Experiment,
        translators: list[Translator],
        scorer: TranslationScorer,
        folder: Path,
    ) -> None:
        self.scorer, self._seeds = scorer, experiment.seeds
        self._translators, self._folder = translators, folder
        self._baselines: dict[str, SystemRuns] = {}

    def of(self, orders: Orders, figures: dict[str, Any]) -> list[dict[str, Any]]:
        model = orders.trained_model
        row = {
            "reorderer": orders.name,
            "translator": "none",
            "baseline": orders.name == BASELINE,
            "ceiling": orders.name == CEILING,
            "model": model and model.relative_to(self._folder).as_posix(),
            **figures,
            "bleu": None,
            "hypotheses": None,
        }
        if self._translators and len(orders.files) < len(SPLITS):
            logger.warning("%s is not translated: it lacks orders of train or dev", orders.name)
            return [row]
        chosen = [
            each for each in self._translators if each.translates_ceiling or not row["ceiling"]
        ]
        return [row | self._translate(each, orders) for each in chosen] or [row]

    def _translate(self, translator: Translator, orders: Orders) -> dict[str, Any]:
        runs = {seed: translator.run(orders, seed) for seed in self._seeds}
        system = SystemRuns(
            orders, runs, translator.run_by_distortion_limit(orders, self._seeds[0])
        )
        figures = self.scorer.figures(system, self._baselines.setdefault(translator.name, system))
        for scores in figures, *figures["seeds"]:
            scores["hypotheses"] = (
                f"hypotheses/{_file_name(orders.name)}.{translator.name}.{scores['seed']}.txt"
            )
            write_lines(
                self._folder / scores["hypotheses"], read_lines(runs[scores["seed"]].hypotheses)
            )
        return {"translator": translator.name, **figures}


def _file_name(name: str) -> str:
    """Safe on every file system, and still different for different names."""
    plain = re.sub(r"[^a-z0-9-]", "_", name)[:60]
    return name if plain == name else f"{plain}-{zlib.crc32(name.encode()):08x}"
