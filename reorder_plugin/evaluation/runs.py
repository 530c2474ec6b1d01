"""What a translator returns."""

from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from reorder_plugin.evaluation.orders import Orders

HYPOTHESES_NAME = "hypotheses"


@dataclass(frozen=True)
class Run:
    """One translation of the test set."""

    hypotheses: Path
    seconds: float
    dev_bleu: float | None = None


class Translator(Protocol):
    name: str
    translates_ceiling: bool

    def run(self, orders: Orders, seed: int) -> Run: ...

    def run_by_distortion_limit(self, orders: Orders, seed: int) -> dict[int, Run]: ...
