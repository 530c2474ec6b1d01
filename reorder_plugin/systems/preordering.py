"""The reorderer of a system: keeping it with the system, and showing the decoder its output."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import tee
from pathlib import Path

from reorder_plugin.applying.pipeline import anchored, reorder
from reorder_plugin.core.alignment import SentencePair
from reorder_plugin.core.errors import DataError, UsageError
from reorder_plugin.core.reorderer import Reorderer, Reordering, Swapping
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.formats.lines import File
from reorder_plugin.methods.table import as_reorderer, copy_reorderer, is_named
from reorder_plugin.phrasal.settings import PhrasalSettings

_FOLDER_NAME, _FILE_NAME = "reorderer", "reorderer.yaml"
_OBJECT = "<object>"


@dataclass(frozen=True)
class Preordering:
    given: Reorderer | File = "none"
    parser: str | None = None

    @cached_property
    def reorderer(self) -> Reorderer:
        return as_reorderer(self.given)

    def check(self, settings: PhrasalSettings) -> None:
        if not isinstance(self.reorderer, Swapping) and settings.lattices:
            raise UsageError("this reorderer makes no lattices", "Name a model of swap rules.")

    def sources(
        self, sentences: Iterable[Sentence | str], settings: PhrasalSettings
    ) -> Iterator[Reordering]:
        nbest = settings.orders if settings.orders > 1 else None
        return reorder(
            self.reorderer, sentences, parser=self.parser, lattices=settings.lattices, nbest=nbest
        )

    def pairs(self, pairs: Iterable[SentencePair]) -> Iterator[SentencePair]:
        """Each pair with its source in the new order, and its links moved along."""
        if self.given == "none":
            yield from pairs
            return
        originals, others = tee(pairs)
        found = reorder(self.reorderer, (pair.source for pair in others), parser=self.parser)
        for pair, new in zip(originals, found, strict=True):
            yield pair.reordered(new.order)

    def save(self, folder: Path) -> dict[str, str | None]:
        """Copy a model or a rule file into `folder`, and return the entries for its config."""
        if not isinstance(self.given, str | os.PathLike):
            name = _OBJECT  # Storing one would take a pickle.
        elif is_named(self.given):
            name = str(self.given)
        else:
            name = _FOLDER_NAME if Path(self.given).is_dir() else _FILE_NAME
            copy_reorderer(self.given, folder / name)
        return {"reorderer": name, "parser": anchored(self.parser)}

    @classmethod
    def load(
        cls,
        folder: File,
        config: dict[str, object],
        parser: str | None,
        reorderer: Reorderer | File | None,
    ) -> "Preordering":
        """`parser` and `reorderer` replace the stored ones."""
        if parser is None and isinstance(stored := config.get("parser"), str):
            parser = stored
        if reorderer is not None:
            return cls(reorderer, parser)
        name = config.get("reorderer")
        if name in (_FOLDER_NAME, _FILE_NAME):
            return cls(Path(folder, str(name)), parser)
        if name == _OBJECT:
            cause = "this system was trained with a Python object, which its folder cannot hold"
            remedy = "Use load_phrasal(folder, reorderer=...), or train with a name or a path."
            raise UsageError(cause, remedy, folder)
        if not is_named(name):
            cause = f"its reorderer '{name}' is not one that this release knows"
            raise DataError(cause, "Install the package that adds it, or train again.", folder)
        return cls(str(name), parser)
