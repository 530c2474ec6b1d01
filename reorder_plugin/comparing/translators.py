"""What a comparison asks of a translation system."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from reorder_plugin.comparing.orders import Orders

HYPOTHESES_NAME = "hypotheses"


@dataclass(frozen=True)
class TranslationRun:
    """One translation of the test set."""

    hypotheses: Path
    seconds: float
    dev_bleu: float | None = None


TranslationRuns = dict[int | None, dict[int, TranslationRun]]
"""By the distortion limit, the main one first, and then by the seed. Some have no limit."""


class Translator(Protocol):
    name: str

    def translates(self, orders: Orders) -> bool: ...

    def runs(self, orders: Orders, seeds: Sequence[int]) -> TranslationRuns: ...
