"""Which reorderer, applied how: what a system, a fairseq data folder and a comparison store."""

import hashlib
import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from reorder_plugin.applying.model import keeps_together
from reorder_plugin.applying.pipeline import anchored, reorder
from reorder_plugin.core.errors import DataError
from reorder_plugin.core.reorderer import Reorderer, Reordering
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.files.lines import File
from reorder_plugin.files.model_folder import file_hash
from reorder_plugin.methods.pointer.ready_made import located
from reorder_plugin.methods.table import (
    as_reorderer,
    copy_reorderer,
    edition_of,
    files_of,
    in_edition,
    is_named,
)

HASH_PREFIX = "sha256:"
OBJECT = "<object>"  # Storing one would take a pickle.


@dataclass(frozen=True)
class Preordering:
    given: Reorderer | File = "none"
    parser: str | None = None
    keep_together: bool | None = None
    """By default, as the reorderer was made."""
    edition: int | None = None
    """Of a built-in reorderer. By default, the newest."""
    device: str | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        if not is_named(self.given):
            object.__setattr__(self, "given", located(self.given))

    @cached_property
    def reorderer(self) -> Reorderer:
        """It may import torch, so it is loaded on first use."""
        if self.edition is None or not is_named(self.given):
            return as_reorderer(self.given, self.device)
        return as_reorderer(in_edition(str(self.given), self.edition, str(self.given)), self.device)

    def apply(self, sentences: Iterable[Sentence | str], **details: Any) -> Iterator[Reordering]:
        """`details` are further keywords of `reorder`."""
        how: dict[str, Any] = {"parser": self.parser, "keep_together": self.keep_together}
        return reorder(self.reorderer, sentences, **how, **details)

    @property
    def has_files(self) -> bool:
        return isinstance(self.given, str | os.PathLike) and not is_named(self.given)

    def identity(self) -> str:
        """A name, a hash of the reorderer's files, or `OBJECT`."""
        if not isinstance(self.given, str | os.PathLike):
            return OBJECT
        return identify(self.given) if self.has_files else str(self.given)

    def entries(self) -> dict[str, Any]:
        """How it is applied, for a config, with nothing left to a default that may change."""
        return {
            "edition": self.edition or edition_of(self.given),
            "parser": anchored(self.parser),
            "keep_together": keeps_together(self.reorderer, self.keep_together),
        }

    def copy_to(self, copy: Path) -> None:
        """Copy a model or a rule file, so that what was made with it can be moved."""
        if isinstance(self.given, str | os.PathLike) and self.has_files:
            copy_reorderer(self.given, copy)

    @classmethod
    def load(
        cls, given: Reorderer | File, entries: Mapping[str, Any], stored_in: File
    ) -> "Preordering":
        """From what `entries` returned. `given` is the stored name, or the `Path` of the copy."""
        edition = None
        if isinstance(given, str):
            if not is_named(given):
                cause = f"it was made with the reorderer '{given}', which is not installed"
                raise DataError(cause, "Install the package that adds it.", stored_in)
            in_edition(given, edition := entries.get("edition", 1), stored_in)
        parser = entries.get("parser") if isinstance(entries.get("parser"), str) else None
        # The first formats have no such entry, and were made without.
        return cls(given, parser or None, entries.get("keep_together") is True, edition)


def identify(file_or_folder: File) -> str:
    hashes = "".join(map(file_hash, files_of(file_or_folder)))
    return HASH_PREFIX + hashlib.sha256(hashes.encode()).hexdigest()
