"""What a comparison asks of a translation system. Each has a file, and a line in `table.py`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Protocol

from reorder_plugin.comparing.cache import Cache
from reorder_plugin.comparing.config import Experiment, ReordererConfig
from reorder_plugin.comparing.corpus import SharedCorpus
from reorder_plugin.comparing.orders import Orders

HYPOTHESES_NAME = "hypotheses"


@dataclass(frozen=True)
class Workbench:
    """What the translators of a comparison share."""

    experiment: Experiment
    corpus: SharedCorpus
    cache: Cache
    jobs: int


@dataclass(frozen=True)
class TranslationRun:
    """One translation of the test set."""

    hypotheses: Path
    seconds: float
    dev_bleu: float | None = None
    training: Mapping[str, Any] = field(default_factory=dict)
    """Further entries for this seed in `results.json`."""


TranslationRuns = dict[int | None, dict[int, TranslationRun]]
"""By the distortion limit, the main one first, and then by the seed. Some have no limit."""


class Translator(Protocol):
    name: str

    def translates(self, orders: Orders) -> bool: ...

    def runs(self, orders: Orders, seeds: Sequence[int]) -> TranslationRuns: ...

    def seconds(self, entries: Sequence[ReordererConfig], words: Mapping[str, int]) -> float:
        """Rough CPU time for all these entries and seeds, from the source words of each split."""
