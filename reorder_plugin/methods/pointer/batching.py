"""Batches of sentences of one length or, for a GPU, of nearly one length."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from reorder_plugin.core.sentence import Sentence

# The precedence head's memory grows with the square of the length. Past this length a batch holds
# fewer sentences, so that it takes no more.
_FULL_BATCH_LENGTH = 32
_BUCKET_RATIO = 1.25  # Of the longest sentence in a padded batch to the shortest, at most.


def batches_by_length(
    indices: NDArray[np.int64], lengths: NDArray[np.integer], batch_size: int, padded: bool = False
) -> list[NDArray[np.int64]]:
    """Split `indices` into batches, keeping their sequence within each bucket of lengths.

    If `padded`, batches of short sentences hold more of them, so that all are about as much work.
    """
    own = lengths[indices].astype(np.int64)
    buckets = np.ceil(np.log(own) / np.log(_BUCKET_RATIO)) if padded else own
    batches = []
    for bucket in np.unique(buckets):
        group, longest = indices[buckets == bucket], int(own[buckets == bucket].max())
        scale = own.mean() / longest if padded else 1
        size = batch_size * min(scale, (_FULL_BATCH_LENGTH / longest) ** 2)
        batches += np.array_split(group, -(-len(group) // max(1, int(size))))
    return batches


def sentence_batches(
    sentences: Sequence[Sentence], batch_size: int, padded: bool = False
) -> Iterator[tuple[list[int], list[Sentence]]]:
    """Each batch's indices and sentences. Empty sentences are in none."""
    lengths = np.array([len(sentence.tokens) for sentence in sentences])
    for batch in batches_by_length(np.flatnonzero(lengths), lengths, batch_size, padded):
        indices = batch.tolist()
        yield indices, [sentences[index] for index in indices]
