"""Treating raw lines as the source side of a Transformer's data was treated."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import tee

from reorder_plugin.applying.model import record_of
from reorder_plugin.core.errors import UsageError
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.systems.neural_source import (
    ORIGINAL,
    EncoderInput,
    SourceRecord,
    encoder_input,
    orders_in_mode,
)
from reorder_plugin.text.record import input_tokenizer
from reorder_plugin.text.subwords import (
    SENTENCEPIECE,
    WORDS,
    Segmented,
    Segmenter,
    join_pieces,
    recognise_scheme,
)
from reorder_plugin.text.tokenizers import Tokenizer


class InputPreorderer:
    def __init__(
        self, record: SourceRecord, parser: str | None, device: str | None = "cpu"
    ) -> None:
        self._settings = record.settings
        self._preordering = preordering = record.preordering(parser, device)
        self.text_record = record_of(preordering.reorderer)
        pieces = record.sentencepiece_model()
        self._segmenter = Segmenter(pieces, record.settings.whole_tags) if pieces else None

    def preorder(self, lines: Sequence[str]) -> list[EncoderInput]:
        """For fairseq, whose own flags may have tokenised or split the lines."""
        preordering, settings = self._preordering, self._settings
        if (
            preordering.reorderer.needs_trees
            and not preordering.parser
            and settings.mode != ORIGINAL
        ):
            remedy = (
                "Add --parser spacy:NAME. For that flag, the tasks translation and"
                " translation_lev need the prefix preordered_."
            )
            raise UsageError(f"{settings.reorderer} needs trees of the input", remedy)
        tokenizer, _ = input_tokenizer(None, self.text_record, lines)
        return list(self.of_sentences(Sentence(self._tokens(line, tokenizer)) for line in lines))

    def of_sentences(self, sentences: Iterable[Sentence]) -> Iterator[EncoderInput]:
        mode = self._settings.mode
        ahead, behind = tee((self._segmented(each.tokens), each.tree) for each in sentences)
        words = (Sentence(parts.words, tree) for parts, tree in ahead)
        rows = zip(orders_in_mode(mode, self._preordering, words), behind, strict=True)
        return (encoder_input(parts, order, mode) for order, (parts, _) in rows)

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
