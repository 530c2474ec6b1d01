"""Steps that run once. Each is stored under a hash of its inputs, its settings and the code."""

import hashlib
import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import is_dataclass
from functools import cache
from importlib import machinery, metadata
from pathlib import Path
from typing import Any

from reorder_plugin.files.atomic import atomic_folder, check_replaceable
from reorder_plugin.files.lines import File
from reorder_plugin.files.locks import locked
from reorder_plugin.files.model_folder import file_hash
from reorder_plugin.formats.bitext import Bitext, reading_key

CACHE_NAME = "comparison-cache"
_RESULT_NAME = "result.json"
_PACKAGE = Path(__file__).parents[1]
_CODE = ".py", ".yaml", ".safetensors", *machinery.EXTENSION_SUFFIXES
_DECIDES_NO_STEP = "cli/", "comparing/report/"
_LIBRARIES = "numpy", "sacrebleu", "sacremoses", "sentencepiece", "torch"


@cache
def code_key(package: Path = _PACKAGE) -> str:
    """A version would not do: a checkout changes many times under one."""
    digest = hashlib.sha256(json.dumps(installed(*_LIBRARIES)).encode())
    for name in sorted(file.relative_to(package).as_posix() for file in package.rglob("*")):
        if name.endswith(_CODE) and not name.startswith(_DECIDES_NO_STEP):
            digest.update(name.encode() + (package / name).read_bytes())
    return digest.hexdigest()


def installed(*packages: str) -> dict[str, str]:
    """The versions of those that are there, for a step that may use them."""
    versions = {}
    for name in packages:
        with suppress(metadata.PackageNotFoundError, ValueError):
            versions[name] = metadata.version(name)
    return versions


class Cache:
    def __init__(self, folder: Path) -> None:
        self.root = folder
        self._described: dict[Path | Bitext, object] = {}

    @classmethod
    @contextmanager
    def of(cls, output: File) -> Iterator["Cache"]:
        """That of a comparison's folder, which no other run may write meanwhile."""
        with locked(output):
            check_replaceable(output, lambda existing: (existing / CACHE_NAME).is_dir())
            yield cls(Path(output).resolve() / CACHE_NAME)

    def place(self, step: str, inputs: object) -> Path:
        """Where this step's output lives. A `Path` among the inputs counts by its content."""
        described = json.dumps([code_key(), inputs], default=self._describe, sort_keys=True)
        return self.root / f"{step}-{hashlib.sha256(described.encode()).hexdigest()[:16]}"

    def folder(self, step: str, inputs: object, fill: Callable[[Path], object]) -> Path:
        """The folder that `fill` wrote. It exists only once it is complete."""
        folder = self.place(step, inputs)
        if not folder.exists():
            with atomic_folder(folder, may_replace=lambda _: False) as draft:
                (draft / _RESULT_NAME).write_text(json.dumps(fill(draft)), encoding="utf-8")
        return folder

    def value(self, step: str, inputs: object, compute: Callable[[], object]) -> Any:
        return result_in(self.folder(step, inputs, lambda _: compute()))

    def _describe(self, value: Any) -> object:
        if is_dataclass(value) and not isinstance(value, Bitext):
            return vars(value)
        if value not in self._described:
            self._described[value] = _content_of(value)
        return self._described[value]


def _content_of(value: Path | Bitext) -> object:
    if isinstance(value, Bitext):
        return reading_key({"pairs": value})
    files = sorted(filter(Path.is_file, value.rglob("*"))) if value.is_dir() else [value]
    return list(map(file_hash, files))


def result_in(folder: Path) -> Any:
    """What the step that filled `folder` returned."""
    return json.loads((folder / _RESULT_NAME).read_bytes())
