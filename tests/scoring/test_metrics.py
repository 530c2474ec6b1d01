import math
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sacrebleu import TER

from reorder_plugin.scoring.metrics import (
    _place,
    edit_rate,
    f_measure,
    ribes,
    translation_scores,
)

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
        # Three blocks are reversed. The second "he" goes by its left neighbour, and so to the same
        # place as the first: 7 8 9 10, 6 7, 1 2 3 4 5.
        (
            "he read the book because he was interested in world history",
            "he was interested in world history because he read the book",
            (6 + 1 + 10) / 55,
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
            for first, last in (word - size, word), (word, word + size):
                ngram = (
                    hypothesis[first : last + 1] if first >= 0 and last < len(hypothesis) else None
                )
                if ngram and len(starts(ngram, hypothesis)) == len(starts(ngram, reference)) == 1:
                    return starts(ngram, reference)[0] + word - first
        return None

    for word in range(len(hypothesis)):
        assert _place(word, hypothesis, reference) == brute_force(word)


def test_ribes_looks_left_first_and_ignores_case():
    # The first "x" is the reference's second by its left neighbour, and its first by its right one.
    assert _place(1, ["a", "x", "b"], ["x", "b", "a", "x"]) == 3
    assert translation_scores(["The Cat sat"], ["the cat SAT"], "none")["ribes"] == 100


@pytest.mark.parametrize(
    ("count", "lengths", "reference_lengths", "letters"),
    [
        (300, (0, 9), (0, 9), "abcA"),
        (3, (25, 35), (25, 35), "abc"),  # More shifts than are ever tried.
        (3, (55, 70), (20, 70), [str(word) for word in range(150)]),  # Beyond the band.
        (9, (1, 3), (60, 170), "abcdefghijklmnop"),
    ],
)
def test_ter_equals_sacrebleus(count, lengths, reference_lengths, letters):
    rng = random.Random(count)
    for _ in range(count):
        found, wanted = (
            [" ".join(rng.choices(letters, k=rng.randint(*each)))]
            for each in (lengths, reference_lengths)
        )
        assert edit_rate(found, wanted) == pytest.approx(TER().corpus_score(found, [wanted]).score)


def test_the_f_measure_matches_each_word_once():
    precision, recall = 3 / 5, 3 / 4
    expected = 200 * precision * recall / (precision + recall)
    assert f_measure([("aab", "ac"), ("xy", "yx")]) == pytest.approx(expected)
