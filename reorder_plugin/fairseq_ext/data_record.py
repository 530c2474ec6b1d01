"""What a fairseq data folder keeps in `preordering/`: how each direction was made.

Format version 2 gives each direction a subfolder, such as `en-ja/`, so that several can be
preprocessed at the same time. In version 1, one record at the top serves its source language.
"""

import hashlib
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import NamedTuple

from reorder_plugin.core.errors import DataError
from reorder_plugin.core.settings import build_settings
from reorder_plugin.fairseq_ext.positions import MODES
from reorder_plugin.fairseq_ext.subwords import SENTENCEPIECE
from reorder_plugin.files.atomic import write_lines
from reorder_plugin.files.lines import File, read_lines
from reorder_plugin.files.model_folder import (
    CONFIG_NAME,
    file_hash,
    new_model_folder,
    read_config,
    write_config,
)
from reorder_plugin.methods.table import copy_reorderer, files_of, in_edition, is_named

KIND = "preordered-data"
FORMAT_VERSION = 2
GIVEN_ORDERS = "--orders"
_FOLDER_NAME = "preordering"
_HASH_PREFIX = "sha256:"


class Direction(NamedTuple):
    source: str | None
    target: str | None

    def __str__(self) -> str:
        return f"{self.source}-{self.target}"

    def splits_in(self, data: File) -> set[str]:
        """The names, such as `train` and `valid1`, of those that this data folder holds."""
        names = (file.name.partition(f".{self}.") for file in Path(data).glob("*"))
        return {split for split, found, _ in names if found}


@dataclass(frozen=True)
class SourceSettings:
    """What was done to the source side. Input at translation time must get the same."""

    reorderer: str
    """As the user named it."""
    identity: str
    """The name of a reorderer that has one, a hash of the reorderer's files, or `GIVEN_ORDERS`."""
    mode: str
    source_language: str
    subwords: str
    """How the binarised source is split."""
    parser: str = ""
    sentencepiece_model: str = ""
    """Its hash, if the plugin did the splitting."""
    keep_together: bool = False
    """Version 1 has no such entry, and was made without."""
    edition: int = 1
    """Of a built-in reorderer."""

    def __post_init__(self) -> None:
        if self.mode not in MODES:
            raise ValueError(f"unknown mode '{self.mode}'")

    def fingerprint(self) -> str:
        """Equal for data that one model can translate. Checkpoints store it.

        A parser may stand in for given trees, and a short BPE text may hold whole words only.
        """
        pieces = " sentencepiece" if self.subwords == SENTENCEPIECE else ""
        together = " together" if self.keep_together and self.identity != "none" else ""
        edition = f" edition {self.edition}" if self.edition > 1 else ""
        return f"{self.identity} {self.mode}{pieces}{together}{edition}"


@dataclass(frozen=True)
class Record:
    """One direction's settings, and the folder with the copies that they refer to."""

    settings: SourceSettings
    folder: Path

    def reorderer(self) -> str:
        """The name to load, which holds wherever the data folder has been moved."""
        identity = self.settings.identity
        if identity.startswith(_HASH_PREFIX):
            return self._checked_copy("reorderer", identity)
        if not is_named(identity):
            cause = f"the data was made by the reorderer '{identity}', which is not installed"
            raise DataError(cause, "Install the package that adds it.", self.folder)
        return in_edition(identity, self.settings.edition, self.folder)

    def sentencepiece_model(self) -> str:
        return self._checked_copy("sentencepiece.model", self.settings.sentencepiece_model)

    def _checked_copy(self, name: str, identity: str) -> str:
        copy = self.folder / name
        if not copy.exists() or identify(copy) != identity:
            remedy = "Copy the whole data folder again."
            raise DataError("this is missing, or is not what made the data", remedy, copy)
        return str(copy)


def identify(file_or_folder: File) -> str:
    hashes = "".join(map(file_hash, files_of(file_or_folder)))
    return _HASH_PREFIX + hashlib.sha256(hashes.encode()).hexdigest()


def is_preordered(data: File) -> bool:
    return any(_record_folders(data))


def write_record(
    data: File, direction: Direction, settings: SourceSettings, sentencepiece_model: str | None
) -> None:
    top = Path(data, _FOLDER_NAME)
    with new_model_folder(top / str(direction), KIND) as draft:
        if settings.identity.startswith(_HASH_PREFIX):
            copy_reorderer(settings.reorderer, draft / "reorderer")
        if sentencepiece_model:
            copy_reorderer(sentencepiece_model, draft / "sentencepiece.model")
        if not (top / CONFIG_NAME).exists():
            # Without it, a release that reads only version 1 would take the data for plain.
            write_config(draft, KIND, FORMAT_VERSION)
            write_lines(top / CONFIG_NAME, read_lines(draft / CONFIG_NAME))
        write_config(draft, KIND, FORMAT_VERSION, settings=asdict(settings))


def find_record(data: File, direction: Direction) -> Record | None:
    top = Path(data, _FOLDER_NAME)
    if (top / str(direction)).is_dir():
        return _read(top / str(direction))
    old = _read(top) if (top / CONFIG_NAME).is_file() else None
    return old if old and old.settings.source_language == (direction.source or "") else None


def read_record(data: File, direction: Direction) -> Record:
    if record := find_record(data, direction):
        return record
    records = filter(None, map(_read, _record_folders(data)))
    if sources := sorted({each.settings.source_language for each in records}):
        cause = f"there is no data for {direction}: the pre-ordered side is {' or '.join(sources)}"
        remedy = "Preprocess this direction too, with --reorderer none if it keeps its order."
        raise DataError(cause, remedy, data)
    remedy = "Run fairseq-preprocess with --reorderer, or use --task translation."
    raise DataError(f"this data is not pre-ordered ({_FOLDER_NAME}/ is missing)", remedy, data)


def _record_folders(data: File) -> list[Path]:
    top = Path(data, _FOLDER_NAME)
    return [each for each in (top, *top.glob("[!.]*-*")) if (each / CONFIG_NAME).is_file()]


def _read(folder: Path) -> Record | None:
    config = read_config(folder, KIND, FORMAT_VERSION)
    is_top = folder.name == _FOLDER_NAME
    entries = config.get("treatment" if is_top else "settings")
    if is_top and entries is None and config["format_version"] > 1:
        return None
    return Record(build_settings(SourceSettings, entries, folder / CONFIG_NAME), folder)
