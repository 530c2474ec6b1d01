from itertools import combinations

from hypothesis import given
from hypothesis import strategies as st

from reorder_plugin.core.alignment import SentencePair
from reorder_plugin.methods.swap_rules.examples import (
    aligned_swaps,
    build_examples,
    labelled_swaps,
    maximal_swaps,
)
from reorder_plugin.methods.swap_rules.features import extract_features


def test_table_1():
    links = list(enumerate([0, 4, 5, 1, 3, 2, 6]))
    assert maximal_swaps(aligned_swaps(links)) == [(1, 3, 6), (4, 5, 6)]


def test_a_reversal_is_a_nest_of_swaps():
    assert maximal_swaps(aligned_swaps([(0, 2), (1, 1), (2, 0)])) == [(0, 1, 3), (1, 2, 3)]


def by_definition(links):
    linked, targets = {source for source, _ in links}, {target for _, target in links}
    for start, middle, end in combinations(range(8), 3):
        if {start, middle, end - 1} <= linked:
            left = {target for source, target in links if start <= source < middle}
            right = {target for source, target in links if middle <= source < end}
            others = {target for source, target in links if not start <= source < end}
            between = {target for target in targets if min(right) <= target <= max(left)}
            if max(right) < min(left) and not between & others:
                yield start, middle, end


@given(st.permutations(range(7)), st.sets(st.tuples(*[st.integers(0, 6)] * 2), max_size=3))
def test_swaps_are_those_of_the_definition(targets, noise):
    links = sorted(set(enumerate(targets[:6])) ^ noise)
    assert sorted(aligned_swaps(links)) == list(by_definition(links))


def test_an_unlinked_word_stays_with_its_phrase(parsed):
    sentence = parsed("i/PRP/2/nsubj saw/VBD/0/ROOT the/DT/4/det ship/NN/2/dobj")
    pair = SentencePair(sentence, sentence, [(0, 0), (1, 2), (3, 1)])
    assert dict(labelled_swaps(pair, extract_features(sentence))) == {
        (1, 2, 4): True,
        (1, 3, 4): False,
    }


def test_a_sequence_without_links_is_no_example(parsed):
    sentence = parsed("i/PRP/2/nsubj saw/VBD/0/ROOT ships/NNS/2/dobj")
    examples = build_examples([SentencePair(sentence, sentence, [(1, 1), (2, 0)])], 1)
    # `saw | ships` is left: `i saw | ships` is its variant, and `i` alone shows nothing.
    assert examples.swapped.tolist() == [True]
