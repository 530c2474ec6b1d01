"""Where fairseq finds the plugin, and whether there is a fairseq. Asking does not import it."""

from importlib.util import find_spec
from pathlib import Path

from reorder_plugin.core.errors import UsageError

FAIRSEQ_REMEDY = (
    "Use Python 3.13 or older, and run pip install '.[fairseq]' in a clone of reorder_plugin."
)


def user_dir() -> str:
    """The folder to give to fairseq as `--user-dir`.

    >>> user_dir().endswith("reorder_plugin_fairseq")
    True
    """
    return str(Path(__file__).parents[1] / "fairseq_ext" / "user_dir" / "reorder_plugin_fairseq")


def require_fairseq() -> None:
    if find_spec("fairseq") is None:
        raise UsageError("fairseq is not installed", FAIRSEQ_REMEDY)
