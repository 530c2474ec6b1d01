"""Swap rules (Elming 2008): learned, weighted swaps of neighbouring word sequences."""

from reorder_plugin.core.reorderer import Reorderer
from reorder_plugin.files.lines import File
from reorder_plugin.methods.entries import PARSER, Learner, Trainer


def _trainer() -> Trainer:
    from reorder_plugin.methods.swap_rules.training import train_swap_rules

    return train_swap_rules


def _load(folder: File, device: str | None) -> Reorderer:
    from reorder_plugin.methods.swap_rules.reorderer import load

    return load(folder)


LEARNER = Learner(
    "swap-rules",
    "Learn weighted swaps of neighbouring word sequences (Elming 2008).",
    _trainer,
    _load,
    flags=(PARSER,),
    needs_trees=True,
)
