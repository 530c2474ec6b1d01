"""Steps that run once. Each is stored under a hash of its inputs and settings."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import asdict, is_dataclass
from importlib import metadata
from pathlib import Path
from typing import Any

from reorder_plugin.files.atomic import atomic_folder
from reorder_plugin.files.model_folder import file_hash
from reorder_plugin.formats.bitext import Bitext

_RESULT_NAME = "result.json"


class Cache:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._hashes: dict[Path, str] = {}
        self._release = metadata.version("reorder_plugin")

    def place(self, step: str, inputs: object) -> Path:
        """Where this step's output lives. A `Path` among the inputs counts by its content."""
        described = json.dumps([self._release, inputs], default=self._describe, sort_keys=True)
        return self._folder / f"{step}-{hashlib.sha256(described.encode()).hexdigest()[:16]}"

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
        if isinstance(value, Bitext):  # Here it is always tokens, so no other field has a say.
            return {
                key: getattr(value, key) for key in ("source", "target", "alignment", "encoding")
            }
        if is_dataclass(value) and not isinstance(value, type):
            return asdict(value)
        if value not in self._hashes:
            files = sorted(filter(Path.is_file, value.rglob("*"))) if value.is_dir() else [value]
            self._hashes[value] = " ".join(map(file_hash, files))
        return self._hashes[value]


def result_in(folder: Path) -> Any:
    """What the step that filled `folder` returned."""
    return json.loads((folder / _RESULT_NAME).read_bytes())
