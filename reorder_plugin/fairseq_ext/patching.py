"""Stepping in where fairseq offers no hook."""

from collections.abc import Callable
from functools import wraps
from typing import Any


def wrap(owner: object, name: str, wrapper: Callable[..., Any]) -> None:
    """Make each call of this function or method a call of `wrapper(original, *arguments)`."""
    original = getattr(owner, name)

    @wraps(original)
    def wrapped(*arguments: Any, **keywords: Any) -> Any:
        return wrapper(original, *arguments, **keywords)

    setattr(owner, name, wrapped)
