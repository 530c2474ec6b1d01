"""Running a comparison from its config to its results."""

import logging
import os
import re
import zlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path
from typing import Any

from reorder_plugin.aligning.aligner import HMM
from reorder_plugin.comparing.cache import Cache
from reorder_plugin.comparing.comparison import FORMAT_VERSION, Comparison, judged
from reorder_plugin.comparing.config import (
    BASELINE,
    CEILING,
    HIERARCHICAL,
    CombinationConfig,
    read_experiment,
)
from reorder_plugin.comparing.corpus import SharedCorpus
from reorder_plugin.comparing.figures import (
    ORDER_FIGURES,
    SystemRuns,
    TranslationScorer,
    changed_sentences,
    order_figures,
)
from reorder_plugin.comparing.forecast import forecast
from reorder_plugin.comparing.orders import OrderMaker, Orders
from reorder_plugin.comparing.phrasal_translator import PhrasalTranslator
from reorder_plugin.comparing.report.files import write_report
from reorder_plugin.comparing.standard_figures import StandardScorer
from reorder_plugin.comparing.table import check_translators, translators_of
from reorder_plugin.comparing.translators import Translator, Workbench
from reorder_plugin.core.arguments import checks_types
from reorder_plugin.core.errors import DataError, UsageError
from reorder_plugin.corpora.folder import SPLITS
from reorder_plugin.files.atomic import write_lines
from reorder_plugin.files.lines import File, read_lines
from reorder_plugin.files.yaml_file import Config
from reorder_plugin.text.tokenizers import Tokenizer, full_name, guess_language

logger = logging.getLogger(__name__)

_REFERENCES_NAME = "references.txt"


@checks_types
def compare(config: Config, output: File, *, jobs: int | None = None) -> Comparison:
    """Run the experiment of a YAML file, or of a dictionary with the same keys.

    Args:
        config: In a dictionary, a `Reorderer` object may stand for an entry or for its `method`.
        output: The folder for the report. Steps that it already holds are not run again.
        jobs: The threads of the decoder. By default, all cores.

    >>> config = {"corpus": "corpus-en-ja", "reorderers": ["precedence"], "translators": ["none"]}
    >>> original, rules, ceiling = compare(config, "orders").systems
    >>> original["tau"] < rules["tau"] <= ceiling["tau"]
    True
    """
    with Cache.of(output) as cache:
        return run_comparison(config, cache, jobs)


def run_comparison(config: Config, cache: Cache, jobs: int | None, **known: Any) -> Comparison:
    """`known` has those entries of `setup` that the config cannot tell."""
    if jobs is not None and jobs < 1:
        raise UsageError(f"cannot run {jobs} jobs", "Ask for 1 or more.")
    experiment, paths, objects = read_experiment(config)
    check_translators(experiment.translators, paths.config)
    folder = cache.root.parent
    corpus = SharedCorpus(experiment.corpus, paths, cache, experiment.align_encoder)
    maker = OrderMaker(corpus, paths, objects, cache)
    entries = [entry for entry in experiment.entries() if maker.is_available(entry)]
    pairs, seen = corpus.sizes()
    if seen:
        logger.warning("%d test sentences also occur in the training data", seen)
    if not any(len(sentence) for sentence in corpus.sentences("test")):
        raise DataError("the test set is empty", "Add sentences.", corpus.sources["test"])

    learners = [entry.name for entry in entries if maker.is_learner(entry)]
    bench = Workbench(experiment, corpus, cache, jobs or os.cpu_count() or 1)
    translators = translators_of(bench)
    for line in forecast(bench, translators, entries, learners):
        logger.info("%s", line)
    all_orders: list[Orders] = []
    systems: list[_Row] = []
    for done, entry in enumerate(entries):
        left = ", ".join(each.name for each in entries[done + 1 :]) or "nothing"
        logger.info("[%d of %d] %s (left after it: %s)", done + 1, len(entries), entry.name, left)
        all_orders.append(orders := maker.make(entry))
        row = _row(orders.name, **order_figures(orders, corpus, cache))
        if orders.trained_model:
            row["model"] = orders.trained_model.relative_to(folder).as_posix()
        systems += _translated(orders, row, translators, experiment.seeds, corpus)
    for combination in experiment.combinations:
        systems += _combined(combination, all_orders, translators, experiment.seeds, corpus)

    scorer = TranslationScorer(corpus, experiment.bleu_tokenize, cache)
    setup = _setup(bench, pairs, translators, systems) | known
    standard = None
    if corpus.raw_references and translators:
        standard = StandardScorer(corpus.raw_references, _detokenizer(corpus, setup), cache)
    results = {
        "format_version": FORMAT_VERSION,
        "corpus": corpus.name,
        "setup": setup,
        "test_sentences": len(scorer.references),
        "test_sentences_seen_in_training": seen,
        "references": _REFERENCES_NAME,
        "bleu_tokenize": experiment.bleu_tokenize,
        "settings": experiment.as_written(),
        "systems": [_scored(each, systems, scorer, standard, folder) for each in systems],
    }
    write_lines(folder / _REFERENCES_NAME, scorer.references)
    write_report(folder, judged(results), corpus, all_orders)
    return Comparison.load(folder)


def _setup(
    bench: Workbench, pairs: dict[str, int], translators: list[Translator], rows: list["_Row"]
) -> dict[str, Any]:
    experiment, corpus = bench.experiment, bench.corpus
    is_phrasal = any(isinstance(each, PhrasalTranslator) for each in translators)
    encoder = (is_phrasal and experiment.phrasal.align_encoder) or experiment.align_encoder
    limits = (limit for row in rows if row.runs and row.row["baseline"] for limit in row.runs.runs)
    return {
        "version": metadata.version("reorder_plugin"),
        "pairs": pairs,
        "languages": {"source": corpus.folder.source, "target": corpus.folder.target},
        "tokenizers": corpus.tokens.tokenizers,
        "raw_references": corpus.raw_references is not None,
        "lower_case": corpus.tokens.lower_case,
        "aligner": experiment.phrasal.aligner if is_phrasal else HMM,
        "align_encoder": None if encoder in ("", "none") else encoder,
        "order_links": "corpus" if corpus.has_links else HMM,
        "translators": [each.name for each in translators],
        "distortion_limits": [limit for limit in dict.fromkeys(limits) if limit is not None],
        "seeds": experiment.seeds,
        "retrained": [],
    }


def _detokenizer(corpus: SharedCorpus, setup: Mapping[str, Any]) -> Tokenizer:
    """The target's tokeniser. If that was the user's own, the usual one for the language."""
    if Tokenizer(name := setup["tokenizers"]["target"]):
        return Tokenizer(name)
    sample = [str(pair.target) for pair in corpus.bitext("test")]
    return Tokenizer(full_name(guess_language(sample)))


@dataclass(frozen=True)
class _Row:
    """A row of the results. Its translations are scored last, when all the others are known."""

    row: dict[str, Any]
    runs: SystemRuns | None = None


def _row(name: str, **figures: Any) -> dict[str, Any]:
    return {
        "reorderer": name,
        "translator": "none",
        "baseline": name == BASELINE,
        "ceiling": name == CEILING,
        "model": None,
        "members": None,
        **figures,
        "bleu": None,
        "hypotheses": None,
    }


def _translated(
    orders: Orders,
    row: dict[str, Any],
    translators: Sequence[Translator],
    seeds: Sequence[int],
    corpus: SharedCorpus,
) -> list[_Row]:
    if not (chosen := [each for each in translators if each.translates(orders)]):
        return [_Row(row)]
    if len(orders.files) < len(SPLITS):
        logger.warning("%s is not translated: it lacks orders of train or dev", orders.name)
        return [_Row(row)]
    changed = changed_sentences([orders], corpus)
    return [
        _Row(row | {"translator": each.name}, SystemRuns(each.runs(orders, seeds), changed))
        for each in chosen
    ]


def _combined(
    config: CombinationConfig,
    all_orders: Sequence[Orders],
    translators: Sequence[Translator],
    seeds: Sequence[int],
    corpus: SharedCorpus,
) -> Iterator[_Row]:
    translated = {each.name: each for each in all_orders if len(each.files) == len(SPLITS)}
    if missing := [name for name in config.of if name not in translated]:
        logger.warning("%s is left out, because %s is not translated", config.name, missing[0])
        return
    members = [translated[name] for name in config.of]
    row = _row(config.name, **dict.fromkeys(ORDER_FIGURES), members=config.of)
    changed = changed_sentences(members, corpus)
    for each in translators:
        if isinstance(each, PhrasalTranslator) and each.name != HIERARCHICAL:
            runs = SystemRuns(each.combined(config, members, seeds), changed)
            yield _Row(row | {"translator": each.name}, runs)


def _scored(
    system: _Row,
    systems: Sequence[_Row],
    scorer: TranslationScorer,
    standard: StandardScorer | None,
    folder: Path,
) -> dict[str, Any]:
    """The whole row. It writes the files that the row names."""
    if system.runs is None:
        return system.row
    name, translator = system.row["reorderer"], system.row["translator"]
    baseline, *others = (each for each in systems if each.row["translator"] == translator)
    assert baseline.runs is not None
    comparisons = max(1, sum(not each.row["ceiling"] for each in others))
    figures = scorer.figures(system.runs, baseline.runs, comparisons)

    def publish(seed: int, hypotheses: Path, ending: str = "detokenized.txt") -> str:
        path = f"hypotheses/{_file_name(name)}.{translator}.{seed}.{ending}"
        write_lines(folder / path, read_lines(hypotheses))
        return path

    for scores in figures, *figures["seeds"]:
        seed = scores["seed"]
        scores["hypotheses"] = publish(seed, system.runs.by_seed[seed].hypotheses, "txt")
    if standard:
        given = system.runs, baseline.runs, comparisons, figures["seed"]
        figures["standard"] = standard.figures(*given, publish)
    return system.row | figures


def _file_name(name: str) -> str:
    """Safe on every file system, and still different for different names."""
    plain = re.sub(r"[^a-z0-9-]", "_", name)[:60]
    return name if plain == name else f"{plain}-{zlib.crc32(name.encode()):08x}"
