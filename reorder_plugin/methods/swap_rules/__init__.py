"""Swap rules (Elming 2008): learned, weighted swaps of neighbouring word sequences."""

from reorder_plugin.applying.model import Model
from reorder_plugin.files.lines import File
from reorder_plugin.methods.entries import PARSER, Learner, Lesson


def _learn(lesson: Lesson) -> Model:
    from reorder_plugin.methods.swap_rules.training import learn_swap_rules

    return learn_swap_rules(lesson)


def _load(folder: File, device: str | None) -> Model:
    from reorder_plugin.methods.swap_rules.reorderer import load

    return load(folder)


LEARNER = Learner(
    "swap-rules",
    "Learn weighted swaps of neighbouring word sequences (Elming 2008).",
    _learn,
    _load,
    flags=(PARSER,),
    needs_trees=True,
)
