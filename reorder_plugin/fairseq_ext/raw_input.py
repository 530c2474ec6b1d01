"""Pre-ordering the lines that `fairseq-interactive` and the hub interface translate."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from fairseq.data import Dictionary
from torch import Tensor

from reorder_plugin.applying.model import record_of
from reorder_plugin.applying.pipeline import reorder
from reorder_plugin.core.errors import UsageError
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.fairseq_ext.data_record import GIVEN_ORDERS, Record
from reorder_plugin.fairseq_ext.positions import EncoderInput, encoder_input
from reorder_plugin.fairseq_ext.subwords import (
    SENTENCEPIECE,
    WORDS,
    Segmented,
    Segmenter,
    join_pieces,
    recognise_scheme,
)
from reorder_plugin.methods.table import load_reorderer
from reorder_plugin.text.record import input_tokenizer
from reorder_plugin.text.tokenizers import Tokenizer


def keep_spellings(dictionary: Dictionary) -> None:
    """Keep each raw line with its indices, because the reorderer must see unknown words too."""
    dictionary.encode_line = partial(_encode_line, dictionary)


def spelling(dictionary: Dictionary, indices: Tensor) -> str:
    return getattr(indices, "spelling", None) or dictionary.string(indices)


def _encode_line(dictionary: Dictionary, line: str, *arguments: Any, **keywords: Any) -> Tensor:
    indices = type(dictionary).encode_line(dictionary, line, *arguments, **keywords)
    # Other lines are references, if the target shares this dictionary, and must stay as they are.
    if keywords.get("add_if_not_exist") is False:
        indices = indices.long()  # The caller's own conversion would make a new tensor.
        indices.spelling = line
    return indices


class InputPreorderer:
    """Treats raw lines as the source side of a data folder was treated."""

    def __init__(self, record: Record, parser: str | None, device: str | None = "cpu") -> None:
        self._settings = settings = record.settings
        if settings.identity == GIVEN_ORDERS:
            cause = "data made with --orders has no reorderer for raw input"
            remedy = "Preprocess the input with its own --orders, and use fairseq-generate."
            raise UsageError(cause, remedy, record.folder)
        self._parser = parser or settings.parser or None
        self._reorderer = load_reorderer(record.reorderer(), device)
        if self._reorderer.needs_trees and self._parser is None:
            remedy = (
                "Add --parser spacy:NAME. For that flag, the tasks translation and"
                " translation_lev need the prefix preordered_."
            )
            raise UsageError(f"{settings.reorderer} needs trees of the input", remedy)
        self._segmenter = None
        if settings.sentencepiece_model:
            self._segmenter = Segmenter(record.sentencepiece_model())

    def preorder(self, lines: Sequence[str]) -> list[EncoderInput]:
        tokenizer, _ = input_tokenizer(None, record_of(self._reorderer), lines)
        segmented = [self._segmented(self._tokens(line, tokenizer)) for line in lines]
        sentences = [Sentence(each.words) for each in segmented]
        together = self._settings.keep_together
        found = reorder(self._reorderer, sentences, parser=self._parser, keep_together=together)
        rows = zip(segmented, found, strict=True)
        return [encoder_input(parts, each.order, self._settings.mode) for parts, each in rows]

    def _tokens(self, line: str, tokenizer: Tokenizer) -> tuple[str, ...]:
        """Text that `--bpe` has split is left alone: only `--tokenizer` comes before that."""
        tokens = tuple(line.split())
        return tokenizer(line).tokens if recognise_scheme([tokens]) == WORDS else tokens

    def _segmented(self, tokens: tuple[str, ...]) -> Segmented:
        expected, in_pieces = self._settings.subwords, recognise_scheme([tokens]) == SENTENCEPIECE
        if self._segmenter and not in_pieces:
            return self._segmenter.split(tokens)
        if tokens and expected == SENTENCEPIECE and not in_pieces:
            remedy = "Add --bpe sentencepiece --sentencepiece-model FILE."
            raise UsageError("the training data was split with ▁, but this input is not", remedy)
        if expected != SENTENCEPIECE and in_pieces and tokens[0].startswith("▁"):
            raise UsageError(
                "this input is split with ▁, but the training data was not", "Give words."
            )
        return join_pieces(tokens, expected)
