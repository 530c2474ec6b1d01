"""Pre-ordering for machine translation. The names here are the public API; the rest may change."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from reorder_plugin.aligning.aligner import align
from reorder_plugin.aligning.metrics import OrderScore, score
from reorder_plugin.aligning.oracle import oracle
from reorder_plugin.applying.files import reorder_file
from reorder_plugin.applying.pipeline import reorder
from reorder_plugin.applying.registry import load_reorderer
from reorder_plugin.core.errors import ReorderError
from reorder_plugin.core.reorderer import Reorderer, Reordering
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.core.tree import Tree
from reorder_plugin.core.user_dir import user_dir
from reorder_plugin.formats.bitext import Bitext
from reorder_plugin.formats.reorderings import write_reorderings
from reorder_plugin.formats.sentences import read_sentences

if TYPE_CHECKING:
    from reorder_plugin.corpora.download import download_corpus
    from reorder_plugin.evaluation.comparison import Comparison
    from reorder_plugin.evaluation.experiment import compare
    from reorder_plugin.methods.pointer.distillation import distill
    from reorder_plugin.methods.pointer.training import train_pointer
    from reorder_plugin.methods.rules.distances import dependency_distances
    from reorder_plugin.methods.swap_rules.training import train_swap_rules
    from reorder_plugin.methods.tree_rules.bleu_training import train_tree_rules
    from reorder_plugin.systems.combination import combine_phrasal, load_phrasal
    from reorder_plugin.systems.export import export_moses
    from reorder_plugin.systems.system import PhrasalSystem
    from reorder_plugin.systems.training import train_phrasal

# These are slow to import, so they load on first use.
_LAZY = {
    "Comparison": "evaluation.comparison",
    "PhrasalSystem": "systems.system",
    "combine_phrasal": "systems.combination",
    "compare": "evaluation.experiment",
    "dependency_distances": "methods.rules.distances",
    "distill": "methods.pointer.distillation",
    "download_corpus": "corpora.download",
    "export_moses": "systems.export",
    "load_phrasal": "systems.combination",
    "train_phrasal": "systems.training",
    "train_pointer": "methods.pointer.training",
    "train_swap_rules": "methods.swap_rules.training",
    "train_tree_rules": "methods.tree_rules.bleu_training",
}

__all__ = [
    "Bitext",
    "Comparison",
    "OrderScore",
    "PhrasalSystem",
    "ReorderError",
    "Reorderer",
    "Reordering",
    "Sentence",
    "Tree",
    "align",
    "combine_phrasal",
    "compare",
    "dependency_distances",
    "distill",
    "download_corpus",
    "export_moses",
    "load_phrasal",
    "load_reorderer",
    "oracle",
    "read_sentences",
    "reorder",
    "reorder_file",
    "score",
    "train_phrasal",
    "train_pointer",
    "train_swap_rules",
    "train_tree_rules",
    "user_dir",
    "write_reorderings",
]


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'reorder_plugin' has no attribute '{name}'")
    return getattr(import_module(f"reorder_plugin.{_LAZY[name]}"), name)
