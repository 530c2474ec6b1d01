from itertools import permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reorder_plugin import ReorderError
from reorder_plugin.methods.rules.mindep import (
    FIRST_LIMITED_EDITION,
    best_order,
    best_order_of_single_tokens,
    dependency_distances,
    inversions,
    shd,
)


@pytest.mark.parametrize("method", ["mindep", FIRST_LIMITED_EDITION])
@pytest.mark.parametrize("scheme", range(2), ids=["Alpino", "UD"])
def test_both_examples_of_the_paper(reordered, method, scheme, tackle, adopt):
    assert reordered(method, tackle[scheme]) == "wij moeten aanpakken dit probleem"
    assert reordered(method, adopt[scheme]) == "het parlement neemt aan de resolutie"


def test_the_sums_of_figure_1():
    sizes = 1, 1, 2, 1
    assert (shd(sizes, 3, [0, 1, 2, 3]), shd(sizes, 3, [0, 1, 3, 2])) == (26, 6)


def test_the_threshold_refuses_a_small_gain(reordered, saved, tackle, adopt):
    rules = (
        saved / "mindep-v1.yaml"
    )  # Half may remain. The sums fall from 26 to 6, and from 11 to 6.
    assert reordered(rules, tackle[1]) == "wij moeten aanpakken dit probleem"
    assert reordered(rules, adopt[1]) == "het parlement neemt de resolutie aan"


@pytest.mark.parametrize(("length", "expected"), [(3, "we n n n see"), (4, "we see n n n n")])
def test_the_limited_model_asks_for_a_reduction_by_nine_tenths(length, expected, reordered):
    """The sum falls to 2, from 4² + 1 = 17 or from 5² + 1 = 26."""
    noun, verb = length + 1, length + 2
    words = [f"we/PRP/{verb}/nsubj", *[f"n/NN/{noun}/compound"] * (length - 1)]
    assert (
        reordered("mindep-limited", " ".join([*words, f"n/NN/{verb}/obj see/VB/0/root"]))
        == expected
    )


def test_the_threshold_is_a_share(reordered, write, adopt):
    with pytest.raises(ReorderError, match="from 0 to 1"):
        reordered(write("r.yaml", "kind: mindep\nformat_version: 1\nthreshold: 90\n"), adopt[0])


def test_final_punctuation_stays_final(reordered, explained, tackle):
    tree = tackle[1] + " ./LET/5/punct"
    assert reordered("mindep", tree) == "wij moeten aanpakken dit probleem ."
    assert explained("mindep", tree) == [("minimal-distance", "aanpakken")]


def test_the_table_of_distances(tree, tackle):
    sentence, limits = tree(tackle[0]), (1, 2, 4)
    assert dependency_distances([sentence], limits=limits) == {1: 50, 2: 50, 4: 100}
    assert dependency_distances([sentence], [[0, 1, 4, 2, 3]], limits) == {1: 50, 2: 100, 4: 100}
    with pytest.raises(ReorderError, match="does not fit"):
        dependency_distances([sentence], [[0, 1]])


@st.composite
def families(draw):
    sizes = draw(st.lists(st.sampled_from([1, 1, 2, 3, 7]), min_size=1, max_size=5))
    head = draw(st.integers(0, len(sizes)))
    return [*sizes[:head], 1, *sizes[head:]], head


def cost(sizes, head, order):
    return shd(sizes, head, order), inversions(sizes, order)


@settings(max_examples=200)
@given(families())
def test_the_search_finds_what_trying_all_orders_finds(family):
    sizes, _ = family
    found, orders = best_order(*family), list(permutations(range(len(sizes))))
    assert tuple(found) in orders
    assert cost(*family, found) == min(cost(*family, order) for order in orders)


@settings(max_examples=200)
@given(families())
def test_so_does_the_search_that_moves_single_tokens(family):
    sizes, _ = family
    phrases = [member for member, size in enumerate(sizes) if size > 1]
    every = permutations(range(len(sizes)))
    orders = [order for order in every if [m for m in order if m in phrases] == phrases]
    found = best_order_of_single_tokens(*family)
    assert tuple(found) in orders
    assert cost(*family, found) == min(cost(*family, order) for order in orders)


def test_a_family_of_a_thousand_is_split_in_half():
    assert best_order([1] * 1001, 0) == [*range(1, 501), 0, *range(501, 1001)]
