"""The libraries that find words. Each is slow to import, and is loaded when first used."""

import io
import re
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import islice
from typing import Any

import regex

from reorder_plugin.core.errors import DataError, ReorderError, import_extra
from reorder_plugin.files.atomic import atomic_file
from reorder_plugin.files.lines import File
from reorder_plugin.formats.sentences import read_sentences
from reorder_plugin.text.cuts import Tool
from reorder_plugin.text.moses import Moses

_TYPOGRAPHIC = str.maketrans("’‘ʼ‐‑", "'''--")
_ACCENT_AS_APOSTROPHE = re.compile(r"(?<=\w)[´′＇](?=[^\W\d])")
# Moses knows neither all letters nor what may stand inside a word. It may part Han and Kana.
_INSIDE_A_WORD = regex.compile(
    r"(?<=[\p{L}\p{N}][\p{M}\p{Cf}]{0,9})[\p{M}\p{Cf}--\u200b]"
    r"|[\p{L}--\p{ASCII}--\p{Han}--\p{scx=Hiragana}--\p{scx=Katakana}]",
    regex.V1,
)
_CASELESS = "א"
_QUOTE_AT_AN_EDGE = re.compile(r"^'(?=\w)|(?<=\w)'$")
_LINES_TO_LEARN_FROM, _PIECES = 200_000, 8000


@cache
def moses(language: str) -> Tool:
    rules = Moses(language)

    def split(text: str) -> list[str]:
        if not text.isascii():
            text = _ACCENT_AS_APOSTROPHE.sub("'", text.translate(_TYPOGRAPHIC))
            text = _INSIDE_A_WORD.sub(lambda m: m[0] if rules.knows(m[0]) else _CASELESS, text)
        tokens = rules(text)
        return _QUOTE_AT_AN_EDGE.sub(" ' ", " ".join(tokens)).split() if "'" in text else tokens

    return split


@cache
def fugashi() -> Tool:
    dictionary = import_extra("unidic_lite", "japanese").DICDIR
    options = f'-Owakati -r "{dictionary}/mecabrc" -d "{dictionary}"'
    tagger = import_extra("fugashi", "japanese").GenericTagger(options)
    return lambda text: tagger.parse(text).split()


@cache
def jieba() -> Tool:
    return import_extra("rjieba", "chinese").cut


@cache
def pythainlp() -> Tool:
    split = import_extra("pythainlp.tokenize", "thai").word_tokenize
    english = moses("en")

    def words(text: str) -> list[str]:  # It leaves punctuation on whatever is not Thai.
        found = split(text, engine="newmm", keep_whitespace=False)
        return [part for word in found for part in (english(word) if word.isascii() else [word])]

    return words


@cache
def sentencepiece(model: bytes) -> Tool:
    from sentencepiece import SentencePieceProcessor

    processor = SentencePieceProcessor(model_proto=model)

    def split(text: str) -> list[str]:
        pieces = processor.encode(text.replace("▁", "_"), out_type=str)
        return " ".join(pieces).replace("▁", " ").split()

    return split


def learn_subwords(files: Iterable[File], size: int, model: File) -> None:
    """For a translator, so the text is not normalised: translations are scored against it."""
    cause = f"sentencepiece cannot cover this text with {size:,} pieces"
    failure = DataError(cause, "Ask for more pieces than it has different characters.")
    lines = (str(each) for file in files for each in read_sentences(file, format="text"))
    learnt = _learn(lines, size, failure, model_type="bpe", input_sentence_size=5_000_000)
    with atomic_file(model) as stream:
        stream.buffer.write(learnt)


def learn_pieces(lines: Iterable[str]) -> bytes:
    """The same lines give the same model, so `align` and `train` agree on the tokens."""
    sample = [" ".join(line.split())[:1000] for line in islice(lines, _LINES_TO_LEARN_FROM)]
    failure = DataError("sentencepiece found no text to learn from", "Give some.")
    size = _PIECES + len(set().union(*sample))
    return _learn(sample, size, failure, add_dummy_prefix=False, num_threads=1)


def _learn(lines: Iterable[str], size: int, failure: DataError, **options: Any) -> bytes:
    from sentencepiece import SentencePieceTrainer

    model, faults = io.BytesIO(), list[BaseException]()

    def watched() -> Iterator[str]:  # sentencepiece would report a fault as one of its own.
        try:
            yield from lines
        except (ReorderError, KeyboardInterrupt) as fault:
            faults.append(fault)
            raise

    try:
        SentencePieceTrainer.train(
            sentence_iterator=watched(),
            model_writer=model,
            vocab_size=size,
            hard_vocab_limit=False,
            normalization_rule_name="identity",
            minloglevel=2,
            **options,
        )
    except RuntimeError as error:
        if not faults:
            raise failure from error
    if faults:
        raise faults[0]
    return model.getvalue()
