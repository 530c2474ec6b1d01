"""Frozen dataclasses as settings, checked when read.

pydantic does this too, but its errors would need as much code to become one line with a remedy.
"""

import dataclasses
import difflib
import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import MISSING
from os import PathLike
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

from reorder_plugin.core.errors import DataError, UsageError

Settings = TypeVar("Settings")

_TYPE_NAMES = {bool: "true or false", int: "a whole number", float: "a number", str: "text"}


def suggestion(unknown: object, known: Iterable[str]) -> str:
    """The remedy for a misspelt name."""
    names = list(known)
    close = difflib.get_close_matches(str(unknown), names, n=1)
    return f"Did you mean '{close[0]}'?" if close else f"Use one of: {', '.join(names)}."


def check_range(settings: object, low: float, high: float, *names: str) -> None:
    for name in names:
        if not low <= getattr(settings, name) <= high:
            raise ValueError(f"'{name}' must be from {low:,} to {high:,}")


def changed(settings: Settings, **changes: Any) -> Settings:
    """The settings with the values of some arguments. `None` stands for one that was not given."""
    given = {name: value for name, value in changes.items() if value is not None}
    try:
        return dataclasses.replace(settings, **given)  # type: ignore[type-var]
    except ValueError as error:
        raise UsageError(str(error), "Correct that argument.") from error


def build_settings(kind: type[Settings], values: object, file: str | PathLike[str]) -> Settings:
    """Fill the dataclass `kind`, whose fields are plain values, such dataclasses, or tuples.

    A `ValueError` from its `__post_init__` becomes an error that names `file`.
    """
    if not isinstance(values, Mapping):
        raise DataError("expected settings", "Write one 'name: value' a line.", file)
    types = get_type_hints(kind)
    for name in values:
        if name not in types:
            raise DataError(f"unknown setting '{name}'", suggestion(name, types), file)
    for field in dataclasses.fields(kind):  # type: ignore[arg-type]
        if field.name not in values and field.default is field.default_factory is MISSING:
            raise DataError(f"'{field.name}' is missing", "Add it.", file)
    try:
        return kind(**{name: _checked(name, types[name], values[name], file) for name in values})
    except ValueError as error:
        raise DataError(str(error), "Correct that setting.", file) from error


def _checked(name: str, kind: Any, value: object, file: str | PathLike[str]) -> Any:
    if isinstance(kind, type) and dataclasses.is_dataclass(kind):
        return build_settings(kind, value, file)
    if get_origin(kind) is tuple:
        items = value if isinstance(value, list) else [value]
        return tuple(_checked(name, get_args(kind)[0], item, file) for item in items)
    if kind is float and type(value) in (float, int, str):  # YAML reads 3e-3 as text.
        with suppress(ValueError):
            if math.isfinite(number := float(str(value))):
                return number
    elif type(value) is kind:
        return value
    raise ValueError(f"'{name}' must be {_TYPE_NAMES[kind]}")
