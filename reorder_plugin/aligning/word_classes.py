"""What the HMM sees of a word: a stem by which it translates, and two features by which it jumps.

A rare word shares these with others, and a frequent one has its own. No language is named here.
"""

import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

# A stem is the longest of these prefixes that the corpus has often enough, or else the shortest.
_STEM_LETTERS, _OWN_STEM = (4, 6, 10), 20
_HAN_LETTERS = 5  # One such character says about as much as a short word.
_ENDING_LETTERS = 2
# A word has jumps of its own from this count on, and its ending has no say from a multiple of it.
_OWN_JUMPS, _FREQUENT = 15, 7
_TOKENS_TO_RAISE_IT = 200_000  # So that a large corpus has no more features than a middling one.


class Spelling:
    """In lower case, and decomposed, so that a Korean syllable counts as its letters."""

    __slots__ = "form", "prefixes", "side"

    def __init__(self, side: int, token: str) -> None:
        self.side, self.form = side, unicodedata.normalize("NFKD", token).lower()
        self.prefixes = [_prefix(self.form, letters) for letters in _STEM_LETTERS]

    @property
    def ending(self) -> str:
        return f"{self.side} ending {self.form[-_ENDING_LETTERS:]}"

    @property
    def script(self) -> str:
        return f"{self.side} script {_script(self.form[-1])}"

    def named(self, kind: str) -> str:
        return f"{self.side} {kind} {self.form}"


@dataclass(frozen=True)
class WordClasses:
    """Both languages number their stems together, so that a stem may be its own translation."""

    stems: dict[str, int]
    features: dict[str, int]
    """Number 0 is for whatever has no other, and 1 stands in for a frequent word's ending."""

    @classmethod
    def learned(cls, words: Sequence[Spelling], counts: Sequence[int]) -> "WordClasses":
        least = max(_OWN_JUMPS, sum(counts) // _TOKENS_TO_RAISE_IT)
        seen = [(word, count) for word, count in zip(words, counts, strict=True) if count]
        forms: Counter[tuple[int, str]] = Counter()
        prefixes: Counter[str] = Counter()
        endings: Counter[str] = Counter()
        for word, count in seen:
            forms[word.side, word.form] += count
            for prefix in set(word.prefixes):
                prefixes[prefix] += count
        stems, features = [], ["other", "frequent"]
        for word, count in seen:
            often = [prefix for prefix in word.prefixes if prefixes[prefix] >= _OWN_STEM]
            stems.append((often or word.prefixes[:1])[-1])
            if (total := forms[word.side, word.form]) >= least:
                features.append(word.named("frequent" if total >= _FREQUENT * least else "word"))
            else:
                features.append(word.script)
                endings[word.ending] += count
        return cls.of(stems, features + [each for each in endings if endings[each] >= least])

    @classmethod
    def of(cls, stems: Sequence[str], features: Sequence[str]) -> "WordClasses":
        distinct = dict.fromkeys(stems), dict.fromkeys(features)
        return cls(*({name: number for number, name in enumerate(each)} for each in distinct))

    def rows(self, words: Sequence[Spelling]) -> NDArray[np.int32]:
        """`[words, 3]`. Stems that are new to the model get numbers beyond its own."""
        stems, number, rows = dict(self.stems), self.features.get, []
        for word in words:
            known = [prefix for prefix in word.prefixes if prefix in self.stems]
            stem = stems.setdefault((known or word.prefixes[:1])[-1], len(stems))
            if frequent := number(word.named("frequent")):
                rows.append((stem, frequent, 1))
            else:
                own = number(word.named("word")) or number(word.script, 0)
                rows.append((stem, own, number(word.ending, 0)))
        return np.array(rows, np.int32)


def _prefix(form: str, letters: int) -> str:
    if form.isascii() and form.isalpha():
        return form[:letters]
    for end, character in enumerate(form):
        letters -= _letters(character)
        if letters < 0 and end and _letters(character):
            return form[:end]
    return form


@cache
def _letters(character: str) -> int:
    """A number stays whole, and a letter keeps its accents."""
    if character.isdigit() or unicodedata.combining(character):
        return 0
    return _HAN_LETTERS if _script(character) == "CJK" else 1


@cache
def _script(character: str) -> str:
    """Such as LATIN, HIRAGANA or COMBINING, or else N for a digit and P for punctuation."""
    kind = unicodedata.category(character)[0]
    return unicodedata.name(character, "?").split()[0] if kind in "LM" else kind
