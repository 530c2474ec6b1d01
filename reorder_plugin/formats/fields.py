"""Choosing the source and the target among the named fields of a record."""

import re
from collections.abc import Sequence

from reorder_plugin.core.errors import UsageError
from reorder_plugin.files.lines import File

SOURCE, TARGET = 0, 1
Wanted = Sequence[tuple[int, str | None]]
"""The sides to read, each with the name that the user gave for it."""

_ENDING = r"([ _-]?(text|sent|sentence|segment))?"
USUAL_NAMES = (
    re.compile(rf"(src|source|original|input){_ENDING}|text|sentence|sentence_?1", re.IGNORECASE),
    re.compile(rf"(tgt|trg|target|ref|reference|translation|output){_ENDING}|sentence_?2", re.I),
)


def wanted(fields: str | None, *sides: int) -> Wanted:
    """From `--fields SRC[,TGT]`."""
    names = [name.strip() or None for name in (fields or "").split(",")]
    if len(names) > 2:
        raise UsageError(f"'{fields}' names more than two fields", "Write --fields SOURCE,TARGET.")
    return [(side, [*names, None][side]) for side in sides]


def choose(names: Sequence[str], side: int, asked: str | None, kind: str, file: File) -> str:
    """The field that was asked for, or else the only one that this side can be."""
    if asked is None:
        found = [name for name in names if USUAL_NAMES[side].fullmatch(name.rpartition(".")[2])]
        if len(names) == 1 and not USUAL_NAMES[1 - side].fullmatch(names[0]):
            found = list(names)
    else:
        found = [name for name in names if name == asked]
        found = found or [name for name in names if _is_short_for(asked.lower(), name.lower())]
    if len(found) == 1:
        return found[0]
    role = "target" if side else "source"
    cause = f"the {role} is not named" if asked is None else f"no single field is called '{asked}'"
    listed = ", ".join(name[:40] for name in names[:12]) or "none with text"
    raise UsageError(
        f"this is {kind}, and {cause}", f"Add --fields SRC[,TGT]. It has: {listed}.", file
    )


def check_distinct(names: Sequence[str], file: File) -> None:
    if len(set(names)) < len(names):
        cause = f"'{names[0]}' would be both the source and the target"
        raise UsageError(cause, "Name the target file too, or two --fields.", file)


def _is_short_for(asked: str, name: str) -> bool:
    """`en` is short for `translation.en` and for `en-GB`."""
    last = name.rpartition(".")[2]
    return asked in (name, last, re.split("[-_]", last)[0])
