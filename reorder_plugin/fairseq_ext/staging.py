"""Writing the pre-ordered text files that `fairseq-preprocess` then binarises."""

from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import tee
from pathlib import Path

from reorder_plugin.applying.model import record_of
from reorder_plugin.core.alignment import permute_links
from reorder_plugin.core.errors import UsageError
from reorder_plugin.core.sentence import MAX_TOKENS, LengthLimit, Sentence
from reorder_plugin.files.atomic import atomic_file
from reorder_plugin.files.lines import in_step
from reorder_plugin.formats.fields import SOURCE, TARGET
from reorder_plugin.formats.orders import format_order, read_orders, read_orders_of
from reorder_plugin.formats.pharaoh import check_links, format_links, read_alignments
from reorder_plugin.formats.sentences import Opened, open_sentences, sentences_in, with_trees
from reorder_plugin.formats.text import is_raw, peek
from reorder_plugin.methods.preordering import Preordering
from reorder_plugin.systems.neural_source import TEXT, EncoderInput, encoder_input, orders_in_mode
from reorder_plugin.text.record import TextRecord
from reorder_plugin.text.subwords import (
    WORDS,
    Segmented,
    Segmenter,
    join_pieces,
    recognise_scheme,
)
from reorder_plugin.text.tokenizers import NONE, PIECES, Tokenizer, full_name, guess_language

_TREE_ENDINGS = (".conllu", ".conllu.gz", "")


@dataclass(frozen=True)
class Split:
    """One of fairseq's prefixes, and where its pre-ordered files go."""

    prefix: str
    staged: str
    parses: str | None
    orders: str | None = None

    @property
    def origins_file(self) -> str:
        return f"{self.staged}-origins"

    @property
    def positions_file(self) -> str:
        return f"{self.staged}-positions"


@dataclass(frozen=True)
class Languages:
    source: str | None
    target: str | None
    """None with `--only-source`."""


@dataclass(frozen=True)
class Reading:
    encoding: str = "utf-8"
    fields: str | None = None
    format: str | None = None

    def open(self, file: str, side: int) -> Opened:
        return open_sentences(file, self.encoding, self.fields, side=side, format=self.format)

    def scheme_of(self, file: str, side: int) -> str:
        opened = self.open(file, side)
        lines = opened[1] if opened[0] == "text" else map(str, sentences_in(opened, file))
        return recognise_scheme(tuple(line.split()) for line in lines)


@dataclass(frozen=True)
class Preprocessor:
    preordering: Preordering | None
    """None if each split brings its orders."""
    mode: str = TEXT
    scheme: str = WORDS
    """How the source files are split."""
    segmenter: Segmenter | None = None
    reading: Reading = Reading()
    strict: bool = False
    has_links: bool = False

    def sentences(self, file: str, side: int) -> Iterator[Sentence]:
        """Raw text is tokenised as the reorderer's training text was."""
        opened, record = self.reading.open(file, side), self._record()
        # sentencepiece takes a target as it stands, and gives it back so.
        if record is None or opened[0] != "text" or (side == TARGET and self.segmenter):
            return sentences_in(opened, file)
        sample, lines = peek(opened[1])
        tokenizer = _tokenizer(record, side, sample)
        if tokenizer and self.has_links:
            remedy = "Tokenise it first, with: reorder apply none FILE --tokenize auto"
            raise UsageError("links cannot be moved along with raw text", remedy, file)
        return map(tokenizer, lines) if tokenizer else sentences_in(("text", lines), file)

    def detokenizer(self, target: str) -> str:
        """The name of the tokeniser that a translation of a model of this text must undo."""
        opened, record = self.reading.open(target, TARGET), self._record()
        if record is None or opened[0] != "text":
            return NONE
        sample, _ = peek(opened[1])
        if is_raw(sample) is False:  # The user has done what the model would.
            return record.target.tokenizer.name
        return NONE if self.segmenter else _tokenizer(record, TARGET, sample).name

    def _record(self) -> TextRecord | None:
        return record_of(self.preordering.reorderer) if self.preordering else None

    def segmented(self, tokens: tuple[str, ...]) -> Segmented:
        return self.segmenter.split(tokens) if self.segmenter else join_pieces(tokens, self.scheme)


def _tokenizer(record: TextRecord, side: int, sample: list[str]) -> Tokenizer:
    tokenizer, _ = (record.source, record.target)[side].tokenizer_for(sample)
    is_segmenter = tokenizer.name not in (NONE, PIECES) and not tokenizer.name.startswith("moses")
    if side == TARGET and is_segmenter and is_raw(sample):
        usual = full_name(guess_language(sample))
        if usual.startswith("moses"):  # A model for Japanese may serve for Korean, but not so.
            return Tokenizer(usual)
    return tokenizer


def language_file(prefix: str, language: str | None) -> str:
    return f"{prefix}.{language}" if language else prefix


def stage_text(split: Split, languages: Languages, preprocessor: Preprocessor) -> None:
    """Reorder the source side.

    The target side is written again too: fairseq would start a new line at a lone carriage return.
    """
    source = language_file(split.prefix, languages.source)
    rows = in_step((source, _encoder_inputs(split, languages, preprocessor)))
    outputs = [
        split.origins_file,
        split.positions_file,
        language_file(split.staged, languages.source),
    ]
    if languages.target is not None:
        target = language_file(split.prefix, languages.target)
        rows = in_step(
            (source, (row[0] for row in rows)), (target, _target_lines(target, preprocessor))
        )
        outputs.append(language_file(split.staged, languages.target))
    with ExitStack() as stack:
        streams = [stack.enter_context(atomic_file(file)) for file in outputs]
        for shown, *translation in rows:
            lines = (
                format_order(shown.origins),
                format_order(shown.positions),
                " ".join(shown.tokens),
            )
            for stream, line in zip(streams, [*lines, *translation], strict=True):
                stream.write(line + "\n")


def stage_alignment(split: Split, alignment: str, output: str) -> None:
    """Move the source indices of the links along with their tokens."""
    source = split.prefix, read_orders(split.origins_file)
    rows = in_step(source, (alignment, read_alignments(alignment)))
    with atomic_file(output) as stream:
        for number, (order, links) in enumerate(rows, 1):
            check_links(links, len(order), None, alignment, number)
            stream.write(format_links(permute_links(links, order)) + "\n")


def _encoder_inputs(
    split: Split, languages: Languages, preprocessor: Preprocessor
) -> Iterator[EncoderInput]:
    text = language_file(split.prefix, languages.source)
    read = (
        (each, preprocessor.segmented(each.tokens)) for each in preprocessor.sentences(text, SOURCE)
    )
    ahead, behind = tee(read)  # The reorderer reads one chunk ahead.
    sentences: Iterator[Sentence] = (Sentence(parts.words, each.tree) for each, parts in ahead)
    if split.parses is not None:
        trees = _trees_file(split.parses, languages)
        sentences = with_trees(text, sentences, trees, preprocessor.reading.encoding)
    if preprocessor.preordering is None:
        orders = read_orders_of(text, sentences, str(split.orders))
    else:
        orders = orders_in_mode(preprocessor.mode, preprocessor.preordering, sentences)
    for number, (order, (_, parts)) in enumerate(zip(orders, behind, strict=True), 1):
        if preprocessor.strict and len(order) > MAX_TOKENS:
            LengthLimit(strict=True, file=text).exceeded_by(number)
        yield encoder_input(parts, order, preprocessor.mode)


def _target_lines(file: str, preprocessor: Preprocessor) -> Iterator[str]:
    sentences = preprocessor.sentences(file, TARGET)
    if preprocessor.segmenter is None or preprocessor.reading.scheme_of(file, TARGET) != WORDS:
        return map(str, sentences)
    return (" ".join(preprocessor.segmented(each.tokens).tokens()) for each in sentences)


def _trees_file(prefix: str, languages: Languages) -> str:
    stems = language_file(prefix, languages.source), prefix
    candidates = [stem + ending for ending in _TREE_ENDINGS for stem in stems]
    for trees in candidates:
        if Path(trees).is_file():
            return trees
    remedy = f"--parses takes files, or prefixes of files such as {candidates[0]}."
    raise UsageError("there are no trees here", remedy, prefix)
