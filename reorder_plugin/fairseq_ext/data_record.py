"""What a fairseq data folder keeps in `preordering/`: how it was made, and how to repeat it."""

import hashlib
import shutil
from dataclasses import asdict, dataclass
from pathlib import Path

from reorder_plugin.core.errors import DataError
from reorder_plugin.core.settings import build_settings
from reorder_plugin.fairseq_ext.modes import MODES
from reorder_plugin.fairseq_ext.subwords import SENTENCEPIECE
from reorder_plugin.formats.lines import File
from reorder_plugin.formats.model_folder import (
    CONFIG_NAME,
    file_hash,
    new_model_folder,
    read_config,
    write_config,
)

KIND = "preordered-data"
FORMAT_VERSION = 2
GIVEN_ORDERS = "--orders"
_FOLDER_NAME = "preordering"
_HASH_PREFIX = "sha256:"


@dataclass(frozen=True)
class Treatment:
    """What was done to the source side. Input at translation time must get the same."""

    reorderer: str
    """As the user named it."""
    identity: str
    """The name of a built-in reorderer, a hash of the reorderer's files, or `GIVEN_ORDERS`."""
    mode: str
    source_language: str
    subwords: str
    """How the binarised source is split."""
    parser: str = ""
    sentencepiece_model: str = ""
    """Its hash, if the plugin did the splitting."""
    keep_together: bool = False
    """Version 1 has no such entry, and was made without."""

    def __post_init__(self) -> None:
        if self.mode not in MODES:
            raise ValueError(f"unknown mode '{self.mode}'")

    def fingerprint(self) -> str:
        """Equal for data that one model can translate.

        A parser may stand in for given trees, and a short BPE text may hold whole words only.
        """
        pieces = " sentencepiece" if self.subwords == SENTENCEPIECE else ""
        together = " together" if self.keep_together and self.identity != "none" else ""
        return f"{self.identity} {self.mode}{pieces}{together}"


def identify(file_or_folder: File) -> str:
    hashes = "".join(file_hash(file) for file in _files_of(Path(file_or_folder)))
    return _HASH_PREFIX + hashlib.sha256(hashes.encode()).hexdigest()


def is_preordered(data: File) -> bool:
    return Path(data, _FOLDER_NAME, CONFIG_NAME).is_file()


def write_record(data: File, treatment: Treatment, sentencepiece_model: str | None) -> None:
    with new_model_folder(Path(data, _FOLDER_NAME), KIND) as draft:
        if treatment.identity.startswith(_HASH_PREFIX):
            _copy(Path(treatment.reorderer), draft / "reorderer")
        if sentencepiece_model:
            _copy(Path(sentencepiece_model), draft / "sentencepiece.model")
        write_config(draft, KIND, FORMAT_VERSION, treatment=asdict(treatment))


def read_record(data: File) -> Treatment:
    if not is_preordered(data):
        remedy = "Run fairseq-preprocess with --reorderer, or use --task translation."
        raise DataError(f"this data is not pre-ordered ({_FOLDER_NAME}/ is missing)", remedy, data)
    folder = Path(data, _FOLDER_NAME)
    config = read_config(folder, KIND, FORMAT_VERSION)
    return build_settings(Treatment, config.get("treatment"), folder / CONFIG_NAME)


def recorded_reorderer(data: File, treatment: Treatment) -> str:
    """The name to load, which holds wherever the data folder has been moved."""
    if not treatment.identity.startswith(_HASH_PREFIX):
        return treatment.identity
    return _checked_copy(data, "reorderer", treatment.identity)


def recorded_sentencepiece_model(data: File, treatment: Treatment) -> str:
    return _checked_copy(data, "sentencepiece.model", treatment.sentencepiece_model)


def _checked_copy(data: File, name: str, identity: str) -> str:
    copy = Path(data, _FOLDER_NAME, name)
    if not copy.exists() or identify(copy) != identity:
        remedy = "Copy the whole data folder again."
        raise DataError("this is missing, or is not what made the data", remedy, copy)
    return str(copy)


def _copy(original: Path, copy: Path) -> None:
    if original.is_dir():
        copy.mkdir()
    for file in _files_of(original):
        shutil.copyfile(file, copy / file.relative_to(original))


def _files_of(path: Path) -> list[Path]:
    """A model's files lie at the top of its folder. Hidden ones are a file manager's."""
    if not path.is_dir():
        return [path]
    return sorted(file for file in path.iterdir() if file.is_file() and file.name[0] != ".")
