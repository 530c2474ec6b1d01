"""What a comparison can show and what it will cost, from the size of its corpus alone."""

import math
from collections.abc import Iterator, Sequence

from reorder_plugin.comparing.config import BASELINE, CEILING, ReordererConfig
from reorder_plugin.comparing.translators import Translator, Workbench
from reorder_plugin.corpora.folder import SPLITS
from reorder_plugin.scoring.significance import critical_value

# A gain's standard error, times the root of the references' words: for systems that translate
# much alike, and for those that differ in most sentences. From the intervals in the docs.
_SPREADS = 25, 60


def forecast(
    bench: Workbench,
    translators: Sequence[Translator],
    entries: Sequence[ReordererConfig],
    learners: Sequence[str],
) -> Iterator[str]:
    """Lines for the user, if anything is translated."""
    if not translators:
        return
    rivals = sum(entry.name not in (BASELINE, CEILING) for entry in entries)
    rivals += len(bench.experiment.combinations)
    lengths = [len(pair.target) for pair in bench.corpus.bitext("test")]
    least, most = detectable_gains(sum(lengths), max(1, rivals))
    yield (
        f"{len(lengths):,} test sentences can show a gain from about {least:.1f} BLEU for a method"
        f" that changes little, and from {most:.1f} for one that changes most sentences"
    )
    words = {split: sum(map(len, bench.corpus.sentences(split))) for split in SPLITS}
    seconds = sum(each.seconds(entries, words) for each in translators)
    besides = f", besides the training of {', '.join(learners)}" if learners else ""
    yield f"translating takes roughly {_duration(seconds)} of CPU time from scratch{besides}"


def detectable_gains(reference_words: int, comparisons: int) -> tuple[float, float]:
    """Half the width that the intervals of gains will have, at least and at most."""
    least, most = (
        critical_value(comparisons) * spread / math.sqrt(max(1, reference_words))
        for spread in _SPREADS
    )
    return least, most


def _duration(seconds: float) -> str:
    if seconds < 90:
        return "a minute"
    return f"{seconds / 60:.0f} minutes" if seconds < 7200 else f"{seconds / 3600:.0f} hours"
