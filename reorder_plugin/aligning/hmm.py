"""An HMM aligner whose jumps depend on the words, so that it needs no likeness of word order.

eflomal has one distribution of jumps for all words. On a distant pair that makes it lose or
misplace the function words, which are the ones that a reorderer must learn to move. No aligner
that installs with pip learns jumps for each word, so this one is our own. It also gives
posteriors, and the same links on every run.
"""

import math
import unicodedata
from array import array
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from reorder_plugin.aligning import _hmm
from reorder_plugin.aligning.symmetrize import Posteriors
from reorder_plugin.core.alignment import SentencePair
from reorder_plugin.core.progress import progress_bar

_STEM_LETTERS, _ENDING_LETTERS = 5, 2
# A word has jumps of its own from the first count on, and its ending has a say below the second.
_OWN_JUMPS, _FREQUENT = 50, 200
_FLOOR = 0.05
_PAIRS_A_STEP = 500
# The table of word pairs grows with the corpus, so a larger one is aligned in equal parts.
_TOKENS_A_PART = 25_000_000
_MANY_PAIRS = 100_000


def align_with_hmm(pairs: Iterable[SentencePair]) -> Iterator[Posteriors]:
    """Reads all the pairs at once, and trains when first asked. No side may be empty."""
    numbers: list[dict[str, int]] = [{}, {}]
    words: list[tuple[int, str]] = []
    tokens, starts = array("i"), array("q", [0])
    for pair in pairs:
        for side, sentence in enumerate((pair.source, pair.target)):
            known = numbers[side]
            for token in sentence.tokens:
                if token not in known:
                    known[token] = len(words)
                    words.append((side, unicodedata.normalize("NFKC", token).lower()))
            tokens.extend(map(known.__getitem__, sentence.tokens))
            starts.append(len(tokens))
    return _posteriors(words, np.asarray(tokens, np.int32), np.asarray(starts, np.int64))


def _posteriors(
    words: Sequence[tuple[int, str]], tokens: NDArray[np.int32], starts: NDArray[np.int64]
) -> Iterator[Posteriors]:
    if not words:
        return
    types = _types(words, np.bincount(tokens).tolist())
    sides = np.array([side for side, _ in words])
    source_stems, target_stems = (len(np.unique(types[sides == side, 0])) for side in (0, 1))
    count, parts = len(starts) // 2, math.ceil(len(tokens) / _TOKENS_A_PART)
    for first, last in pairwise(count * part // parts for part in range(parts + 1)):
        model = _hmm.Aligner(types, tokens, starts, (source_stems, target_stems))
        _train(model, first, last)
        yield from (model.candidates(pair, _FLOOR) for pair in range(first, last))


def _train(model: _hmm.Aligner, first: int, last: int) -> None:
    """Model 1, then the HMM. Jumps are learnt pair by pair, so more pairs need fewer passes."""
    model_1, hmm = (6, 8) if last - first < _MANY_PAIRS else (4, 4)
    with progress_bar("aligning", (last - first) * (model_1 + hmm)) as advance:
        for with_jumps in [False] * model_1 + [True] * hmm:
            for start in range(first, last, _PAIRS_A_STEP):
                model.learn(start, end := min(start + _PAIRS_A_STEP, last), with_jumps)
                advance(end - start)
            model.finish_pass()


def _types(words: Sequence[tuple[int, str]], counts: Sequence[int]) -> NDArray[np.int32]:
    """Each word's stem, by which it is translated, and the form and ending by which it jumps."""
    forms: Counter[tuple[int, str]] = Counter()
    endings: Counter[tuple[int, str]] = Counter()
    for word, count in zip(words, counts, strict=True):
        forms[word] += count
    for (side, form), count in forms.items():
        endings[side, form[-_ENDING_LETTERS:]] += count if count < _OWN_JUMPS else 0
    stems: dict[str, int] = {}
    features: dict[tuple[str, str], int] = {}
    rows = []
    for side, form in words:
        count, ending = forms[side, form], form[-_ENDING_LETTERS:]
        own = "form", form if count >= _OWN_JUMPS else ""
        shared = "ending", ending if endings[side, ending] >= _OWN_JUMPS else ""
        named = own, shared if count < _FREQUENT else ("frequent", "")
        numbered = [features.setdefault(each, len(features)) for each in named]
        rows.append([stems.setdefault(form[:_STEM_LETTERS], len(stems)), *numbered])
    return np.array(rows, np.int32)
