"""The models that ship with the package. `train/ready_made.py` builds them."""

from pathlib import Path
from typing import TypeVar

from reorder_plugin.files.model_folder import CONFIG_NAME

READY_MADE = "en-ja", "ja-en"
Given = TypeVar("Given")


def located(given: Given) -> Given | Path:
    """The folder for a ready-made model's name, and anything else as it is.

    So what is stored with such a model holds a copy of it, and never changes with a release.
    A user's own model or rule file of that name wins, since it did before these existed.
    """
    if not isinstance(given, str) or given not in READY_MADE:
        return given
    return given if is_own(Path(given)) else Path(__file__).with_name(given)


def is_own(path: Path) -> bool:
    """A corpus folder may well have such a name too."""
    return path.is_file() or (path / CONFIG_NAME).is_file()
