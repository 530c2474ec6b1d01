"""The C++ in native/phrasal/. A call whose arrays do not fit together raises `ValueError`."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

_Ints = NDArray[np.int32]
_Floats = NDArray[np.float32]
_Offsets = NDArray[np.int64]
_Rows = tuple[_Ints, _Offsets]
_Trie = tuple[_Ints, _Ints]

class LanguageModel:
    def __init__(
        self, contexts: _Ints, words: _Ints, probabilities: _Floats, backoffs: _Floats, /
    ) -> None: ...
    def score(self, words: _Ints, /) -> float: ...

class PhraseTable:
    def __init__(
        self,
        sources: _Trie,
        targets: _Trie,
        entries: _Rows,
        links: NDArray[np.uint64],
        scores: _Floats,
        jump_logits: _Floats,
        source_words: int,
        target_words: int,
        /,
    ) -> None: ...

class Limits:
    def __init__(
        self, span: int, distortion: int, beam: int, pops: int, translations: int, nbest: int, /
    ) -> None: ...

class GrammarLimits:
    def __init__(self, initial_words: int, min_count: int, max_rules: int, /) -> None: ...

def count_phrases(
    source: _Rows,
    target: _Rows,
    links: _Rows,
    only_for: _Rows,
    max_source_words: int,
    max_target_words: int,
    grammar: GrammarLimits,
    advance: Callable[[int], None],
    /,
) -> tuple[_Trie, _Trie, _Ints, _Ints, _Ints, NDArray[np.uint8], NDArray[np.uint64], _Floats]:
    """The fields of `PhraseCounts` in native/phrasal/extraction.hpp."""

def decode(
    table: PhraseTable,
    language_model: LanguageModel,
    language_model_words: _Ints,
    words: _Rows,
    copies: _Rows,
    edges: _Rows,
    swaps: _Rows,
    weights: _Floats,
    limits: Limits,
    threads: int,
    /,
) -> tuple[_Ints, _Rows, _Floats, _Floats]:
    """For each translation: its input, its words, its features and its score."""

def count_matches(
    translations: _Rows, references: _Rows, reference_of: _Ints, /
) -> NDArray[np.float64]: ...
def bleu(counts: Sequence[float], /) -> float: ...
def count_edits(translation: _Ints, reference: _Ints, /) -> int: ...
def batch_mira(
    features: _Floats,
    counts: tuple[NDArray[np.float64], _Offsets],
    visits: _Rows,
    weights: Sequence[float],
    max_step: float,
    /,
) -> list[float]: ...
