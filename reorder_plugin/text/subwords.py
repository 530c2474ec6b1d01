"""Words that are split into pieces. A reorderer sees the words, and the pieces move with them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, chain, islice

from reorder_plugin.core.errors import DataError
from reorder_plugin.core.permutation import Order
from reorder_plugin.files.lines import File, read_blocks
from reorder_plugin.formats.annotations import count_tags

WORDS, BPE, SENTENCEPIECE = "words", "bpe", "sentencepiece"
_WORD_START, _CONTINUED = "▁", "@@"
_BYTE_PIECE = re.compile(r"<0x([0-9A-F]{2})>")
_LINES_TO_RECOGNISE = 10_000


@dataclass(frozen=True, slots=True)
class Segmented:
    words: tuple[str, ...]
    pieces: Sequence[Sequence[str]]
    """Those of each word."""

    def tokens(self) -> list[str]:
        return list(chain.from_iterable(self.pieces))

    def token_order(self, word_order: Order) -> Order:
        starts = [0, *accumulate(map(len, self.pieces))]
        return [token for word in word_order for token in range(starts[word], starts[word + 1])]


def recognise_scheme(lines: Iterable[Sequence[str]]) -> str:
    """How these lines of tokens are split."""
    sample = [tokens for tokens in islice(lines, _LINES_TO_RECOGNISE) if tokens]
    marked = sum(any(token.startswith(_WORD_START) for token in tokens) for tokens in sample)
    if marked > len(sample) / 2:
        return SENTENCEPIECE
    return BPE if any(_continues(token) for tokens in sample for token in tokens[:-1]) else WORDS


def scheme_of_vocabulary(symbols: Sequence[str]) -> str:
    """A few words may look like pieces by chance. A vocabulary of pieces is full of them."""
    if 20 * sum(symbol.startswith(_WORD_START) for symbol in symbols) > len(symbols):
        return SENTENCEPIECE
    return BPE if 20 * sum(map(_continues, symbols)) > len(symbols) else WORDS


def join_pieces(tokens: tuple[str, ...], scheme: str) -> Segmented:
    if scheme == WORDS:
        return Segmented(tokens, [(token,) for token in tokens])
    groups: list[list[str]] = []
    for token in tokens:
        if groups and (_continues(groups[-1][-1]) if scheme == BPE else token[0] != _WORD_START):
            groups[-1].append(token)
        else:
            groups.append([token])
    return Segmented(
        tuple(map(_bpe_word if scheme == BPE else _sentencepiece_word, groups)), groups
    )


class Segmenter:
    """Splits words with a sentencepiece model."""

    def __init__(self, model: File, whole_tags: bool) -> None:
        from sentencepiece import SentencePieceProcessor

        self.whole_tags, self._model = whole_tags, SentencePieceProcessor()
        try:
            self._model.LoadFromSerializedProto(b"".join(read_blocks(model)))
        except (RuntimeError, OSError) as error:
            remedy = "Name the .model file that spm_train wrote."
            raise DataError("this is not a sentencepiece model", remedy, model) from error
        self._pieces = lru_cache(maxsize=1 << 16)(self._model.EncodeAsPieces)

    def split(self, words: tuple[str, ...]) -> Segmented:
        tags = count_tags(" ".join(words)) if self.whole_tags else 0
        return Segmented(words, [*zip(words[:tags]), *map(self._pieces, words[tags:])])


def _continues(token: str) -> bool:
    return token.endswith(_CONTINUED) and token != _CONTINUED


def _bpe_word(pieces: list[str]) -> str:
    return "".join(piece.removesuffix(_CONTINUED) for piece in pieces[:-1]) + pieces[-1]


def _sentencepiece_word(pieces: list[str]) -> str:
    parts = (
        bytes.fromhex(byte[1]) if (byte := _BYTE_PIECE.fullmatch(piece)) else piece.encode()
        for piece in pieces
    )
    return b"".join(parts).decode(errors="replace").removeprefix(_WORD_START) or _WORD_START
