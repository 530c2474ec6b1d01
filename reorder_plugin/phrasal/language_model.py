"""The n-gram model of the target language."""

from collections.abc import Iterable

import numpy as np

from reorder_plugin.core.sentence import Sentence
from reorder_plugin.formats.arpa import MARKERS, Ngrams, read_arpa, write_arpa
from reorder_plugin.formats.lines import File
from reorder_plugin.formats.moses import escape_token
from reorder_plugin.phrasal import _native
from reorder_plugin.phrasal.array_file import pack_words, read_arrays, unpack_words, write_arrays
from reorder_plugin.phrasal.inputs import tokens_of
from reorder_plugin.phrasal.kneser_ney import END, START, estimate_ngrams
from reorder_plugin.phrasal.rows import Ints, Numbering, to_rows

_ARRAYS = ("contexts", "words", "probabilities", "backoffs")
_UNKNOWN = MARKERS.index("<unk>")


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
        """An interpolated modified Kneser-Ney model. Empty lines are left out."""
        typed = Numbering()
        rows = (tokens for tokens in map(tokens_of, sentences) if tokens)
        words, offsets = to_rows((-1, *typed.encode(tokens), -2) for tokens in rows)
        spelled = Numbering.of(MARKERS)
        numbers = np.array([*spelled.encode(map(escape_token, typed)), END, START], np.int32)
        return cls(estimate_ngrams((numbers[words], offsets), list(spelled), order))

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

    def score(self, sentence: Sentence | str) -> float:
        """The log10 probability of the words and the end of the sentence."""
        return self.native.score(self.encode(tokens_of(sentence)))
