"""A bitext as numbers, which can be read many times without being held in memory."""

import tempfile
from array import array
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import IO

import numpy as np
from numpy.typing import NDArray

from reorder_plugin.aligning import _hmm
from reorder_plugin.core.alignment import SentencePair
from reorder_plugin.core.errors import DataError
from reorder_plugin.core.overlap import overlapped
from reorder_plugin.formats.pieces import runs_of

Tokens = tuple[str, ...]
_BYTES_IN_MEMORY, _PAIRS_A_PART = 1 << 24, 5000
_AS_BYTES = "utf-8", "surrogatepass"


class NumberedText:
    """Sources and targets alternate. A token's number is its index in `words`."""

    def __init__(self, pairs: Iterable[SentencePair], file: IO[bytes], jobs: int) -> None:
        numbering, all_lengths = _hmm.Numbering(), array("q", [0])

        def number(part: tuple[bytes, list[int]]) -> tuple[bytes, list[int]]:
            return numbering.of(*part), part[1]

        for numbers, lengths in overlapped(number, _parts(pairs), ahead=int(jobs > 1)):
            try:
                file.write(numbers)
            except OSError as error:
                cause = f"the aligner cannot work here: {error.strerror or error}"
                remedy = "Free some space, or set TMPDIR."
                raise DataError(cause, remedy, tempfile.gettempdir()) from error
            all_lengths.extend(lengths)
        self._file, self._starts = file, np.asarray(all_lengths, np.int64).cumsum()
        self.words = [(side, token.decode(*_AS_BYTES)) for side, token in numbering.words()]
        """A side, and a token as it is written."""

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
        if (share := tokens / self._starts[-1]) >= 1:
            return [range(len(self))]
        runs = self.runs(10)
        return [run for n, run in enumerate(runs) if int(n * share) > (n - 1) * share // 1]


@contextmanager
def numbered(pairs: Iterable[SentencePair], jobs: int) -> Iterator[NumberedText]:
    with tempfile.SpooledTemporaryFile(_BYTES_IN_MEMORY, prefix="reorder-align-") as file:
        yield NumberedText(pairs, file, jobs)


def _parts(pairs: Iterable[SentencePair]) -> Iterator[tuple[bytes, list[int]]]:
    """A token on each line, and the sentences' lengths. No side may be empty."""
    sentences = (_as_lines(side.tokens) for pair in pairs for side in (pair.source, pair.target))
    for run in runs_of(sentences, 2 * _PAIRS_A_PART, lambda _: 1):
        yield b"".join(lines for lines, _ in run), [length for _, length in run]


def _as_lines(tokens: Tokens) -> tuple[bytes, int]:
    text = "\n".join(tokens)
    if text.count("\n") >= len(tokens):  # No file gives a token with a line feed, but a caller may.
        text = "\n".join(token.replace("\n", " ") for token in tokens)
    return text.encode(*_AS_BYTES) + b"\n", len(tokens)
