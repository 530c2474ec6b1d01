"""What a comparison can show and what it will cost, from the size of its corpus alone."""

import math
from collections.abc import Iterator, Sequence

from reorder_plugin.aligning.aligner import EFLOMAL, HMM
from reorder_plugin.comparing.config import (
    BASELINE,
    CEILING,
    HIERARCHICAL,
    PERMUTED,
    PHRASAL,
    Experiment,
    ReordererConfig,
)
from reorder_plugin.comparing.corpus import SharedCorpus
from reorder_plugin.comparing.transformer_config import TransformerConfig
from reorder_plugin.corpora.folder import SPLITS
from reorder_plugin.formats.sentences import read_sentences
from reorder_plugin.scoring.significance import critical_value

# A gain's standard error, times the root of the references' words: for systems that translate
# much alike, and for those that differ in most sentences. From the intervals in the docs.
_SPREADS = 25, 60
# Rough CPU seconds for a source word of long sentences.
_ALIGNING = {EFLOMAL: 1e-4, HMM: 2.5e-5}
_EXTRACTING, _WARMING_UP, _SCORING, _DECODING_A_POP = 1e-5, 5e-4, 6e-5, 1.7e-7
_EXTRACTING_RULES, _TUNING_A_CHART, _DECODING_A_CHART = 2e-5, 4e-3, 4e-4
_DEV_TRANSLATIONS = 8  # A tuning's full rounds, with their n-best lists.
_TRAINING_A_WEIGHT = 3e-10  # For each token that a Transformer trains on.


def forecast(
    experiment: Experiment,
    entries: Sequence[ReordererConfig],
    learners: Sequence[str],
    corpus: SharedCorpus,
) -> Iterator[str]:
    """Lines for the user, if anything is translated."""
    if set(experiment.translators) <= {"none"}:
        return
    rivals = sum(entry.name not in (BASELINE, CEILING) for entry in entries)
    lengths = [len(sentence) for sentence in read_sentences(corpus.targets["test"])]
    least, most = detectable_gains(sum(lengths), max(1, rivals + len(experiment.combinations)))
    yield (
        f"{len(lengths):,} test sentences can show a gain from about {least:.1f} BLEU for a method"
        f" that changes little, and from {most:.1f} for one that changes most sentences"
    )
    words = {split: sum(map(len, corpus.sentences(split))) for split in SPLITS}
    seconds = _phrasal_seconds(experiment, entries, words)
    if "transformer" in experiment.translators:
        runs = _transformers(experiment.transformer, entries) * len(experiment.seeds)
        seconds += runs * _transformer_seconds(experiment.transformer)
    besides = f", besides the training of {', '.join(learners)}" if learners else ""
    yield f"translating takes roughly {_duration(seconds)} of CPU time from scratch{besides}"


def detectable_gains(reference_words: int, comparisons: int) -> tuple[float, float]:
    """Half the width that the intervals of gains will have, at least and at most."""
    least, most = (
        critical_value(comparisons) * spread / math.sqrt(max(1, reference_words))
        for spread in _SPREADS
    )
    return least, most


def _phrasal_seconds(
    experiment: Experiment, entries: Sequence[ReordererConfig], words: dict[str, int]
) -> float:
    config, seeds = experiment.phrasal, len(experiment.seeds)
    searching = {
        entry.name: [
            entry.nbest * words["dev"] * _WARMING_UP
            + entry.nbest * search.pops * _DECODING_A_POP * _DEV_TRANSLATIONS * words["dev"]
            + (entry.nbest * search.pops * _DECODING_A_POP + _SCORING) * words["test"]
            for search in config.searches(entry.lattice)
        ]
        for entry in entries
    }
    total = sum(map(sum, searching.values())) + sum(
        searching[name][0]
        for combination in experiment.combinations
        for name in combination.of
        if combination.method == "multi-input" and name in searching
    )
    tables = len(entries) * (seeds if config.aligner == EFLOMAL else 1) * words["train"]
    each = seeds * total + tables * _EXTRACTING
    chart = _TUNING_A_CHART * words["dev"] + (_DECODING_A_CHART + _SCORING) * words["test"]
    charts = seeds * chart * sum(entry.nbest for entry in entries if not entry.lattice)
    aligning = tables * _ALIGNING[config.aligner]
    costs = {PHRASAL: each + aligning, PERMUTED: each}
    costs[HIERARCHICAL] = charts + tables * _EXTRACTING_RULES
    costs[HIERARCHICAL] += aligning * (PHRASAL not in experiment.translators)  # They share links.
    return sum(cost for name, cost in costs.items() if name in experiment.translators)


def _transformers(config: TransformerConfig, entries: Sequence[ReordererConfig]) -> int:
    modes = set(config.modes)
    counts = {BASELINE: 1, CEILING: len(modes & set(config.ceiling_modes))}
    return sum(counts.get(each.name, len(modes)) for each in entries if not each.has_several_inputs)


def _transformer_seconds(config: TransformerConfig) -> float:
    weights = config.layers * config.width * (12 * config.width + 4 * config.feed_forward)
    return config.updates * config.max_tokens * weights * _TRAINING_A_WEIGHT


def _duration(seconds: float) -> str:
    if seconds < 90:
        return "a minute"
    return f"{seconds / 60:.0f} minutes" if seconds < 7200 else f"{seconds / 3600:.0f} hours"
