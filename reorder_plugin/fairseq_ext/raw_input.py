"""Pre-ordering the lines that `fairseq-interactive` and the hub interface translate."""

from collections.abc import Sequence
from typing import Any

from fairseq.data import Dictionary
from torch import Tensor

from reorder_plugin.applying.pipeline import reorder
from reorder_plugin.core.errors import UsageError
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.fairseq_ext import data_record
from reorder_plugin.fairseq_ext.data_record import GIVEN_ORDERS, Treatment
from reorder_plugin.fairseq_ext.modes import Presented, present
from reorder_plugin.fairseq_ext.subwords import (
    SENTENCEPIECE,
    Segmented,
    Segmenter,
    join_pieces,
    recognise_scheme,
)
from reorder_plugin.methods.table import load_reorderer


class SpellingDictionary(Dictionary):
    """Keeps each line with its indices, because the reorderer must see unknown words too."""

    def encode_line(self, line: str, *arguments: Any, **keywords: Any) -> Tensor:
        indices = super().encode_line(line, *arguments, **keywords).long()
        indices.spelling = line
        return indices

    def spelling(self, indices: Tensor) -> str:
        return getattr(indices, "spelling", None) or self.string(indices)


class InputPreorderer:
    """Gives raw lines the treatment that a data folder had."""

    def __init__(self, data: str, treatment: Treatment, parser: str | None) -> None:
        if treatment.identity == GIVEN_ORDERS:
            remedy = "Preprocess the input with its own --orders, and use fairseq-generate."
            raise UsageError("data made with --orders has no reorderer for raw input", remedy, data)
        self._treatment, self._parser = treatment, parser or treatment.parser or None
        self._reorderer = load_reorderer(data_record.recorded_reorderer(data, treatment), "cpu")
        if self._reorderer.needs_trees and self._parser is None:
            remedy = "Add --task preordered_translation --parser spacy:NAME."
            raise UsageError(f"{treatment.reorderer} needs trees of the input", remedy)
        self._segmenter = None
        if treatment.sentencepiece_model:
            self._segmenter = Segmenter(data_record.recorded_sentencepiece_model(data, treatment))

    def preorder(self, lines: Sequence[str]) -> list[Presented]:
        segmented = [self._segmented(tuple(line.split())) for line in lines]
        sentences = [Sentence(each.words) for each in segmented]
        together = self._treatment.keep_together
        found = reorder(self._reorderer, sentences, parser=self._parser, keep_together=together)
        rows = zip(segmented, found, strict=True)
        return [present(parts, each.order, self._treatment.mode) for parts, each in rows]

    def _segmented(self, tokens: tuple[str, ...]) -> Segmented:
        expected, in_pieces = self._treatment.subwords, recognise_scheme([tokens]) == SENTENCEPIECE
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
