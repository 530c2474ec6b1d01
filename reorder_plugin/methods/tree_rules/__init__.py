"""Rules that permute the children of tree nodes, learned from alignments (Genzel 2010)."""

from reorder_plugin.applying.model import Model
from reorder_plugin.files.lines import File
from reorder_plugin.methods.entries import PARSER, Learner, Lesson


def _learn(lesson: Lesson) -> Model:
    from reorder_plugin.methods.tree_rules.training import learn_tree_rules

    return learn_tree_rules(lesson)


def _load(folder: File, device: str | None) -> Model:
    from reorder_plugin.methods.tree_rules.reorderer import load

    return load(folder)


LEARNER = Learner(
    "tree-rules",
    "Learn rules that permute the children of tree nodes (Genzel 2010).",
    _learn,
    _load,
    flags=(PARSER,),
    needs_trees=True,
)
