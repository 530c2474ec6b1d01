"""Pre-ordering for machine translation. The names here are the public API; the rest may change."""

from types import ModuleType
from typing import TYPE_CHECKING, Any

from reorder_plugin.aligning.metrics import OrderScore, score
from reorder_plugin.aligning.oracle import oracle
from reorder_plugin.api import reorder, reorder_file
from reorder_plugin.applying.model import Model
from reorder_plugin.core.errors import ReorderError
from reorder_plugin.core.reorderer import Reorderer, Reordering
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.core.tree import Tree
from reorder_plugin.core.user_dir import user_dir
from reorder_plugin.formats.bitext import Bitext
from reorder_plugin.formats.reorderings import write_reorderings
from reorder_plugin.formats.sentences import read_sentences
from reorder_plugin.methods.distillation import distill
from reorder_plugin.methods.realigning import align
from reorder_plugin.methods.table import load_reorderer
from reorder_plugin.methods.training import train_pointer, train_swap_rules, train_tree_rules

if TYPE_CHECKING:  # These are slow to import, so `__getattr__` does it on first use.
    from reorder_plugin.comparing.comparison import Comparison
    from reorder_plugin.comparing.experiment import compare
    from reorder_plugin.comparing.from_files import compare_files
    from reorder_plugin.corpora.download import download_corpus
    from reorder_plugin.methods.rules.mindep import dependency_distances
    from reorder_plugin.systems.combination import combine_phrasal
    from reorder_plugin.systems.export import export_moses
    from reorder_plugin.systems.system import PhrasalSystem
    from reorder_plugin.systems.training import train_phrasal
    from reorder_plugin.systems.translation import load_phrasal

__all__ = [
    "Bitext",
    "Comparison",
    "Model",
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
    "compare_files",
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
    module: ModuleType
    match name:
        case "download_corpus":
            from reorder_plugin.corpora import download as module
        case "Comparison":
            from reorder_plugin.comparing import comparison as module
        case "compare":
            from reorder_plugin.comparing import experiment as module
        case "compare_files":
            from reorder_plugin.comparing import from_files as module
        case "dependency_distances":
            from reorder_plugin.methods.rules import mindep as module
        case "combine_phrasal":
            from reorder_plugin.systems import combination as module
        case "export_moses":
            from reorder_plugin.systems import export as module
        case "PhrasalSystem":
            from reorder_plugin.systems import system as module
        case "train_phrasal":
            from reorder_plugin.systems import training as module
        case "load_phrasal":
            from reorder_plugin.systems import translation as module
        case _:
            raise AttributeError(f"module 'reorder_plugin' has no attribute '{name}'")
    return getattr(module, name)
