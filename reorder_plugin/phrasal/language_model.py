"""The n-gram model of the target language, with modified Kneser-Ney smoothing.

It follows Chen and Goodman (1998). KenLM's estimator is not part of its Python package, so this
one counts with NumPy.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from reorder_plugin.core.sentence import Sentence
from reorder_plugin.files.lines import File
from reorder_plugin.formats.arpa import MARKERS, NEVER, NO_CONTEXT, Ngrams, read_arpa, write_arpa
from reorder_plugin.formats.moses import escape_token
from reorder_plugin.phrasal import _native
from reorder_plugin.phrasal.array_file import pack_words, read_arrays, unpack_words, write_arrays
from reorder_plugin.phrasal.inputs import tokens_of
from reorder_plugin.phrasal.rows import Doubles, Ints, Numbering, Offsets, Rows, to_rows

_ARRAYS = ("contexts", "words", "probabilities", "backoffs")
_UNKNOWN = MARKERS.index("<unk>")
START, END = MARKERS.index("<s>"), MARKERS.index("</s>")
_FALLBACK_DISCOUNTS = (0.0, 0.5, 1.0, 1.5)  # For a text too small to estimate them from.


class LanguageModel:
    """It spells words as its ARPA file does, so a `<s>` in the text is a word like any other."""

    def __init__(self, ngrams: Ngrams) -> None:
        self.ngrams = ngrams
        self.native = _native.LanguageModel(*(getattr(ngrams, name) for name in _ARRAYS))
        if len(ngrams.vocabulary) != np.count_nonzero(ngrams.contexts < 0):
            raise ValueError("the vocabulary does not fit the unigrams")
        self._numbers = Numbering.of(ngrams.vocabulary)

    @classmethod
    def estimate(cls, sentences: Iterable[Sentence | str], order: int = 4) -> "LanguageModel":
        return cls(estimate_ngrams(sentences, order))

    @classmethod
    def read_arpa(cls, file: File) -> "LanguageModel":
        return cls(read_arpa(file))

    def write_arpa(self, file: File) -> None:
        write_arpa(file, self.ngrams)

    @classmethod
    def load(cls, file: File) -> "LanguageModel":
        with read_arrays(file, "language model") as arrays:
            vocabulary = unpack_words(arrays["vocabulary"])
            return cls(Ngrams(vocabulary, *(arrays[name] for name in _ARRAYS)))

    def save(self, file: File) -> None:
        arrays = {name: getattr(self.ngrams, name) for name in _ARRAYS}
        write_arrays(file, {"vocabulary": pack_words(self.ngrams.vocabulary), **arrays})

    def encode(self, words: Iterable[str]) -> Ints:
        return np.array([self._numbers.get(escape_token(w), _UNKNOWN) for w in words], np.int32)

    def likeliest_words(self) -> list[str]:
        words = self.ngrams.vocabulary
        return [words[index] for index in np.argsort(-self.ngrams.probabilities[: len(words)])]

    def score(self, sentence: Sentence | str) -> float:
        """The log10 probability of the words and the end of the sentence."""
        return self.native.score(self.encode(tokens_of(sentence)))


def estimate_ngrams(sentences: Iterable[Sentence | str], order: int) -> Ngrams:
    """An interpolated modified Kneser-Ney model. Empty lines are left out."""
    typed = Numbering()
    rows = (tokens for tokens in map(tokens_of, sentences) if tokens)
    words, offsets = to_rows((-1, *typed.encode(tokens), -2) for tokens in rows)
    spelled = Numbering.of(MARKERS)
    numbers = np.array([*spelled.encode(map(escape_token, typed)), END, START], np.int32)
    return _interpolate((numbers[words], offsets), list(spelled), order)


@dataclass
class _Level:
    """The n-grams of one order. Contexts and suffixes are indices into the level below."""

    contexts: Offsets
    words: Offsets
    suffixes: Offsets
    counts: Offsets


def _interpolate(text: Rows, vocabulary: list[str], order: int) -> Ngrams:
    """Each row of `text` runs from `START` to `END`."""
    levels = _count(text, len(vocabulary), order)
    lower = np.array([1 / (len(vocabulary) - 1)])  # Every word but <s> is equally likely.
    probabilities, backoffs = [], []
    for level in levels:
        taken = discounts(level.counts).take(level.counts, mode="clip")
        totals = np.bincount(level.contexts, level.counts, len(lower))
        freed = np.bincount(level.contexts, taken, len(lower))
        backoff = np.divide(freed, totals, out=np.ones(len(lower)), where=totals > 0)
        own = (level.counts - taken) / np.maximum(totals[level.contexts], 1)
        lower = own + backoff[level.contexts] * lower[level.suffixes]
        probabilities.append(lower)
        backoffs.append(backoff)
    starts = np.cumsum([NO_CONTEXT, 1, *(len(level.words) for level in levels)])
    contexts = [level.contexts + start for level, start in zip(levels, starts, strict=False)]
    log_probabilities = np.log10(np.concatenate(probabilities)).astype(np.float32)
    log_probabilities[START] = NEVER
    return Ngrams(
        vocabulary,
        np.concatenate(contexts).astype(np.int32),
        np.concatenate([level.words for level in levels]).astype(np.int32),
        log_probabilities,
        np.log10(np.concatenate([*backoffs[1:], np.ones(len(lower))])).astype(np.float32),
    )


def discounts(counts: Ints | Offsets) -> Doubles:
    """What to take from a count of none, one, two, and more, in a model with these counts."""
    frequency = np.bincount(np.minimum(counts, 5), minlength=5)
    by_count = np.array(_FALLBACK_DISCOUNTS)
    if frequency[1:5].all():
        ratio = frequency[1] / (frequency[1] + 2 * frequency[2])
        estimated = [k - (k + 1) * ratio * frequency[k + 1] / frequency[k] for k in (1, 2, 3)]
        if min(estimated) > 0:
            by_count[1:] = estimated
    return by_count


def _count(text: Rows, size: int, order: int) -> list[_Level]:
    tokens = text[0].astype(np.int64)
    nothing = np.zeros(size, np.int64)
    counts = np.bincount(tokens[tokens != START], minlength=size)
    levels = [_Level(nothing, np.arange(size), nothing, counts)]
    ends = np.arange(len(tokens))  # Where the n-grams of the last level end.
    ngram_at = tokens.copy()
    for _ in range(1, order):
        ends = ends[tokens[ends] != END] + 1
        keys = ngram_at[ends - 1] * size + tokens[ends]
        distinct, ngrams, counts = np.unique(keys, return_inverse=True, return_counts=True)
        suffixes = np.empty(len(distinct), np.int64)
        suffixes[ngrams] = ngram_at[ends]
        ngram_at[ends] = ngrams
        # Below the top, count the words that come before an n-gram, unless it starts with <s>.
        preceding = np.bincount(suffixes, minlength=len(levels[-1].words))
        levels[-1].counts = np.where(preceding > 0, preceding, levels[-1].counts)
        levels.append(_Level(distinct // size, distinct % size, suffixes, counts))
    return levels
