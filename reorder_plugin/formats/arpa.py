"""ARPA files: back-off n-gram language models as text."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from reorder_plugin.core.errors import DataError
from reorder_plugin.files.atomic import write_lines
from reorder_plugin.files.lines import File, read_lines

MARKERS = ("<unk>", "<s>", "</s>")
NO_CONTEXT = -1
NEVER = -99.0
"""What ARPA files write for the logarithm of zero."""
_REMEDY = "Copy the language model again, or estimate it again."
_LINES_OF_UNIGRAMS = 5_000_000
_FIELD = re.compile(r"[^ \t]+")  # Other white space can be part of a word here.


@dataclass(frozen=True, eq=False)
class Ngrams:
    """N-gram i is n-gram `contexts[i]`, followed by `words[i]`. Shorter ones come first.

    The vocabulary starts with `MARKERS`, and word i is also n-gram i. Numbers are log10.
    """

    vocabulary: list[str]
    contexts: NDArray[np.int32]
    words: NDArray[np.int32]
    probabilities: NDArray[np.float32]
    backoffs: NDArray[np.float32]


def write_arpa(file: File, ngrams: Ngrams) -> None:
    write_lines(file, _arpa_lines(ngrams))


def _arpa_lines(ngrams: Ngrams) -> Iterator[str]:
    texts: list[str] = []
    sections: dict[int, list[int]] = {}
    for context, word in zip(ngrams.contexts.tolist(), ngrams.words.tolist(), strict=True):
        text = ("" if context == NO_CONTEXT else texts[context] + " ") + ngrams.vocabulary[word]
        sections.setdefault(text.count(" ") + 1, []).append(len(texts))
        texts.append(text)
    probabilities, backoffs = ngrams.probabilities.tolist(), ngrams.backoffs.tolist()
    yield "\\data\\"
    yield from (f"ngram {order}={len(members)}" for order, members in sections.items())
    for order, members in sections.items():
        yield from ("", f"\\{order}-grams:")
        for index in members:
            backoff = f"\t{backoffs[index]:.8g}" if order < len(sections) else ""
            yield f"{probabilities[index]:.8g}\t{texts[index]}{backoff}"
    yield from ("", "\\end\\")


def read_arpa(file: File) -> Ngrams:
    """The markers may be in capitals. A model without `<unk>` gets it, with `NEVER`."""
    spellings, lines = _marker_spellings(read_lines(file))
    reader, number = _ArpaReader(spellings), 0
    try:
        for number, line in enumerate(lines, 1):  # noqa: B007
            if reader.read(line.strip(" \t")):
                return reader.ngrams()
        raise ValueError("it ends before \\end\\" if reader.started else "it has no \\data\\ line")
    except ValueError as error:
        cause = f"this is not a sound ARPA file: {error}"
        raise DataError(cause, _REMEDY, file, number or None) from None


def _marker_spellings(lines: Iterator[str]) -> tuple[dict[str, str], Iterator[str]]:
    """`<UNK>` stands for `<unk>` unless the model lists that too. Also all the lines."""
    opening, found = [], []
    for line in lines:
        opening.append(line)
        if line.strip() in ("\\2-grams:", "\\end\\") or len(opening) == _LINES_OF_UNIGRAMS:
            break
        if "<" in line:
            found += [word for word in _FIELD.findall(line)[1:2] if word.lower() in MARKERS]
    first = {word.lower(): word for word in reversed(found) if word.lower() not in found}
    return {word: marker for marker, word in first.items()}, chain(opening, lines)


class _ArpaReader:
    def __init__(self, spellings: dict[str, str]) -> None:
        self.spellings = spellings
        self.started = False
        self.declared: list[int] = []
        self.found: list[int] = []
        self.indices: dict[tuple[str, ...], int] = {(m,): i for i, m in enumerate(MARKERS)}
        self.entries = [(NO_CONTEXT, index, NEVER, 0.0) for index in range(len(MARKERS))]
        self.unlisted_markers = {(marker,) for marker in MARKERS}

    def read(self, line: str) -> bool:
        """Whether this line ends the model."""
        if not self.started or not line:
            self.started = self.started or line == "\\data\\"
        elif line == "\\end\\":
            return True
        elif line == f"\\{len(self.found) + 1}-grams:":
            self.found.append(0)
        elif self.found:
            self._add(_FIELD.findall(line), len(self.found))
        elif count := re.fullmatch(rf"ngram\s+{len(self.declared) + 1}\s*=\s*(\d+)", line):
            self.declared.append(int(count[1]))
        else:
            raise ValueError(f"expected 'ngram {len(self.declared) + 1}=COUNT'")
        return False

    def _add(self, fields: list[str], order: int) -> None:
        if len(fields) - order not in (1, 2):
            raise ValueError(f"expected a log probability and {order} words")
        words = tuple(fields[1 : order + 1])
        if self.spellings:
            words = tuple(self.spellings.get(word, word) for word in words)
        has_backoff = len(fields) == order + 2 and order < len(self.declared)
        scores = _logarithm(fields[0]), _logarithm(fields[-1]) if has_backoff else 0.0
        self.found[-1] += 1
        if words in self.unlisted_markers:
            self.unlisted_markers.remove(words)
            self.entries[self.indices[words]] = NO_CONTEXT, self.indices[words], *scores
            return
        if self.indices.setdefault(words, len(self.entries)) != len(self.entries):
            raise ValueError("this n-gram is listed twice")
        context = self.indices.get(words[:-1]) if order > 1 else NO_CONTEXT
        if context is None or words[-1:] not in self.indices:
            raise ValueError("this n-gram's context or last word is not listed before it")
        self.entries.append((context, self.indices[words[-1:]], *scores))

    def ngrams(self) -> Ngrams:
        if self.found != self.declared:
            raise ValueError(f"it declares {self.declared} n-grams, but holds {self.found}")
        if self.unlisted_markers - {("<unk>",)}:
            raise ValueError("<s> or </s> is missing")
        vocabulary = list(chain.from_iterable(words for words in self.indices if len(words) == 1))
        contexts, words, probabilities, backoffs = zip(*self.entries, strict=True)
        return Ngrams(
            vocabulary,
            np.array(contexts, np.int32),
            np.array(words, np.int32),
            np.array(probabilities, np.float32),
            np.array(backoffs, np.float32),
        )


def _logarithm(field: str) -> float:
    try:
        number = float(field)
    except ValueError:
        number = math.nan
    if not number < -NEVER:
        raise ValueError(f"'{field[:20]}' is not the logarithm of a probability")
    return max(number, NEVER)
