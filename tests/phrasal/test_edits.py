"""The bounds of TER's search, which the sanitizer runs too."""

import numpy as np

from reorder_plugin.phrasal._native import count_edits


def test_the_edits_lie_between_the_difference_in_length_and_the_greater_length():
    random = np.random.default_rng(1)
    for _ in range(200):
        lengths = random.choice([0, 1, 2, 9, 30, 120], 2)
        found, wanted = (random.integers(9, size=each, dtype=np.int32) for each in lengths)
        assert abs(len(found) - len(wanted)) <= count_edits(found, wanted) <= max(lengths)
        assert count_edits(found, found) == 0


def test_moving_a_phrase_is_one_edit():
    words = np.arange(12, dtype=np.int32)
    assert count_edits(np.roll(words, 4), words) == 1
