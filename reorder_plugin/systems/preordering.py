"""The reorderer of a system: keeping it with the system, and showing the decoder its output."""

import shutil
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import tee
from pathlib import Path

from reorder_plugin.applying.pipeline import reorder
from reorder_plugin.applying.registry import BUILT_IN, load_reorderer
from reorder_plugin.core.alignment import SentencePair
from reorder_plugin.core.errors import DataError, UsageError
from reorder_plugin.core.reorderer import Reorderer, Reordering, Swapping
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.formats.lines import File
from reorder_plugin.formats.model_folder import RESTORE_MODEL
from reorder_plugin.phrasal.settings import PhrasalSettings

_FOLDER_NAME, _FILE_NAME = "reorderer", "reorderer.yaml"


@dataclass(frozen=True)
class Preordering:
    name: File = "none"
    parser: str | None = None

    @cached_property
    def reorderer(self) -> Reorderer:
        return load_reorderer(self.name)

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
        if self.name == "none":
            yield from pairs
            return
        originals, others = tee(pairs)
        found = reorder(self.reorderer, (pair.source for pair in others), parser=self.parser)
        for pair, new in zip(originals, found, strict=True):
            yield pair.reordered(new.order)

    def save(self, folder: Path) -> dict[str, str | None]:
        """Copy a model or a rule file into `folder`, and return the entries for its config."""
        name = self.name
        if not (isinstance(name, str) and name in BUILT_IN):
            name = _FOLDER_NAME if Path(self.name).is_dir() else _FILE_NAME
            if name == _FOLDER_NAME:
                copy_folder(self.name, folder / name)
            else:
                shutil.copyfile(self.name, folder / name)
        return {"reorderer": name, "parser": _anchored(self.parser)}

    @classmethod
    def load(cls, folder: File, config: dict[str, object], parser: str | None) -> "Preordering":
        name, stored = config.get("reorderer"), config.get("parser")
        if not isinstance(name, str) or name not in (*BUILT_IN, _FOLDER_NAME, _FILE_NAME):
            raise DataError(
                "its reorderer is not one that this release knows", RESTORE_MODEL, folder
            )
        if parser is None and isinstance(stored, str):
            parser = stored
        return cls(name if name in BUILT_IN else Path(folder, name), parser)


def copy_folder(model: File, copy: Path) -> None:
    """Hidden entries stay behind: they are drafts, or the state of an unfinished training."""
    shutil.copytree(model, copy, ignore=shutil.ignore_patterns(".*"))


def _anchored(parser: str | None) -> str | None:
    """A parser in a folder must be found again from any working directory."""
    kind, _, model = (parser or "").partition(":")
    return f"{kind}:{Path(model).resolve()}" if kind == "spacy" and Path(model).is_dir() else parser
