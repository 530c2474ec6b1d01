"""What every saved model shares: a folder whose `config.json` says what it is and what made it."""

import hashlib
import json
import platform
from collections.abc import Iterable
from contextlib import AbstractContextManager
from importlib import metadata
from pathlib import Path
from typing import Any

from reorder_plugin.core.errors import DataError, ReorderError, UsageError
from reorder_plugin.files.atomic import atomic_folder, check_replaceable
from reorder_plugin.files.lines import File, read_blocks, read_lines

CONFIG_NAME = "config.json"
RESTORE_MODEL = "Copy the model again, or train it again."


def new_model_folder(folder: File, kind: str) -> AbstractContextManager[Path]:
    """A draft that becomes `folder` when complete. It replaces only a model of the same kind."""
    return atomic_folder(folder, lambda existing: _holds(existing, kind))


def check_model_destination(folder: File, kind: str) -> None:
    """Fail before a long training, rather than after it."""
    check_replaceable(folder, lambda existing: _holds(existing, kind))


def write_config(
    folder: Path, kind: str, format_version: int, libraries: Iterable[str] = (), **entries: object
) -> None:
    versions = {name: metadata.version(name) for name in ("reorder_plugin", *libraries)}
    versions["python"] = platform.python_version()
    config = {"kind": kind, "format_version": format_version, **entries}
    config.setdefault("versions", versions)  # A copy keeps those that made the model.
    text = json.dumps(config, indent=2, ensure_ascii=False) + "\n"
    (folder / CONFIG_NAME).write_text(text, encoding="utf-8", errors="backslashreplace")


def read_config(folder: File, kind: str, newest_version: int) -> dict[str, Any]:
    """The config of a model of this kind, in a format that this release knows."""
    config, file = parse_config(folder), Path(folder, CONFIG_NAME)
    if config["kind"] != kind:
        raise UsageError(f"this is a {config['kind']} model", f"Name a {kind} model.", folder)
    check_format_version(config.get("format_version"), newest_version, file)
    return config


def check_format_version(version: object, newest_version: int, file: File) -> None:
    if type(version) is not int or version < 1:
        raise DataError("format_version is missing or not a version", "Restore it.", file)
    if version > newest_version:
        cause = f"format version {version} is from a newer release; this one reads {newest_version}"
        raise DataError(cause, "Upgrade reorder_plugin.", file)


def model_kind(folder: File) -> str:
    return str(parse_config(folder)["kind"])


def file_hash(file: File) -> str:
    """SHA-256 of the content, after decompression."""
    digest = hashlib.sha256()
    for block in read_blocks(file):
        digest.update(block)
    return digest.hexdigest()


def parse_config(folder: File) -> dict[str, Any]:
    file = Path(folder, CONFIG_NAME)
    if not file.is_file():
        remedy = "Name the folder that a training command wrote."
        raise UsageError(f"there is no model here ({CONFIG_NAME} is missing)", remedy, folder)
    try:
        config = json.loads("\n".join(read_lines(file)))
    except (ValueError, RecursionError) as error:
        raise DataError(f"the model is damaged ({error})", RESTORE_MODEL, file) from error
    if not isinstance(config, dict) or not isinstance(config.get("kind"), str):
        raise DataError("this is not the config of a reorder_plugin model", RESTORE_MODEL, file)
    return config


def _holds(folder: Path, kind: str) -> bool:
    try:
        return model_kind(folder) == kind
    except ReorderError:
        return False
