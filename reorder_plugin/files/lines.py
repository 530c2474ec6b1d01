"""Reading files as lines: compression, encodings, line ends, pipes, and several files in step.

This is the one place where bytes become lines. Every format's reader starts from `read_text`.
"""

import bz2
import codecs
import gzip
import io
import logging
import lzma
import os
import re
import reprlib
import sys
import tempfile
import time
import weakref
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from contextlib import ExitStack, suppress
from functools import lru_cache
from itertools import chain, zip_longest
from os import PathLike
from pathlib import Path
from typing import Any

from reorder_plugin.core.errors import DataError, UsageError, file_name
from reorder_plugin.files.binary import HEAD_BYTES, refuse_binary

if sys.version_info >= (3, 14):
    from compression import zstd as zstd
else:
    from backports import zstd as zstd

logger = logging.getLogger(__name__)

File = str | PathLike[str]
"""A path, or `-` for standard input or output."""

MAX_LINE_CHARACTERS = 5_000_000
_BLOCK_BYTES, _MAGIC_BYTES = 1 << 16, 10
_END_LINES = "Put one sentence on each line, and end each with a line feed."
_ONE_ENCODING = "Convert the other files to UTF-8 with iconv, and leave out --encoding."
_RESAVE = "Save the file as UTF-8."
_COMPRESSIONS: list[tuple[bytes, Any]] = [
    (rb"\x1f\x8b", gzip),
    (rb"BZh[1-9](1AY&SY|\x17rE8P\x90)", bz2),
    (rb"\xfd7zXZ\x00", lzma),
    (rb"\x28\xb5\x2f\xfd|\x50\x2a\x4d\x18\x04\x00", zstd),
]
# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_MARKED_ENCODINGS = [
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
    ((codecs.BOM_UTF8,), "utf-8"),
]
_ENDED = object()
_drained: weakref.WeakSet[object] = weakref.WeakSet()


def read_lines(file: File, encoding: str | None = None) -> Iterator[str]:
    """Stream the lines of a plain or compressed file, without their ends.

    Only `\\n` and `\\r\\n` end a line. A byte-order mark overrides `encoding`, which is None
    for a file that `--encoding` does not cover, such as links or settings.
    """
    return lines_in(read_text(file, encoding), file)


def read_text(file: File, encoding: str | None = None) -> Iterator[str]:
    """Stream a file's text in blocks, which may end anywhere."""
    count = 0
    try:
        for text in _decode(file, encoding or "utf-8"):
            yield text
            count += text.count("\n")
    except _NulError as error:
        remedy = "If it is UTF-16, add --encoding utf-16-le; if not, remove them with tr -d '\\0'."
        raise DataError(
            "the line holds NUL bytes", remedy if encoding else _RESAVE, file, count + 1
        ) from error
    except UnicodeError as error:
        cause = f"the bytes are not {getattr(error, 'encoding', str(encoding)).upper()} text"
        remedy = "Name the file's encoding with --encoding, such as latin-1 or shift-jis."
        raise DataError(cause, remedy if encoding else _RESAVE, file, count + 1) from error


def lines_in(blocks: Iterable[str], file: File) -> Iterator[str]:
    return chain.from_iterable(_line_blocks(blocks, file))


def read_blocks(file: File) -> Iterator[bytes]:
    """Stream a file's bytes, decompressed if they are gzip, bzip2, xz or Zstandard."""
    with ExitStack() as stack:
        try:
            stream: Any = sys.stdin.buffer if file == "-" else stack.enter_context(open(file, "rb"))
        except OSError as error:
            raise UsageError(f"cannot be read: {error.strerror}", "Check the path.", file) from None
        try:
            stream = stack.enter_context(_decompressed(stream, file))
            yield from iter(lambda: stream.read(_BLOCK_BYTES), b"")
        except (OSError, EOFError, zlib.error, lzma.LZMAError, zstd.ZstdError) as error:
            raise DataError(f"the file is damaged ({error})", "Copy it again.", file) from error


def in_step(*named_streams: tuple[File, Iterable[Any]]) -> Iterator[tuple[Any, ...]]:
    """Like `zip`, but files of different lengths are an error that gives both counts."""
    files = [file for file, _ in named_streams]
    check_one_standard_input(files)
    rows = zip_longest(*(stream for _, stream in named_streams), fillvalue=_ENDED)
    for count, row in enumerate(rows):
        ended = [entry is _ENDED for entry in row]
        if True in ended:
            short, long = ended.index(True), ended.index(False)
            total = count + 1 + sum(rest[long] is not _ENDED for rest in rows)
            cause = f"it ends after {count:,} lines, but {file_name(files[long])} has {total:,}"
            remedy = "Each file needs one line (or tree) for each sentence; blank lines count."
            raise DataError(cause, remedy, files[short], count + 1)
        yield row


def check_one_standard_input(files: Iterable[File | None]) -> None:
    if list(files).count("-") > 1:
        raise UsageError("only one input can be standard input", "Name a file for the others.")


def is_pipe(file: File) -> bool:
    """Whether the content is gone once it has been read."""
    return file == "-" or Path(file).is_fifo() or Path(file).is_char_device()


def rereadable(file: File) -> File:
    """The file itself, or for a pipe a copy that lasts as long as the returned object."""
    if file == "-":
        if sys.stdin in _drained:
            raise UsageError("it has been read already", "Name a file for the other inputs.", file)
        _drained.add(sys.stdin)
    return TemporaryCopy(file, read_blocks(file)) if is_pipe(file) else file


class TemporaryCopy(os.PathLike[str]):
    """A temporary file that stands for an input. Messages still name the input.

    If we made its content, that is UTF-8 in the given `format`, whatever it may look like.
    """

    def __init__(self, original: File, content: Iterable[bytes], format: str | None = None) -> None:
        self._name, self.format = file_name(original), format
        try:
            descriptor, self._path = tempfile.mkstemp(prefix="reorder-input-")
            weakref.finalize(self, Path(self._path).unlink, missing_ok=True)
            with open(descriptor, "wb") as stream:
                stream.writelines(content)
        except OSError as error:
            cause = f"cannot be copied to the temporary folder: {error.strerror}"
            raise DataError(cause, "Name a file, or set TMPDIR.", original) from error

    def __fspath__(self) -> str:
        return self._path

    def __str__(self) -> str:
        return self._name


def known_format(file: File) -> str | None:
    return file.format if isinstance(file, TemporaryCopy) else None


def as_file(given: object, name: str, expected: str, line_of: Callable[[Any], str]) -> File:
    """A path as it is, or a list as a file of text, with `line_of` each item.

    That raises a `TypeError` or a `ValueError` for an item of the wrong kind.
    """
    if isinstance(given, str | PathLike):
        return given
    remedy = f"Give a path, or a list of {expected}."
    is_table = hasattr(given, "columns")  # Of pandas, which would give the names of its columns.
    if not isinstance(given, Iterable) or isinstance(given, bytes | Mapping | Set) or is_table:
        raise UsageError(f"{name} cannot be of type {type(given).__name__}", remedy)

    def content() -> Iterator[bytes]:
        for index, item in enumerate(given):
            try:
                yield f"{line_of(item)}\n".encode()
            except (TypeError, ValueError):
                cause = f"{name}[{index}] is {reprlib.repr(item)}"
                raise UsageError(cause, remedy) from None

    return TemporaryCopy(f"{name} (a list)", content(), "text")


def warn_once(file: File, message: str) -> None:
    """Warn about a file once, however often it is read, unless it changes in between."""
    changed = os.stat(file).st_mtime_ns if os.path.isfile(file) else time.monotonic_ns()
    _warn_once(f"{file_name(file)}: {message}", (os.path.abspath(file), changed))


@lru_cache(maxsize=64)
def _warn_once(message: str, _version_of_file: object) -> None:
    logger.warning("%s", message)


class _Rewound(io.RawIOBase):
    """A stream with its first bytes put back. `peek` sees too few of them in a slow pipe."""

    def __init__(self, head: bytes, rest: io.BufferedReader) -> None:
        self._head, self._rest = io.BytesIO(head), rest

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        return self._head.readinto(buffer) or self._rest.readinto1(buffer)


def _decompressed(stream: io.BufferedReader, file: File) -> Any:
    head = stream.read(_MAGIC_BYTES)
    whole = io.BufferedReader(_Rewound(head, stream), _BLOCK_BYTES)
    compression = next((each for magic, each in _COMPRESSIONS if re.match(magic, head)), None)
    return compression.open(whole) if compression else whole


def _line_blocks(blocks: Iterable[str], file: File) -> Iterator[list[str]]:
    count, unfinished = 0, ""
    for text in blocks:
        text = unfinished + text
        lines = text.replace("\r\n", "\n").split("\n")
        if len(lines[0]) > MAX_LINE_CHARACTERS:
            cause = f"the line is longer than {MAX_LINE_CHARACTERS:,} characters"
            raise DataError(cause, _END_LINES, file, count + 1)
        if "\ufeff" in text:  # Joining files leaves marks at the start of inner lines too.
            lines = [line.lstrip("\ufeff") for line in lines]
        unfinished = lines.pop()
        yield lines
        count += len(lines)
    if count == 0 and unfinished.endswith("\r") and unfinished.count("\r") > 1:
        warn_once(file, f"carriage returns do not end lines, so this is one line. {_END_LINES}")
    if unfinished:
        yield [unfinished]


class _NulError(Exception):
    """Without this check, UTF-16 that lacks a mark would pass for UTF-8."""


def _decode(file: File, encoding: str) -> Iterator[str]:
    """Yield all the text before a fault and then raise, so that the caller knows its line."""
    blocks = read_blocks(file)
    block = next(blocks, b"")
    if known_format(file):
        encoding = "utf-8"
    else:
        refuse_binary(block[:HEAD_BYTES], file)
    decoder = codecs.getincrementaldecoder(_encoding_of(block, encoding, file))()
    while block:
        state = decoder.getstate()
        try:
            text = decoder.decode(block)
        except UnicodeDecodeError:
            decoder.setstate(state)
            sound: list[str] = []
            with suppress(UnicodeDecodeError):
                sound.extend(decoder.decode(bytes([byte])) for byte in block)
            yield "".join(sound)
            raise
        if "\0" in text:
            yield text[: text.index("\0")]
            raise _NulError
        yield text
        block = next(blocks, b"")
    yield decoder.decode(b"", final=True)


def _encoding_of(opening: bytes, named: str, file: File) -> str:
    try:
        "".encode(named)  # Also refuses codecs that are not for text, such as base64.
    except (LookupError, ValueError):
        raise UsageError(f"unknown encoding '{named}'", "Try utf-8 or latin-1.") from None
    for marks, name in _MARKED_ENCODINGS:
        if opening.startswith(marks):
            return name
    # One --encoding covers both sides of a bitext, and Latin-1 accepts any bytes.
    if not codecs.lookup(named).name.startswith("utf") and not opening.isascii():
        with suppress(UnicodeDecodeError):
            if not codecs.getincrementaldecoder("utf-8")().decode(opening).isascii():
                warn_once(file, f"this looks like UTF-8, but is read as {named}. {_ONE_ENCODING}")
    return named
