"""Rules that permute the children of tree nodes, learned from alignments (Genzel 2010)."""

from reorder_plugin.core.reorderer import Reorderer
from reorder_plugin.files.lines import File
from reorder_plugin.methods.entries import PARSER, Learner, Trainer


def _trainer() -> Trainer:
    from reorder_plugin.methods.tree_rules.training import train_tree_rules

    return train_tree_rules


def _load(folder: File, device: str | None) -> Reorderer:
    from reorder_plugin.methods.tree_rules.reorderer import load

    return load(folder)


LEARNER = Learner(
    "tree-rules",
    "Learn rules that permute the children of tree nodes (Genzel 2010).",
    _trainer,
    _load,
    flags=(PARSER,),
    needs_trees=True,
)
