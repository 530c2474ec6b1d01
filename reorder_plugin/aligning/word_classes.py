"""What the HMM sees of a word: a stem by which it translates, and two features by which it jumps.

A rare word shares these with others, and a frequent one has its own. No language is named here.
"""

import unicodedata
from collections import defaultdict
from collections.abc import Container, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

# A stem is the longest of these prefixes that the corpus has often enough, or else the shortest.
_STEM_LETTERS, _OWN_STEM = (10, 6, 4), 20
_HAN_LETTERS = 5  # One such character says about as much as a short word.
_ENDING_LETTERS = 2
# A word has jumps of its own from this count on, and its ending has no say from a multiple of it.
_OWN_JUMPS, _FREQUENT = 15, 7
_TOKENS_TO_RAISE_IT = 200_000  # So that a large corpus has no more features than a middling one.


class Spelling:
    """In lower case, and decomposed, so that a Korean syllable counts as its letters."""

    __slots__ = "form", "prefixes", "side"

    def __init__(self, side: int, token: str) -> None:
        self.side, self.form = side, (form := unicodedata.normalize("NFKD", token).lower())
        self.prefixes = [form[:end] for end in _prefix_ends(form.translate(_LETTERS))]
        """The longest first."""

    def stem(self, known: Container[str]) -> str:
        for prefix in self.prefixes:
            if prefix in known:
                break
        return prefix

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
        forms: defaultdict[tuple[int, str], int] = defaultdict(int)
        prefixes: defaultdict[str, int] = defaultdict(int)
        endings: defaultdict[str, int] = defaultdict(int)
        for word, count in seen:
            forms[word.side, word.form] += count
            for prefix in word.prefixes:
                prefixes[prefix] += count
        often = {prefix for prefix, count in prefixes.items() if count >= _OWN_STEM}
        stems, features = [], ["other", "frequent"]
        for word, count in seen:
            stems.append(word.stem(often))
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
            stem = stems.setdefault(word.stem(self.stems), len(stems))
            if frequent := number(word.named("frequent")):
                rows.append((stem, frequent, 1))
            else:
                own = number(word.named("word")) or number(word.script, 0)
                rows.append((stem, own, number(word.ending, 0)))
        return np.array(rows, np.int32)


class _Letters(dict[int, int]):
    """For `str.translate`: how many letters each character counts as."""

    def __missing__(self, code: int) -> int:
        character = chr(code)  # A number stays whole, and a letter keeps its accents.
        is_free = character.isdigit() or unicodedata.combining(character)
        self[code] = 0 if is_free else _HAN_LETTERS if _script(character) == "CJK" else 1
        return self[code]


_LETTERS = _Letters()


@lru_cache(maxsize=1 << 14)  # Most words share their pattern of letters with many others.
def _prefix_ends(pattern: str) -> tuple[int, ...]:
    letters = list(map(ord, pattern))
    totals = [(end, total) for end, total in enumerate(accumulate(letters)) if end and letters[end]]
    ends = (next((e for e, n in totals if n > most), len(pattern)) for most in _STEM_LETTERS)
    return tuple(dict.fromkeys(ends))


@cache
def _script(character: str) -> str:
    """Such as LATIN, HIRAGANA or COMBINING, or else N for a digit and P for punctuation."""
    kind = unicodedata.category(character)[0]
    return unicodedata.name(character, "?").split()[0] if kind in "LM" else kind
