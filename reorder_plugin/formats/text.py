"""Plain text: one tokenised sentence a line."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice

from reorder_plugin.core.sentence import Sentence
from reorder_plugin.files.lines import File, warn_once
from reorder_plugin.formats.annotations import without_factors

_SAMPLE_LINES, _SAMPLE_CHARACTERS = 200, 50_000
_USE_SEGMENTER = "Add --tokenize auto, which takes a word segmenter for its script."
_USE_MOSES = "Add --tokenize moses:LANG, where LANG is such as en."
_CJK, _SOUTHEAST = r"\u3041-\u30ff\u4e00-\u9fff", r"\u0e01-\u0fff\u1000-\u109f\u1780-\u17ff"
# Japanese or Chinese joined to its punctuation, a long run of Hiragana and Han (a Katakana loan
# can be as long), or a long run of Thai, Lao, Tibetan, Burmese or Khmer.
_NO_SPACES = re.compile(
    rf"[{_CJK}]{{2}}[。、，！？]|[\u3041-\u309f\u4e00-\u9fff]{{10}}|[{_SOUTHEAST}]{{25}}"
    rf"|^(?:[\u3041-\u309f\u4e00-\u9fff]{{6}}|[{_SOUTHEAST}]{{15}})\S*$"
)
_SEGMENTED = re.compile(rf"(?:(?<!\S)(?:[{_CJK}]{{1,4}}|[{_SOUTHEAST}]{{1,8}}) ){{3}}")
_JOINED_PUNCTUATION = re.compile(
    r"[^\W\d_]{2}(?:[.?!][\"”»’')]*(?:</\w+>)*\s*$|[,?!] )|[^\s.\d][।۔؟،።]|[\d)\"”][.?!]\s*$"
)
_SPACED_PUNCTUATION = re.compile(r"(?<![\s.])\s[.,。、，।۔،።](?!\S|\s\.)")
_SPACED_QUESTION = re.compile(r"\s[?!？！؟](?!\S)")  # French has this space in raw text too.
_SURELY_RAW = re.compile(r"[a-z]{2}, | [a-z]{3,}[?!]$| [a-z]{4,}\.$")
_SUBWORD = re.compile(r"\S@@ |(^| )▁\S|\w ##\w")
_PLAIN_MARKS = str.maketrans(
    {
        **dict.fromkeys("’‘‚ʼ′´＇", "'"),
        **dict.fromkeys("“”„«»", '"'),
        "‐": "-",
        "‑": "-",
        "…": "...",
    }
    | dict.fromkeys("\xad\u2060\u200e\u200f", "")
)
_TYPOGRAPHIC = re.compile(f"[{''.join(map(chr, _PLAIN_MARKS))}]")


def parse_text(lines: Iterable[str], file: File) -> Iterator[Sentence]:
    sample, lines = peek(lines)
    warn_if_not_tokenized(sample, file)
    return map(Sentence.from_text, lines)


def peek(lines: Iterable[str]) -> tuple[list[str], Iterator[str]]:
    """Those of the first lines that are not blank, and all the lines."""
    remaining, opening, size = iter(lines), [], 0
    for line in islice(remaining, _SAMPLE_LINES):
        opening.append(line)
        if (size := size + len(line)) > _SAMPLE_CHARACTERS:
            break
    return [line for line in opening if line.strip()], chain(opening, remaining)


def uncommented(lines: Iterable[str], *comment_starts: str) -> list[str]:
    return [line for line in lines if line.strip() and not line.startswith(comment_starts)]


def is_raw(sample: Sequence[str]) -> bool | None:
    """Whether the lines are untokenised. None if nothing in them tells."""
    if is_subwords(sample):
        return False
    raw, tokenized = 0, 0.0
    for line in (each[:_SAMPLE_CHARACTERS] for each in sample):
        if without_factors(line.split(), line):
            tokenized += 1
        elif _is_raw_line(line):
            raw += 1
        elif _SPACED_PUNCTUATION.search(line) or _SEGMENTED.search(line):
            tokenized += 1
        elif _SPACED_QUESTION.search(line):
            tokenized += 0.25
    if raw > tokenized and 20 * raw >= len(sample):
        return True
    return False if tokenized >= 1 else None


def _is_raw_line(line: str) -> bool:
    has_sign = _JOINED_PUNCTUATION.search(line) or _NO_SPACES.search(line)
    return bool(has_sign) and not _SPACED_PUNCTUATION.search(line)


def is_subwords(sample: Sequence[str]) -> bool:
    """With a large vocabulary, most short lines have no word that is split."""
    return 8 * sum(bool(_SUBWORD.search(line[:1000])) for line in sample) > len(sample)


def warn_if_not_tokenized(sample: Sequence[str], file: File) -> None:
    if not is_raw(sample):
        sure = [line for line in sample if _SURELY_RAW.search(line[:1000]) and _is_raw_line(line)]
        if sure and not is_subwords(sample):
            count = "1 line is" if len(sure) == 1 else f"{len(sure)} lines are"
            warn_once(file, f"near its start, {count} not tokenised, as in {sure[0][:60]!r}.")
    elif any(_NO_SPACES.search(line[:1000]) for line in sample[:20]):
        warn_once(file, f"the text is not tokenised: it has no spaces. {_USE_SEGMENTER}")
    else:
        warn_once(file, f"the text is not tokenised: punctuation sticks to words. {_USE_MOSES}")


def warn_if_subwords(sample: Sequence[str], file: File) -> None:
    if is_subwords(sample):
        warn_once(file, "the text is split into subwords. Reorder whole words, then split them.")


def composed(sentence: Sentence) -> Sentence:
    """The words as a method sees them: without factors, and in NFC however accents were typed."""
    text = " ".join(sentence.tokens)
    if words := without_factors(sentence.tokens, text):
        sentence = Sentence(words, sentence.tree)
    if unicodedata.is_normalized("NFC", text):
        return sentence
    tree = sentence.tree and replace(sentence.tree, lemmas=_composed(sentence.tree.lemmas))
    return replace(sentence, tokens=_composed(sentence.tokens), tree=tree)


def unfactored(sentence: Sentence) -> Sentence:
    words = without_factors(sentence.tokens, " ".join(sentence.tokens))
    return Sentence(words, sentence.tree) if words else sentence


def plain(sentence: Sentence, lower: bool = False) -> Sentence:
    """With straight quotes and apostrophes for typographic ones, and no soft hyphens."""
    text = " ".join(sentence.tokens)
    if (text.isascii() or not _TYPOGRAPHIC.search(text)) and not (lower and text != text.lower()):
        return sentence
    tokens = (token.translate(_PLAIN_MARKS) or token for token in sentence.tokens)
    return Sentence(tuple(map(str.lower, tokens) if lower else tokens), sentence.tree)


def lowered(sentence: Sentence) -> Sentence:
    return Sentence(tuple(map(str.lower, sentence.tokens)), sentence.tree)


def _composed(words: Iterable[str]) -> tuple[str, ...]:
    return tuple(unicodedata.normalize("NFC", word) for word in words)
