"""Pre-ordering for machine translation. The names here are the public API; the rest may change."""

from importlib import import_module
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
from reorder_plugin.methods.rules.mindep import dependency_distances
from reorder_plugin.methods.table import load_reorderer
from reorder_plugin.methods.training import train_pointer, train_swap_rules, train_tree_rules

if TYPE_CHECKING:  # These are slow to import, so `__getattr__` does it on first use.
    from reorder_plugin.comparing.comparison import Comparison
    from reorder_plugin.comparing.experiment import compare
    from reorder_plugin.comparing.from_files import compare_files
    from reorder_plugin.corpora.download import download_corpus
    from reorder_plugin.fairseq_ext.exporting import export_transformer
    from reorder_plugin.systems.combination import combine_phrasal
    from reorder_plugin.systems.export import export_moses
    from reorder_plugin.systems.exported import ExportedTransformer
    from reorder_plugin.systems.system import PhrasalSystem
    from reorder_plugin.systems.training import train_phrasal
    from reorder_plugin.systems.translation import load_phrasal

__all__ = [
    "Bitext",
    "Comparison",
    "ExportedTransformer",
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
    "export_transformer",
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


_IMPORTED_LATE = {
    "Comparison": "comparing.comparison",
    "ExportedTransformer": "systems.exported",
    "PhrasalSystem": "systems.system",
    "combine_phrasal": "systems.combination",
    "compare": "comparing.experiment",
    "compare_files": "comparing.from_files",
    "download_corpus": "corpora.download",
    "export_moses": "systems.export",
    "export_transformer": "fairseq_ext.exporting",
    "load_phrasal": "systems.translation",
    "train_phrasal": "systems.training",
}


def __getattr__(name: str) -> Any:
    if name not in _IMPORTED_LATE:
        raise AttributeError(f"module 'reorder_plugin' has no attribute '{name}'")
    return getattr(import_module(f"{__name__}.{_IMPORTED_LATE[name]}"), name)
