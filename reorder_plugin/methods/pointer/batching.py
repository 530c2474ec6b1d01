"""Batches of sentences that all have one length."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from reorder_plugin.core.sentence import Sentence

# The precedence head's memory grows with the square of the length. Past this length a batch holds
# fewer sentences, so that it takes no more.
_FULL_BATCH_LENGTH = 32


def batches_by_length(
    indices: NDArray[np.int64], lengths: NDArray[np.integer], batch_size: int
) -> list[NDArray[np.int64]]:
    """Split `indices` into batches, keeping their sequence among sentences of one length."""
    by_length = indices[np.argsort(lengths[indices], kind="stable")]
    distinct, starts = np.unique(lengths[by_length], return_index=True)
    batches = []
    for length, group in zip(distinct.tolist(), np.split(by_length, starts[1:]), strict=False):
        size = max(1, batch_size * _FULL_BATCH_LENGTH**2 // max(length, _FULL_BATCH_LENGTH) ** 2)
        batches += np.array_split(group, -(-len(group) // size))
    return batches


def sentence_batches(
    sentences: Sequence[Sentence], batch_size: int
) -> Iterator[tuple[list[int], list[Sentence]]]:
    """Each batch's indices and sentences. Empty sentences are in none."""
    lengths = np.array([len(sentence.tokens) for sentence in sentences])
    for batch in batches_by_length(np.flatnonzero(lengths), lengths, batch_size):
        indices = batch.tolist()
        yield indices, [sentences[index] for index in indices]
