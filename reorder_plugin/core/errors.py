"""Errors that a user can mend. Each prints as one line: where, the cause and the remedy."""

import importlib
from os import PathLike
from types import ModuleType


class ReorderError(Exception):
    """The base of every error that this package raises on purpose.

    It prints as one line: the `file` and `line` if they are known, the `cause`, and the `remedy`.

    >>> print(ReorderError("the tree has a cycle", "Mend it.", "dev.conllu", 3))
    dev.conllu:3: the tree has a cycle. Mend it.
    """

    exit_status = 1

    def __init__(
        self,
        cause: str,
        remedy: str = "",
        file: str | PathLike[str] | None = None,
        line: int | None = None,
    ) -> None:
        super().__init__(cause, remedy, file, line)  # All four, so that it crosses processes.
        self.cause, self.remedy, self.file, self.line = cause, remedy, file, line

    def __str__(self) -> str:
        name = None if self.file is None else file_name(self.file)
        place = "".join(f"{part}:" for part in (name, self.line) if part is not None)
        return " ".join(f"{place} {self.cause.rstrip('.')}. {self.remedy}".split())


class DataError(ReorderError):
    """A file holds something that it must not."""


class UsageError(ReorderError):
    """The arguments ask for something that cannot be done."""

    exit_status = 2


def file_name(file: str | PathLike[str]) -> str:
    """What a message calls an input."""
    return "standard input" if file == "-" else str(file)


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or name the extra that installs it."""
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        raise UsageError(
            f"{error.name} is not installed",
            f"Install the '{extra}' extra: pip install '.[{extra}]' in a clone of reorder_plugin.",
        ) from error
