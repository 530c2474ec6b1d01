"""The table of methods, and how a name, a rule file or a model folder becomes a reorderer.

A file can only name an entry of this table or of an installed package, never code to import.
"""

import os
import shutil
from collections.abc import Callable, Mapping
from importlib import metadata
from pathlib import Path
from typing import TypeVar

from reorder_plugin.applying.model import record_of
from reorder_plugin.core.arguments import checks_types
from reorder_plugin.core.errors import DataError, ReorderError, UsageError
from reorder_plugin.core.reorderer import Reorderer
from reorder_plugin.core.settings import suggestion
from reorder_plugin.files.lines import File
from reorder_plugin.files.model_folder import model_kind, parse_config
from reorder_plugin.files.yaml_file import read_mapping
from reorder_plugin.methods import pointer, swap_rules, tree_rules
from reorder_plugin.methods.entries import Learner, RuleSet
from reorder_plugin.methods.pointer.ready_made import READY_MADE, located
from reorder_plugin.methods.rules import clause_de, clause_en_nl, clause_nl
from reorder_plugin.methods.rules.head_final import FIRST_EDITION, HeadFinalReorderer
from reorder_plugin.methods.rules.mindep import FIRST_LIMITED_EDITION, MinDepReorderer
from reorder_plugin.methods.rules.precedence import PrecedenceReorderer
from reorder_plugin.methods.rules.readoff import ReadOffReorderer
from reorder_plugin.methods.rules.unchanged import Unchanged
from reorder_plugin.text.record import TextRecord

METHODS: tuple[RuleSet | Learner, ...] = (
    RuleSet("none", Unchanged),
    RuleSet("precedence", PrecedenceReorderer.load, read=PrecedenceReorderer.load),
    RuleSet("head-final", HeadFinalReorderer, HeadFinalReorderer.load, (FIRST_EDITION,)),
    RuleSet("clause-de", clause_de.load, read=clause_de.load),
    RuleSet("clause-nl", clause_nl.load, read=clause_nl.load),
    RuleSet("clause-en-nl", clause_en_nl.load),
    RuleSet("tree-readoff", ReadOffReorderer),
    RuleSet("mindep", MinDepReorderer, read=MinDepReorderer.load),
    RuleSet("mindep-limited", MinDepReorderer.load, earlier_editions=(FIRST_LIMITED_EDITION,)),
    pointer.LEARNER,
    tree_rules.LEARNER,
    swap_rules.LEARNER,
)

BUILT_IN = {each.name: each for each in METHODS if isinstance(each, RuleSet)}
LEARNERS = {each.name: each for each in METHODS if isinstance(each, Learner)}
ENTRY_POINT_GROUP = "reorder_plugin.reorderers"

Loader = TypeVar("Loader")


@checks_types
def load_reorderer(name: File, device: str | None = None) -> Reorderer:
    """A built-in or installed reorderer, a ready-made model, a rule file or a model folder.

    Args:
        name: Its name or path.
        device: For a network. By default the CPU for an int8 model, and else CUDA if there is one.

    >>> load_reorderer("head-final").needs_trees
    True
    """
    if isinstance(name, str) and is_named(name):
        return BUILT_IN[name].create() if name in BUILT_IN else _load_installed(name)
    if Path(name := located(name)).is_dir():
        return _of_kind(LEARNERS, model_kind(name), name).load(name, device)
    if Path(name).exists():
        readers = {kind: each.read for kind, each in BUILT_IN.items() if each.read}
        return _of_kind(readers, read_mapping(name).get("kind"), name)(name)
    remedy = f"Check the path, or name a built-in one. {suggestion(name, reorderer_names())}"
    if name in LEARNERS:
        remedy = f"Train one with 'reorder train {name}', and name its folder."
    raise UsageError("there is no such model, rule file or built-in reorderer", remedy, name)


def as_reorderer(given: Reorderer | File, device: str | None = None) -> Reorderer:
    """The object itself, or what the name or path stands for."""
    return load_reorderer(given, device) if isinstance(given, str | os.PathLike) else checked(given)


def checked(given: object) -> Reorderer:
    """`given`, if it is a reorderer. A user's own object may be something else."""
    if isinstance(given, type):
        raise UsageError(f"{given.__name__} is a class", f"Pass an object: {given.__name__}().")
    if not isinstance(given, Reorderer):
        remedy = "It needs the attribute needs_trees and the method orders(sentences)."
        raise UsageError(f"an object of type {type(given).__name__} is not a reorderer", remedy)
    return given


def training_text_of(given: Reorderer | File) -> TextRecord | None:
    """What a model records of its text, without loading the model."""
    if not isinstance(given, str | os.PathLike):
        return record_of(given)
    if is_named(given) or not Path(folder := located(given)).is_dir():
        return None
    return TextRecord.read(folder, parse_config(folder))


def reorderer_names() -> list[str]:
    """The built-in ones, and then those of other packages."""
    return [*READY_MADE, *BUILT_IN, *sorted({each.name for each in _entry_points()})]


def is_named(reorderer: object) -> bool:
    """Whether this is a name. It wins over a path that is spelt the same: write ./NAME for that."""
    if not isinstance(reorderer, str) or os.sep in reorderer:
        return False
    return reorderer in BUILT_IN or any(each.name == reorderer for each in _entry_points())


def edition_of(name: object) -> int:
    """What is stored with a reorderer's name stores this too, since a correction changes orders."""
    is_built_in = isinstance(name, str) and name in BUILT_IN
    return 1 + (len(BUILT_IN[str(name)].earlier_editions) if is_built_in else 0)


def in_edition(name: str, edition: object, stored_in: File) -> str:
    """The name or the rule file that gives the orders of that edition."""
    if type(edition) is not int or not 1 <= edition <= edition_of(name):
        cause = f"this release has no edition {edition} of '{name}'"
        raise DataError(cause, "Upgrade reorder_plugin.", stored_in)
    return (
        name if edition == edition_of(name) else str(BUILT_IN[name].earlier_editions[edition - 1])
    )


def copy_reorderer(original: File, copy: Path) -> None:
    """Copy a rule file or a model folder, so that whatever was made with it can be moved."""
    if Path(original).is_dir():
        copy.mkdir()
    for file in files_of(original):
        shutil.copyfile(file, copy / file.relative_to(original))


def files_of(reorderer: File) -> list[Path]:
    """A model's files lie at the top of its folder. Hidden ones are drafts, or a file manager's."""
    path = Path(reorderer)
    if not path.is_dir():
        return [path]
    return sorted(file for file in path.iterdir() if file.is_file() and file.name[0] != ".")


def _of_kind(loaders: Mapping[str, Loader], kind: object, file: File) -> Loader:
    if not isinstance(kind, str) or kind not in loaders:
        remedy = f"Its 'kind' must be one of: {', '.join(loaders)}."
        raise DataError("this is not a reorderer that this release knows", remedy, file)
    return loaders[kind]


def _entry_points() -> list[metadata.EntryPoint]:
    """No package can replace a built-in method."""
    found = metadata.entry_points(group=ENTRY_POINT_GROUP)
    return [each for each in found if each.name not in BUILT_IN and each.name not in LEARNERS]


def _load_installed(name: str) -> Reorderer:
    first, *others = (each for each in _entry_points() if each.name == name)
    if rivals := [each.value for each in others if each.value != first.value]:
        cause = f"both {first.value} and {rivals[0]} are installed as the reorderer '{name}'"
        raise UsageError(cause, "Uninstall one of their packages.")
    try:
        create: Callable[[], object] = first.load()
        return checked(create())
    except Exception as error:  # Another package's code may fail in any way.
        cause = f"the installed reorderer '{name}' failed to load ({type(error).__name__}: {error})"
        raise ReorderError(cause, f"Correct {first.value}, or install it again.") from error
