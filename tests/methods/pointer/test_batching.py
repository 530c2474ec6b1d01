import numpy as np
import pytest

from reorder_plugin.methods.pointer.batching import batches_by_length

LENGTHS = np.random.default_rng(1).gamma(3, 7, 4000).astype(np.intc).clip(1, 60)


@pytest.mark.parametrize(("padded", "ratio"), [(False, 1), (True, 1.25)])
def test_each_sentence_is_in_one_batch_of_like_lengths(padded, ratio):
    batches = batches_by_length(np.arange(4000), LENGTHS, 256, padded)
    assert sorted(np.concatenate(batches)) == list(range(4000))
    assert all(LENGTHS[each].max() <= ratio * LENGTHS[each].min() for each in batches)


def test_padded_batches_are_fuller_and_about_equally_large():
    few = np.arange(1000)
    exact, padded = (batches_by_length(few, LENGTHS, 256, each) for each in (False, True))
    assert len(padded) < len(exact) / 2
    indices = np.flatnonzero((LENGTHS > 8) & (LENGTHS < 36))
    tokens = [LENGTHS[each].sum() for each in batches_by_length(indices, LENGTHS, 32, True)]
    assert max(tokens) < 1.4 * min(tokens)
