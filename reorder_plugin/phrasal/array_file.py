"""Named arrays and word lists in one safetensors file, with a checksum."""

import json
import math
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import safetensors
from numpy.typing import NDArray

from reorder_plugin.core.errors import DataError
from reorder_plugin.files.atomic import atomic_file
from reorder_plugin.files.lines import File
from reorder_plugin.files.model_folder import RESTORE_MODEL, check_format_version

FORMAT_VERSION = 1
Arrays = Mapping[str, NDArray[Any]]


def write_arrays(file: File, arrays: Arrays) -> None:
    # The version and the checksum are arrays too, because metadata is written in no fixed order.
    marks = {"format_version": np.array(FORMAT_VERSION), "checksum": np.array(_checksum(arrays))}
    # The library's writer holds two more copies of the arrays. Wider types first keeps all aligned.
    entries = sorted({**arrays, **marks}.items(), key=lambda each: (-each[1].itemsize, each[0]))
    header, end = {}, 0
    for name, array in entries:
        kind, span = f"{array.dtype.kind.upper()}{8 * array.itemsize}", [end, end + array.nbytes]
        header[name] = {"dtype": kind, "shape": array.shape, "data_offsets": span}
        end += array.nbytes
    text = json.dumps(header).encode()
    text += b" " * (-len(text) % 8)
    with atomic_file(file) as stream:
        stream.buffer.write(len(text).to_bytes(8, "little") + text)
        for _, array in entries:
            stream.buffer.write(np.ascontiguousarray(array, array.dtype.newbyteorder("<")).data)


@contextmanager
def read_arrays(file: File, what: str) -> Iterator[Arrays]:
    """The arrays of a file. If the block cannot use them, the error says that it is damaged."""
    if not Path(file).is_file():
        raise DataError(f"the {what} is missing", RESTORE_MODEL, file)
    try:
        arrays = dict(_entries(file))
        check_format_version(arrays.pop("format_version").item(), FORMAT_VERSION, file)
        if arrays.pop("checksum").item() != _checksum(arrays):
            raise ValueError("its checksum differs")
        yield arrays
    except (KeyError, TypeError) as error:
        raise DataError(f"this is not a {what}, or it is damaged", RESTORE_MODEL, file) from error
    except (ValueError, safetensors.SafetensorError) as error:
        raise DataError(f"the {what} is damaged ({error})", RESTORE_MODEL, file) from error


def _entries(file: File) -> Iterator[tuple[str, NDArray[Any]]]:
    """The library checks the header. Its reader would map the file and copy it: twice its size."""
    with safetensors.safe_open(file, "np") as checked, open(file, "rb") as stream:
        size = int.from_bytes(stream.read(8), "little")
        header = json.loads(stream.read(size))
        for name in checked.keys():  # noqa: SIM118
            kind, shape = header[name]["dtype"], header[name]["shape"]
            stream.seek(8 + size + header[name]["data_offsets"][0])
            dtype = np.dtype(f"<{kind[0].lower()}{int(kind[1:]) // 8}")
            yield name, np.fromfile(stream, dtype, math.prod(shape)).reshape(shape)


def pack_words(words: Sequence[str]) -> NDArray[np.uint8]:
    return np.frombuffer("".join(f"{word}\n" for word in words).encode(), np.uint8)


def unpack_words(packed: NDArray[np.uint8]) -> list[str]:
    words = packed.tobytes().decode().split("\n")[:-1]
    if len(set(words)) < len(words):
        raise ValueError("a word is listed twice")
    return words


def _checksum(arrays: Arrays) -> int:
    checksum = 0
    for name in sorted(arrays):
        checksum = zlib.crc32(
            f"{name} {arrays[name].dtype} {arrays[name].shape}".encode(), checksum
        )
        checksum = zlib.crc32(arrays[name].reshape(-1).data, checksum)
    return checksum
