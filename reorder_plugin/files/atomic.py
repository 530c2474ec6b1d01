"""Outputs that appear whole or not at all."""

import bz2
import errno
import gzip
import io
import lzma
import os
import re
import secrets
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, TextIO

from reorder_plugin.core.errors import DataError, UsageError
from reorder_plugin.files.lines import File, zstd

_LINES_A_WRITE = 1000
_STANDARD_OUTPUT = "-", "/dev/stdout"  # The second may be a link to a file that is appended to.
_COMPRESSORS: dict[str, Callable[[Any], Any]] = {
    # Without a name or a time in the header, the same lines give the same bytes.
    ".gz": lambda raw: gzip.GzipFile("", "wb", 6, raw, mtime=0),
    ".bz2": partial(bz2.BZ2File, mode="wb"),
    ".xz": partial(lzma.LZMAFile, mode="wb"),
    ".zst": partial(zstd.ZstdFile, mode="wb"),
}
_SPELLINGS = {".gzip": ".gz", ".bzip2": ".bz2", ".zstd": ".zst"}
_NOT_WRITTEN = re.compile(
    r"\.(zip|7z|rar|lz4|lzma|lz|lzo|tar(\.\w+)?|t[gx]z|tbz2?|parquet|arrow|xlsx)$", re.IGNORECASE
)


def write_lines(file: File, lines: Iterable[str]) -> None:
    """Write UTF-8 lines to `file`, compressed if its name says so. `-` is standard output."""
    remaining = iter(lines)
    with atomic_file(file) as stream:
        while block := list(islice(remaining, _LINES_A_WRITE)):
            stream.write("\n".join(block) + "\n")


def write_bytes(file: File, content: bytes) -> None:
    with _draft_of(file) as (draft, final):
        draft.write_bytes(content)
        _sync(draft)
        draft.replace(final)


@contextmanager
def atomic_file(file: File) -> Iterator[TextIO]:
    """A text stream whose content takes the name `file` only if the block succeeds."""
    if file in _STANDARD_OUTPUT:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8", newline="\n")
        with _write_errors("standard output"):
            yield sys.stdout
            sys.stdout.flush()
    elif Path(file).is_dir():
        raise UsageError("this is a folder", "Name a file for the output.", file)
    elif Path(file).exists() and not Path(file).is_file():  # A device or a pipe must stay one.
        with _write_errors(file), open(file, "w", encoding="utf-8", newline="\n") as stream:
            yield stream
    elif ending := _NOT_WRITTEN.search(Path(file).name):
        remedy = f"Name a plain file, or one that ends in {', '.join(_COMPRESSORS)}."
        raise UsageError(f"{ending[0]} files cannot be written", remedy, file)
    else:
        suffix = Path(file).suffix.lower()
        compressed = _COMPRESSORS.get(_SPELLINGS.get(suffix, suffix), lambda raw: raw)
        with _draft_of(file) as (draft, final):
            with (
                open(draft, "wb") as raw,
                io.TextIOWrapper(compressed(raw), "utf-8", newline="\n") as stream,
            ):
                yield stream
            _sync(draft)
            if final.exists():
                shutil.copymode(final, draft)
            draft.replace(final)


@contextmanager
def atomic_folder(folder: File, may_replace: Callable[[Path], bool]) -> Iterator[Path]:
    """A new folder that takes the name `folder` only if the block succeeds."""
    check_replaceable(folder, may_replace)
    with _draft_of(folder) as (draft, final):
        draft.mkdir()
        yield draft
        for file in filter(Path.is_file, draft.rglob("*")):
            _sync(file)
        check_replaceable(folder, may_replace)
        if final.exists():
            # Renaming the folder would strand a shell that stands in it, and fail on a mount.
            _replace_entries(draft, final)
        else:
            draft.rename(final)


def check_replaceable(folder: File, may_replace: Callable[[Path], bool]) -> None:
    """Refuse a folder that holds anything, unless `may_replace` knows it as an earlier output."""
    path = Path(folder)
    if path.exists() and not (path.is_dir() and (not any(path.iterdir()) or may_replace(path))):
        raise UsageError("this holds other data", "Name a new or empty folder.", folder)


def _replace_entries(draft: Path, final: Path) -> None:
    """Move the draft's entries over their namesakes, and keep whatever else the user put there.

    `config.json` marks a folder as complete, so it goes first and comes back last.
    """
    entries = sorted(draft.iterdir(), key=lambda entry: entry.name == "config.json")
    for entry in reversed(entries):
        _remove(final / entry.name)
    for entry in entries:
        shutil.move(entry, final / entry.name)


@contextmanager
def _draft_of(file: File) -> Iterator[tuple[Path, Path]]:
    final = Path(file).resolve()
    draft = final.with_name(f".{final.name[:100]}.{secrets.token_hex(4)}.partial")
    try:
        with _write_errors(file):
            final.parent.mkdir(parents=True, exist_ok=True)
            yield draft, final
    finally:
        _remove(draft)


@contextmanager
def _write_errors(file: File) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        remedy = "Check the path and its permissions."
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            remedy = "Free some space on the disk, or write to another."
        raise DataError(f"cannot be written: {error.strerror or error}", remedy, file) from error


def _sync(file: Path) -> None:
    """Otherwise a power cut could leave the final name on an empty file."""
    with open(file, "ab") as stream:
        os.fsync(stream.fileno())


def _remove(path: Path) -> None:
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    elif os.path.lexists(path):
        path.unlink()
