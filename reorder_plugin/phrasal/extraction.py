"""Phrase extraction: from aligned pairs to phrase pairs or rules, and their scores."""

import logging
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reorder_plugin.core.alignment import SentencePair
from reorder_plugin.core.errors import DataError
from reorder_plugin.core.progress import progress_bar
from reorder_plugin.core.sentence import MAX_TOKENS, Sentence
from reorder_plugin.phrasal import _native
from reorder_plugin.phrasal.array_file import Arrays
from reorder_plugin.phrasal.inputs import tokens_of
from reorder_plugin.phrasal.language_model import discounts
from reorder_plugin.phrasal.rows import (
    Doubles,
    Floats,
    Ints,
    Numbering,
    RowBuilder,
    Rows,
    group_offsets,
    to_rows,
)
from reorder_plugin.phrasal.settings import GrammarSettings, TableSettings

logger = logging.getLogger(__name__)

GAPS = "\tfirst gap", "\tsecond gap"
"""The first two words of a grammar's vocabularies. No token holds a tab."""
TRANSLATION_SCORES = 4
_ORIENTATIONS = 3
_SCORES = TRANSLATION_SCORES + 2 * _ORIENTATIONS
_ORIENTATION_PRIOR = 0.5
_PAIRS_A_BLOCK = 1 << 16

_Mask = NDArray[np.bool_]
_Trie = tuple[Ints, Ints]


@dataclass(frozen=True, eq=False)
class NumberedCorpus:
    source_words: list[str]
    target_words: list[str]
    source: Rows
    target: Rows
    links: Rows
    """Two numbers for each link: the source index, then the target index."""

    @classmethod
    def encode(cls, pairs: Iterable[SentencePair], with_gaps: bool = False) -> "NumberedCorpus":
        """Pairs without links, and those over `MAX_TOKENS`, teach nothing and are left out."""
        reserved = GAPS if with_gaps else ()
        source_words, target_words = Numbering.of(reserved), Numbering.of(reserved)
        source, target, links = RowBuilder(), RowBuilder(), RowBuilder(width=2)
        too_long = 0
        for pair in pairs:
            if max(len(pair.source), len(pair.target)) > MAX_TOKENS:
                too_long += 1
            elif pair.links:
                source.add(source_words.encode(tokens_of(pair.source)))
                target.add(target_words.encode(tokens_of(pair.target)))
                links.add(chain.from_iterable(pair.links))
        if too_long:
            logger.warning(
                "%d pairs have over %d tokens, and give no phrases", too_long, MAX_TOKENS
            )
        if len(source_words) == len(reserved):
            raise DataError("no training pair has a link", "Check the text and its alignment.")
        return cls(
            list(source_words), list(target_words), source.rows(), target.rows(), links.rows()
        )


def score_phrases(
    corpus: NumberedCorpus,
    settings: TableSettings,
    grammar: GrammarSettings | None = None,
    only_for: Iterable[Sentence] = (),
) -> Arrays:
    """The arrays of a `PhraseTable`. They are most of the memory, so they change in place.

    `only_for` leaves out pairs that those sentences need in no order. It changes no score.
    """
    found = _count(corpus, settings, grammar, only_for)
    source_trie, target_trie, sources, targets, counts, needed, links, scores = found
    scores, is_needed = scores.reshape(-1, _SCORES), needed.view(np.bool_)
    if not grammar:
        _score_orientations(scores[:, TRANSLATION_SCORES:], settings)
    taken = discounts(counts) if settings.smoothing else np.zeros(1)
    _log_conditional(scores[:, 0], sources, targets, counts, taken, is_needed)
    _log_conditional(scores[:, 2], targets, sources, counts, taken, is_needed)
    sources, targets, counts = (_compacted(each, is_needed) for each in (sources, targets, counts))
    is_kept = _likeliest(sources, counts, scores, settings.max_translations)
    return {
        "source_prefixes": source_trie[0],
        "source_words": source_trie[1],
        "target_prefixes": target_trie[0],
        "target_words": target_trie[1],
        "offsets": group_offsets(_compacted(sources, is_kept), len(source_trie[0])),
        "targets": _compacted(targets, is_kept),
        "links": _compacted(links, is_kept),
        "scores": _compacted(scores, is_kept),
    }


def _count(
    corpus: NumberedCorpus,
    settings: TableSettings,
    grammar: GrammarSettings | None,
    only_for: Iterable[Sentence],
) -> tuple[_Trie, _Trie, Ints, Ints, Ints, NDArray[np.uint8], NDArray[np.uint64], Floats]:
    known = Numbering.of(corpus.source_words)
    rows = ((*GAPS, *tokens_of(each)) for each in only_for)
    needed = to_rows(known.encode(filter(known.__contains__, row)) for row in rows)
    symbols, gaps, size = settings.max_source_words, (0, 0, 0), len(corpus.links[1]) - 1
    if grammar:
        symbols, size = min(symbols, grammar.max_source_symbols), 2 * size  # It takes two passes.
        gaps = grammar.max_initial_words, grammar.min_count, grammar.max_rules
    limits = symbols, settings.max_target_words, _native.GrammarLimits(*gaps)
    with progress_bar("extracting rules" if grammar else "extracting phrases", size) as advance:
        texts = corpus.source, corpus.target, corpus.links, needed
        return _native.count_phrases(*texts, *limits, advance)


def _score_orientations(orientations: Floats, settings: TableSettings) -> None:
    """Turn their counts into log probabilities."""
    for block in _blocks(len(orientations)):
        counts = orientations[block, :_ORIENTATIONS].sum(axis=1, keepdims=True, dtype=np.float64)
        totals = counts + _ORIENTATIONS * _ORIENTATION_PRIOR
        smoothed = np.log((orientations[block] + _ORIENTATION_PRIOR) / totals)
        orientations[block] = smoothed if settings.lexicalised_reordering else 0


def _log_conditional(
    column: Floats, phrases: Ints, given: Ints, counts: Ints, discount: Doubles, rows: _Mask
) -> None:
    """Fill `column` for the pairs in `rows`, with Kneser-Ney smoothing (Foster et al. 2006).

    What is taken from the counts goes to phrases by their number of different partners.
    """
    partners = np.bincount(phrases).astype(np.int32)
    freed, totals = np.zeros(given.max() + 1), np.zeros(given.max() + 1)
    for block in _blocks(len(counts)):
        np.add.at(freed, given[block], discount.take(counts[block], mode="clip"))
        np.add.at(totals, given[block], counts[block].astype(np.float64))
    end = 0
    for block in _blocks(len(counts)):
        phrase, other, count = (each[block][rows[block]] for each in (phrases, given, counts))
        own = count - discount.take(count, mode="clip")
        shared = freed[other] * (partners[phrase] / len(phrases))
        column[end : end + len(count)] = np.log((own + shared) / totals[other])
        end += len(count)


def _likeliest(sources: Ints, counts: Ints, scores: Floats, limit: int) -> _Mask:
    """Whether a pair is among its source phrase's `limit` most frequent. The scores settle ties."""
    crowded = np.flatnonzero((np.bincount(sources) > limit)[sources])
    quality = scores[crowded, :TRANSLATION_SCORES].sum(axis=1)
    ranked = crowded[np.lexsort((-quality, -counts[crowded], sources[crowded]))]
    ranks = np.arange(len(ranked)) - np.searchsorted(sources[ranked], sources[ranked])
    is_kept = np.ones(len(sources), np.bool_)
    is_kept[ranked[ranks >= limit]] = False
    return is_kept


def _compacted(values: NDArray[Any], is_kept: _Mask) -> NDArray[Any]:
    end = 0
    for block in _blocks(len(values)):
        kept = values[block][is_kept[block]]
        values[end : end + len(kept)] = kept
        end += len(kept)
    return values[:end]


def _blocks(size: int) -> Iterator[slice]:
    return (slice(start, start + _PAIRS_A_BLOCK) for start in range(0, size, _PAIRS_A_BLOCK))
