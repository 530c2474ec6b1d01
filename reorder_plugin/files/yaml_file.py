"""YAML files: settings and rules. Reading one can never run code."""

import os
from collections.abc import Mapping
from typing import Any, TypeVar

import yaml
from yaml.composer import ComposerError

from reorder_plugin.core.errors import DataError
from reorder_plugin.core.settings import build_settings
from reorder_plugin.files.lines import File, read_lines

Settings = TypeVar("Settings")
Config = File | Mapping[str, Any]
"""A YAML file, or a dictionary of what it would hold."""

_MAX_ALIASED_VALUES = 100_000
# PyYAML lets the last four escape for a value such as `!!bool maybe`.
_FAULTS = yaml.YAMLError, RecursionError, ValueError, LookupError, AttributeError, ArithmeticError


class _Loader(yaml.SafeLoader):
    """Also refuses a name that is set twice, and aliases that multiply a small file."""

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self._values, self._aliased_values = 0, 0
        self._sizes: dict[yaml.Node, int] = {}

    def compose_node(self, parent: Any, index: Any) -> Any:
        is_alias, before = self.check_event(yaml.AliasEvent), self._values + self._aliased_values
        node: Any = super().compose_node(parent, index)
        if is_alias:  # An alias inside its own anchor has no size yet, and would be endless.
            self._aliased_values += self._sizes.get(node, _MAX_ALIASED_VALUES + 1)
            if self._aliased_values > _MAX_ALIASED_VALUES:
                raise ComposerError(
                    problem="its aliases expand too far", problem_mark=node.end_mark
                )
        else:
            self._values += 1
            self._sizes[node] = self._values + self._aliased_values - before
            _check_names(node)
        return node


def _check_names(node: yaml.Node) -> None:
    seen = set()
    for name, _ in node.value if isinstance(node, yaml.MappingNode) else ():
        if isinstance(name, yaml.ScalarNode):
            if name.value in seen:
                problem = f"{name.value[:40]!r} is set twice"
                raise ComposerError(problem=problem, problem_mark=name.start_mark)
            seen.add(name.value)


def config_name(config: Config) -> File:
    """What an error calls it."""
    return "the config" if isinstance(config, Mapping) else config


def read_mapping(file: Config) -> dict[Any, Any]:
    """The names and values at the top of a file, or a dictionary's copy. An empty file has none."""
    if isinstance(file, Mapping):
        return {name: _as_in_yaml(value) for name, value in file.items()}
    try:
        content = yaml.load("\n".join(read_lines(file)), _Loader)
    except _FAULTS as error:
        mark = getattr(error, "problem_mark", None)
        cause = f"this is not valid YAML: {getattr(error, 'problem', error)}"
        raise DataError(cause, "Correct the syntax.", file, mark and mark.line + 1) from error
    if not isinstance(content, dict | None):
        raise DataError("expected settings or rules", "Write one 'name: value' a line.", file)
    return content or {}


def _as_in_yaml(value: Any) -> Any:
    """A loop in a notebook gives tuples, paths and NumPy's numbers."""
    if isinstance(value, Mapping):
        return read_mapping(value)
    if isinstance(value, list | tuple | range):
        return list(map(_as_in_yaml, value))
    if isinstance(value, os.PathLike):
        return os.path.abspath(value)
    return value.tolist() if type(value).__module__ == "numpy" else value


def read_settings(kind: type[Settings], config: Config | None) -> Settings:
    """The dataclass `kind` with its defaults, changed by whatever `config` sets."""
    if config is None:
        return kind()
    return build_settings(kind, read_mapping(config), config_name(config))
