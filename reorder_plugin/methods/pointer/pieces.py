"""Words as the pieces of a pretrained encoder, and sentences as windows that fit it."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

Pieces = NDArray[np.intc]
"""`[words, PIECES_A_WORD]`, filled up with `NO_PIECE`."""

PIECES_A_WORD = 8
NO_PIECE = -1


def count_pieces(sentence: Pieces) -> int:
    return int(np.count_nonzero(sentence != NO_PIECE))


class PieceSplitter:
    def __init__(self, tokenizer: Any, unknown: int, window: int) -> None:
        self.tokenizer, self.unknown, self.window = tokenizer, unknown, window
        tokenizer.no_padding()
        tokenizer.no_truncation()
        tokenizer.encode_special_tokens = True  # So that a user's "[SEP]" is text.
        sample = tokenizer.encode("a")
        start = sample.special_tokens_mask.index(0)
        end = start + sample.special_tokens_mask.count(0)
        self._opening, self._closing = sample.ids[:start], sample.ids[end:]
        self._cached_word = lru_cache(maxsize=1 << 17)(self._split_word)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return PieceSplitter, (self.tokenizer, self.unknown, self.window)

    def split(self, tokens: Sequence[str]) -> Pieces:
        return np.array([self._cached_word(token) for token in tokens], np.intc)

    def windows(self, sentences: Sequence[Pieces]) -> dict[str, NDArray[np.int64]]:
        """`ids`, `mask` and `owners`, each `[windows, pieces]`.

        A piece's owner is its word, counted from 1 through all the sentences. Others have 0.
        """
        rows = list(self._rows(sentences))
        ids, mask, owners = np.zeros((3, len(rows), max(len(row) for row, _ in rows)), np.int64)
        for number, (row, words) in enumerate(rows):
            ids[number, : len(row)], mask[number, : len(row)] = row, 1
            owners[number, len(self._opening) : len(self._opening) + len(words)] = words
        return {"ids": ids, "mask": mask, "owners": owners}

    def _rows(self, sentences: Sequence[Pieces]) -> Iterator[tuple[list[int], NDArray[np.int64]]]:
        room, first_word = self.window - len(self._opening) - len(self._closing), 1
        for sentence in sentences:
            words, columns = np.nonzero(sentence != NO_PIECE)
            size = -(-len(words) // -(-len(words) // room))  # Equal windows, so that none is tiny.
            for start in range(0, len(words), size):
                part = slice(start, start + size)
                pieces = sentence[words[part], columns[part]].tolist()
                yield [*self._opening, *pieces, *self._closing], words[part] + first_word
            first_word += len(sentence)

    def _split_word(self, token: str) -> list[int]:
        """A tokenizer drops some characters, such as a soft hyphen, and so at times a word."""
        word = token.encode(errors="replace").decode()
        found = self.tokenizer.encode([word], is_pretokenized=True, add_special_tokens=False).ids
        return ([*(found or [self.unknown])] + [NO_PIECE] * PIECES_A_WORD)[:PIECES_A_WORD]
