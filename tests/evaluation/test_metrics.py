import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reorder_plugin.evaluation.metrics import _place, f_measure, ribes

words = st.lists(st.sampled_from("abc"), min_size=1, max_size=7)


@pytest.mark.parametrize(
    ("hypothesis", "reference", "expected"),
    [
        ("a b a", "a b a", 1),
        ("c b a", "a b c", 0),
        ("", "a b", 0),
        ("a", "a", 1),
        ("Bob hit John yesterday", "John hit Bob yesterday", 3 / 6),
        ("a b x", "a b c d", (2 / 3) ** 0.25 * math.exp(1 - 4 / 3) ** 0.1),
        # Blocks of 4, 1 and 6 words are reversed; the two "he" are told apart by their neighbours.
        (
            "he read the book because he was interested in world history",
            "he was interested in world history because he read the book",
            (6 + 15) / 55,
        ),
    ],
)
def test_ribes(hypothesis, reference, expected):
    assert ribes(hypothesis.split(), reference.split()) == pytest.approx(expected)


@given(words, words)
def test_words_are_placed_by_their_shortest_unique_context(hypothesis, reference):
    def starts(ngram, side):
        return [i for i in range(len(side)) if side[i : i + len(ngram)] == ngram]

    def brute_force(word):
        for size in range(len(hypothesis)):
            for first, last in (word, word + size), (word - size, word):
                ngram = (
                    hypothesis[first : last + 1] if first >= 0 and last < len(hypothesis) else None
                )
                if ngram and len(starts(ngram, hypothesis)) == len(starts(ngram, reference)) == 1:
                    return starts(ngram, reference)[0] + word - first
        return None

    for word in range(len(hypothesis)):
        assert _place(word, hypothesis, reference) == brute_force(word)


def test_the_f_measure_matches_each_word_once():
    precision, recall = 3 / 5, 3 / 4
    expected = 200 * precision * recall / (precision + recall)
    assert f_measure([("aab", "ac"), ("xy", "yx")]) == pytest.approx(expected)
