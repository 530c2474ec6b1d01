"""What a fairseq data folder keeps in `preordering/`: how each direction was made.

Format version 2 gives each direction a subfolder, such as `en-ja/`, so that several can be
preprocessed at the same time. In version 1, one record at the top serves its source language.
"""

import shutil
from dataclasses import asdict
from pathlib import Path
from typing import NamedTuple

from reorder_plugin.core.errors import DataError
from reorder_plugin.core.settings import build_settings
from reorder_plugin.files.atomic import write_lines
from reorder_plugin.files.lines import File, read_lines
from reorder_plugin.files.model_folder import (
    CONFIG_NAME,
    new_model_folder,
    read_config,
    write_config,
)
from reorder_plugin.methods.preordering import Preordering
from reorder_plugin.systems.neural_source import (
    PIECES_COPY,
    REORDERER_COPY,
    SourceRecord,
    SourceSettings,
)

KIND = "preordered-data"
FORMAT_VERSION = 2
_FOLDER_NAME = "preordering"


class Direction(NamedTuple):
    source: str | None
    target: str | None

    def __str__(self) -> str:
        return f"{self.source}-{self.target}"

    def splits_in(self, data: File) -> set[str]:
        """The names, such as `train` and `valid1`, of those that this data folder holds."""
        names = (file.name.partition(f".{self}.") for file in Path(data).glob("*"))
        return {split for split, found, _ in names if found}


def is_preordered(data: File) -> bool:
    return any(_record_folders(data))


def write_record(
    data: File,
    direction: Direction,
    settings: SourceSettings,
    preordering: Preordering | None,
    pieces: str | None,
    target_tokenizer: str | None,
) -> None:
    top = Path(data, _FOLDER_NAME)
    with new_model_folder(top / str(direction), KIND) as draft:
        if preordering:
            preordering.copy_to(draft / REORDERER_COPY)
        if pieces:
            shutil.copyfile(pieces, draft / PIECES_COPY)
        if not (top / CONFIG_NAME).exists():
            # Without it, a release that reads only version 1 would take the data for plain.
            write_config(draft, KIND, FORMAT_VERSION)
            write_lines(top / CONFIG_NAME, read_lines(draft / CONFIG_NAME))
        write_config(
            draft,
            KIND,
            FORMAT_VERSION,
            settings=asdict(settings),
            target_tokenizer=target_tokenizer,
        )


def find_record(data: File, direction: Direction) -> SourceRecord | None:
    top = Path(data, _FOLDER_NAME)
    if (top / str(direction)).is_dir():
        return _read(top / str(direction))
    old = _read(top) if (top / CONFIG_NAME).is_file() else None
    return old if old and old.settings.source_language == (direction.source or "") else None


def read_record(data: File, direction: Direction) -> SourceRecord:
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


def _read(folder: Path) -> SourceRecord | None:
    config = read_config(folder, KIND, FORMAT_VERSION)
    is_top = folder.name == _FOLDER_NAME
    entries = config.get("treatment" if is_top else "settings")
    if is_top and entries is None and config["format_version"] > 1:
        return None
    settings = build_settings(SourceSettings, entries, folder / CONFIG_NAME)
    tokenizer = config.get("target_tokenizer")
    return SourceRecord(settings, folder, tokenizer if isinstance(tokenizer, str) else None)
