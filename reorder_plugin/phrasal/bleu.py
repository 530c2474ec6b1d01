"""BLEU on tokens, equal to sacreBLEU's with `-tok none`.

Tuning counts the n-grams of 50,000 candidates a round, which sacreBLEU would take seconds over.
"""

from collections.abc import Iterable

import numpy as np

from reorder_plugin.core.sentence import Sentence
from reorder_plugin.phrasal import _native
from reorder_plugin.phrasal.inputs import tokens_of
from reorder_plugin.phrasal.rows import Doubles, Ints, Numbering, Rows, to_rows

_COUNTS = 10


def bleu_statistics(
    translations: Iterable[Sentence | str], references: Iterable[Sentence | str]
) -> Doubles:
    """For each sentence: four counts of matches, four of n-grams, and the two lengths."""
    numbering = Numbering()
    found, wanted = (encode_sentences(side, numbering) for side in (translations, references))
    return count_matches(found, wanted, np.arange(len(wanted[1]) - 1, dtype=np.int32))


def bleu(statistics: Doubles) -> float:
    """From 0 to 100, for the sum of some rows of statistics."""
    return 100 * _native.bleu(statistics.tolist())


def bleu_of_each(statistics: Doubles) -> Doubles:
    """Of many corpora, whose summed statistics lie on the last axis."""
    scores = map(_native.bleu, statistics.reshape(-1, _COUNTS).tolist())
    return 100 * np.fromiter(scores, np.float64).reshape(statistics.shape[:-1])


def sentence_bleu(statistics: Doubles) -> Doubles:
    """From 0 to 1, for each row. With one added to each count, it is never 0."""
    return np.array([_native.bleu(row) for row in (statistics + 1).tolist()])


def count_matches(translations: Rows, references: Rows, reference_of: Ints) -> Doubles:
    return _native.count_matches(translations, references, reference_of).reshape(-1, _COUNTS)


def encode_sentences(sentences: Iterable[Sentence | str], numbering: Numbering) -> Rows:
    return to_rows(numbering.encode(tokens_of(sentence)) for sentence in sentences)
