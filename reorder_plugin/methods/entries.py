"""The kinds of entry in the table of methods.

Entries are made whenever the package is imported, so they import NumPy and torch only inside
their functions.
"""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from reorder_plugin.aligning.aligner import Aligner
from reorder_plugin.applying.model import Model, Origin
from reorder_plugin.core.reorderer import Reorderer
from reorder_plugin.files.lines import File
from reorder_plugin.files.yaml_file import Config
from reorder_plugin.formats.bitext import Bitext


@dataclass(frozen=True)
class RuleSet:
    """A method that needs no training."""

    name: str
    create: Callable[[], Reorderer]
    read: Callable[[File], Reorderer] | None = None
    """Loads a user's rule file whose `kind` is this name."""
    earlier_editions: tuple[Path, ...] = ()
    """Rule files with the orders that it gave before each correction, the oldest first."""


@dataclass(frozen=True)
class Flag:
    """An option of `reorder train`. If it is given, the trainer gets the keyword `name`."""

    name: str
    type: type[int] | type[float] | type[str] | type[bool]
    metavar: str
    help: str
    is_reorderer: bool = False
    """Whether users give a name or a path, and the learner gets what that stands for."""


PARSER = Flag("parser", str, "spacy:NAME|stanza:LANG", "Parse text, if trees are needed.")
DEVICE = Flag(
    "device",
    str,
    "DEVICE",
    "By default CUDA, where there is one. A trained int8 model defaults to the CPU.",
)


@dataclass(frozen=True)
class Lesson:
    """What a learner is given. The text is tokenised."""

    train: Bitext
    dev: Bitext | None
    config: Config | None
    aligner: Aligner
    """For splits without links. It has the user's parser, and this round's first order."""
    origin: Origin
    """For the model."""
    work: Path
    """A folder to make, if there is work to resume from. It goes once the model is saved."""


class LearnerSettings(Protocol):
    """A dataclass."""

    @property
    def needs_trees(self) -> bool: ...


@dataclass(frozen=True)
class Learner:
    """A method that is trained on a bitext, and saved as a model folder."""

    name: str
    """In `reorder train NAME`, in a comparison, and as the `kind` of its model folders."""
    help: str
    learn: Callable[..., Model]
    """Called with a `Lesson`, and with those of its `flags` that were given, but the parser."""
    load: Callable[[File, str | None], Model]
    """Called with a model folder and a device."""
    flags: tuple[Flag, ...] = ()
    needs_trees: bool = False
    presets: tuple[str, ...] = ()
    """What `config` may name besides a file."""
    read_settings: Callable[[Config | None, bool], LearnerSettings] | None = None
    """For a learner with presets, or one whose config decides whether it needs trees. It is also
    told whether the flag `init` was given."""
