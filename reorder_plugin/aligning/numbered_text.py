"""A bitext as numbers, which can be read many times without being held in memory."""

import struct
import tempfile
from array import array
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import IO

import numpy as np
from numpy.typing import NDArray

from reorder_plugin.core.alignment import SentencePair
from reorder_plugin.core.errors import DataError

Tokens = tuple[str, ...]
_BYTES_IN_MEMORY = 1 << 24


class _Numbers(dict[str, int]):
    def __init__(self, side: int, words: list[tuple[int, str]]) -> None:
        self._side, self._words = side, words

    def __missing__(self, token: str) -> int:
        number = self[token] = len(self._words)
        self._words.append((self._side, token))
        return number


class NumberedText:
    """Sources and targets alternate. A token's number is its index in `words`."""

    def __init__(self, pairs: Iterable[SentencePair], file: IO[bytes]) -> None:
        self.words: list[tuple[int, str]] = []
        """A side, and a token as it is written."""
        source, target = (_Numbers(side, self.words).__getitem__ for side in (0, 1))
        starts = array("q", [0])
        for pair in pairs:
            numbers = [*map(source, pair.source.tokens), *map(target, pair.target.tokens)]
            try:
                file.write(struct.pack(f"{len(numbers)}i", *numbers))
            except OSError as error:
                cause = f"the aligner cannot work here: {error.strerror or error}"
                remedy = "Free some space, or set TMPDIR."
                raise DataError(cause, remedy, tempfile.gettempdir()) from error
            starts.extend((starts[-1] + len(pair.source.tokens), starts[-1] + len(numbers)))
        self._file, self._starts = file, np.asarray(starts, np.int64)

    def __len__(self) -> int:
        return len(self._starts) // 2

    def read(self, pairs: Iterable[range]) -> tuple[NDArray[np.int32], NDArray[np.int64]]:
        """The tokens of these runs of pairs, and where each sentence starts among them."""
        content, lengths = bytearray(), [np.zeros(1, np.int64)]
        for run in pairs:
            starts = self._starts[2 * run.start : 2 * run.stop + 1]
            self._file.seek(4 * int(starts[0]))
            content += self._file.read(4 * int(starts[-1] - starts[0]))
            lengths.append(np.diff(starts))
        return np.frombuffer(content, np.int32), np.concatenate(lengths).cumsum()

    def tokens(self, pair: int) -> tuple[Tokens, Tokens]:
        numbers, (_, middle, _) = self.read([range(pair, pair + 1)])
        words = tuple(self.words[number][1] for number in numbers.tolist())
        return words[:middle], words[middle:]

    def runs(self, size: int) -> list[range]:
        return [range(start, min(start + size, len(self))) for start in range(0, len(self), size)]

    def sample(self, tokens: int) -> list[range]:
        """Short runs from all over the text that hold about so many tokens, or else all of it."""
        runs, share = self.runs(10), tokens / self._starts[-1]
        return [run for n, run in enumerate(runs) if int(n * share) > (n - 1) * share // 1]


@contextmanager
def numbered(pairs: Iterable[SentencePair]) -> Iterator[NumberedText]:
    with tempfile.SpooledTemporaryFile(_BYTES_IN_MEMORY, prefix="reorder-align-") as file:
        yield NumberedText(pairs, file)
