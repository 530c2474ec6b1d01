"""Phrase extraction: from aligned pairs to phrase pairs and their scores."""

import logging
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain

import numpy as np

from reorder_plugin.core.alignment import SentencePair
from reorder_plugin.core.errors import DataError
from reorder_plugin.core.sentence import MAX_TOKENS
from reorder_plugin.phrasal import _native
from reorder_plugin.phrasal.array_file import Arrays
from reorder_plugin.phrasal.inputs import tokens_of
from reorder_plugin.phrasal.language_model import discounts
from reorder_plugin.phrasal.rows import (
    Doubles,
    Floats,
    Ints,
    Numbering,
    Offsets,
    RowBuilder,
    Rows,
    group_offsets,
)
from reorder_plugin.phrasal.settings import TableSettings

logger = logging.getLogger(__name__)

TRANSLATION_SCORES = 4
_ORIENTATIONS = 3
_ORIENTATION_PRIOR = 0.5


@dataclass(frozen=True, eq=False)
class Corpus:
    source_words: list[str]
    target_words: list[str]
    source: Rows
    target: Rows
    links: Rows
    """Two numbers for each link: the source index, then the target index."""

    @classmethod
    def encode(cls, pairs: Iterable[SentencePair]) -> "Corpus":
        """Pairs without links, and those over `MAX_TOKENS`, teach nothing and are left out."""
        source_words, target_words = Numbering(), Numbering()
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
        if not source_words:
            raise DataError("no training pair has a link", "Check the text and its alignment.")
        return cls(
            list(source_words), list(target_words), source.rows(), target.rows(), links.rows()
        )


def score_phrases(corpus: Corpus, settings: TableSettings) -> Arrays:
    """The arrays of a `PhraseTable`."""
    limits = settings.max_source_words, settings.max_target_words
    source_trie, target_trie, sources, targets, links, flat_orientations, lexical = (
        _native.count_phrases(corpus.source, corpus.target, corpus.links, *limits)
    )
    orientations = flat_orientations.reshape(-1, 2 * _ORIENTATIONS)
    counts = orientations[:, :_ORIENTATIONS].sum(axis=1, dtype=np.int64)
    taken = discounts(counts) if settings.smoothing else np.zeros(len(counts))
    scores = np.zeros((len(counts), TRANSLATION_SCORES + 2 * _ORIENTATIONS), np.float32)
    scores[:, 0] = _log_conditional(sources, targets, counts, taken)
    scores[:, 2] = _log_conditional(targets, sources, counts, taken)
    scores[:, [1, 3]] = lexical.reshape(-1, 2)
    if settings.lexicalised_reordering:
        totals = counts[:, None] + _ORIENTATIONS * _ORIENTATION_PRIOR
        scores[:, TRANSLATION_SCORES:] = np.log((orientations + _ORIENTATION_PRIOR) / totals)
    kept = _likeliest(sources, counts, scores, settings.max_translations)
    return {
        "source_prefixes": source_trie[0],
        "source_words": source_trie[1],
        "target_prefixes": target_trie[0],
        "target_words": target_trie[1],
        "offsets": group_offsets(sources[kept], len(source_trie[0])),
        "targets": targets[kept],
        "links": links[kept],
        "scores": scores[kept],
    }


def _log_conditional(phrases: Ints, given: Ints, counts: Offsets, taken: Doubles) -> Doubles:
    """Kneser-Ney smoothing for phrases (Foster, Kuhn and Johnson 2006).

    What is `taken` from the counts goes to phrases by their number of different partners.
    """
    versatility = np.bincount(phrases)[phrases] / len(phrases)
    freed, totals = np.bincount(given, taken)[given], np.bincount(given, counts)[given]
    return np.log((counts - taken + freed * versatility) / totals)


def _likeliest(sources: Ints, counts: Offsets, scores: Floats, limit: int) -> Offsets:
    """The `limit` most frequent pairs of each source phrase. The scores settle ties."""
    crowded = np.flatnonzero(np.bincount(sources)[sources] > limit)
    quality = scores[crowded, :TRANSLATION_SCORES].sum(axis=1)
    ranked = crowded[np.lexsort((-quality, -counts[crowded], sources[crowded]))]
    ranks = np.arange(len(ranked)) - np.searchsorted(sources[ranked], sources[ranked])
    return np.delete(np.arange(len(sources)), ranked[ranks >= limit])
