"""A wrong type in a public call is named before any work starts.

typeguard and beartype check annotations too, but they refuse what works, such as a NumPy integer or
a generator for a sequence, and speak in the terms of `typing`.
"""

import inspect
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache, wraps
from numbers import Integral, Real
from os import PathLike
from types import NoneType, UnionType
from typing import Any, ParamSpec, TypeVar, Union, get_args, get_origin

from reorder_plugin.core.errors import UsageError

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_COLLECTIONS = Iterable, Iterator, Sequence, list, tuple
_PLAIN: dict[object, tuple[str, tuple[type, ...]]] = {
    bool: ("True or False", (Integral, NoneType)),
    int: ("a whole number", (Integral,)),
    float: ("a number", (Real,)),
    str: ("a string", (str,)),
    PathLike: ("a path", (str, PathLike)),
    Mapping: ("a dictionary", (Mapping,)),
    dict: ("a dictionary", (Mapping,)),
    NoneType: ("None", (NoneType,)),
}
_ALIKE = {bool: "numpy.bool", str: "torch.device"}  # By name, so that neither is imported.


def checks_types(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Check each argument against its annotation, and a list's items against theirs."""
    signature = inspect.signature(function)

    @wraps(function)
    def checked(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        try:
            call = signature.bind(*args, **kwargs)
        except TypeError:  # Python's own message says what is missing.
            return function(*args, **kwargs)
        for name, value in call.arguments.items():
            parameter = signature.parameters[name]
            if parameter.kind not in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
                call.arguments[name] = _checked(name, value, parameter.annotation)
        return function(*call.args, **call.kwargs)

    return checked


def _checked(name: str, value: Any, kind: Any) -> Any:
    """The value. An iterator can be read only once, so it is checked as it is read."""
    options = [each for each in _options(kind) if _fits(value, each)]
    if not options:
        found = "None" if value is None else type(value).__name__
        remedy = f"Give {' or '.join(dict.fromkeys(map(_describe, _options(kind))))}."
        if isinstance(value, str) and any(get_origin(k) in _COLLECTIONS for k in _options(kind)):
            remedy += " Put a single one in a list."
        raise UsageError(
            f"{name} cannot be {found if value is None else f'of type {found}'}", remedy
        )
    if get_origin(options[0]) not in _COLLECTIONS:
        return value
    item = get_args(options[0])[0]
    exact = set(_options(item))
    items = (
        each if type(each) in exact else _checked(f"{name}[{index}]", each, item)
        for index, each in enumerate(value)
    )
    if isinstance(value, Iterator):
        return items
    if isinstance(value, list | tuple) or hasattr(value, "__array__"):
        for _ in items:
            pass
    return value


@cache
def _options(kind: Any) -> tuple[Any, ...]:
    return get_args(kind) if get_origin(kind) in (Union, UnionType) else (kind,)


def _fits(value: object, kind: Any) -> bool:
    kind = get_origin(kind) or kind
    if kind in _COLLECTIONS:
        is_iterable = isinstance(value, Iterable) or hasattr(value, "__getitem__")
        return is_iterable and not isinstance(value, str | bytes | Mapping)
    if kind in _PLAIN:
        name = f"{type(value).__module__}.{type(value).__name__}".rstrip("_")
        return isinstance(value, _PLAIN[kind][1]) or name == _ALIKE.get(kind)
    if getattr(kind, "_is_protocol", False):  # Its user says what an object lacks.
        return type(value) not in (
            NoneType,
            bool,
            int,
            float,
            complex,
            bytes,
            list,
            tuple,
            set,
            dict,
        )
    return (
        not isinstance(kind, type)
        or kind in (Any, inspect.Parameter.empty)
        or isinstance(value, kind)
    )


def _describe(kind: Any) -> str:
    origin = get_origin(kind) or kind
    if origin in _COLLECTIONS:
        items = " or ".join(dict.fromkeys(map(_describe, _options(get_args(kind)[0]))))
        return f"a list (each {items})"
    return _PLAIN[origin][0] if origin in _PLAIN else f"a {origin.__name__}"
