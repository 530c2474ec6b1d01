"""A sketch of a training text, and how an input differs from it."""

import heapq
import zlib
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice

from reorder_plugin.formats.annotations import bare_words
from reorder_plugin.formats.text import is_raw, is_subwords
from reorder_plugin.text.tokenizers import script_of

_LINES_TO_COUNT, SAMPLE_LINES, _COMMON_WORDS, _MARKS = 20_000, 200, 200, 32
_WORDS_TO_JUDGE = 12
_LEAST_COVERAGE = 0.3  # Of the training text's own. benchmarks/text_warnings.py tries it.


@dataclass(frozen=True)
class Profile:
    lower_case: bool = False
    cased: bool = False
    """Neither holds for a script without capitals. With both, a model is made for any case."""
    subwords: bool = False
    raw: bool = False
    script: str = ""
    words: str = ""
    """The most common ones, in lower case."""
    coverage: float = 0.0
    """Their share of all the words."""
    marks: tuple[int, ...] = ()
    """The lowest hashes of long lines, by which to know the text again in another corpus."""

    @classmethod
    def of(cls, lines: Iterable[str]) -> "Profile":
        kept = list(islice(filter(None, map(bare_words, lines)), _LINES_TO_COUNT))
        sample, words = kept[:SAMPLE_LINES], Counter(_words(kept))
        common = words.most_common(_COMMON_WORDS)
        capitals = sum(map(_has_capitals, kept))
        has_case = 2 * sum(line != line.upper() for line in kept) > len(kept)
        return cls(
            lower_case=has_case and 100 * capitals <= len(kept),
            cased=has_case and 2 * capitals > len(kept),
            subwords=is_subwords(sample),
            raw=bool(is_raw(sample)),
            script=_main_script(_words(sample)),
            words=" ".join(word for word, _ in common),
            coverage=round(sum(count for _, count in common) / max(1, words.total()), 3),
            marks=tuple(heapq.nsmallest(_MARKS, marks_of(kept))),
        )

    def differences(self, sample: Sequence[str], other_side: "Profile | None" = None) -> list[str]:
        """Each as a cause and a remedy. `sample` is the first lines, as the model will get them."""
        sample = list(map(bare_words, sample))
        if is_subwords(sample) and not self.subwords:
            return ["is split into subwords, but the training text was not. Join them first."]
        if self.is_other_language(sample):
            if other_side and other_side.words and not other_side.is_other_language(sample):
                return ["looks like the other side of the training text. Are the files swapped?"]
            return ["has few of the training text's common words. Is it in the same language?"]
        found, is_long = [], len(_words(sample)) > 10 * _WORDS_TO_JUDGE
        if self.subwords and is_long and not any("@@" in each or "▁" in each for each in sample):
            found.append("is whole words, but the training text was subwords. Split it alike.")
        if (raw := is_raw(sample)) is not None and raw != self.raw:
            state = "not tokenised" if raw else "tokenised"
            found.append(f"is {state}, unlike the training text. Treat both alike.")
        capitals = sum(map(_has_capitals, sample))
        if self.lower_case and self.cased:
            return found
        if self.lower_case and 10 * capitals > len(sample):
            found.append(CASED)
        elif self.cased and len(sample) >= 5 and not capitals:
            found.append("is in lower case, but the training text was cased. Give it its capitals.")
        return found

    def unlike_vocabulary(self, vocabulary: Sequence[str], other_side: "Profile") -> str | None:
        """Why a language model with these words, the likeliest first, does not suit this text."""
        common = set(_words(vocabulary[:_COMMON_WORDS]))

        def suits(profile: Profile) -> bool:
            own = set(profile.words.split())
            return 6 * len(common & own) >= min(len(common), len(own))

        if not self.subwords and 20 * sum("@@" in e or "▁" in e for e in vocabulary) > len(
            vocabulary
        ):
            return "is a model of subwords, but the target text is whole words."
        if not suits(self):
            language = "the source language" if suits(other_side) else "another language"
            return f"knows few of the target's common words. Is it a model of {language}?"
        capitals = sum(map(_has_capitals, vocabulary))
        if self.lower_case and 10 * capitals > len(vocabulary):
            return "is a model of cased text, but the target text is in lower case."
        if self.cased and not capitals:
            return "is a model of lower-cased text, but the target text has capitals."
        return None

    def is_other_language(self, sample: Sequence[str]) -> bool:
        words, common = _words(sample), set(self.words.split())
        if not words or not common:
            return False
        share = sum(word in common for word in words) / len(words)
        is_enough = len(words) >= _WORDS_TO_JUDGE and self.coverage * len(words) >= 6
        if not is_enough:
            return not share and len("".join(words)) > 5 and _main_script(words) != self.script
        return share < _LEAST_COVERAGE * self.coverage


CASED = "has capitals, but the training text was in lower case."


def marks_of(lines: Iterable[str]) -> set[int]:
    """Hashes that depend neither on case nor on tokenisation."""
    solid = ("".join(filter(str.isalnum, bare_words(line).lower())) for line in lines)
    return {zlib.crc32(each.encode()) for each in solid if len(each) > 12}


def _has_capitals(line: str) -> bool:
    return line != line.lower() and any(
        token[0].isupper() and not token.startswith(("-L", "-R")) for token in line.split()
    )


def _words(lines: Iterable[str]) -> list[str]:
    tokens = (token for line in lines for token in line.lower().replace("▁", " ").split())
    return [token for token in tokens if token[0].isalpha()]


def _main_script(words: Iterable[str]) -> str:
    names = (script_of(word[0]) for word in words)
    counts = Counter("CJK" if name in ("HIRAGANA", "KATAKANA") else name for name in names)
    return max(counts, key=counts.__getitem__, default="")
