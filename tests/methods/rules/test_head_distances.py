from itertools import permutations

from hypothesis import given, settings
from hypothesis import strategies as st

from reorder_plugin.methods.rules.head_distances import (
    best_order,
    best_order_of_single_tokens,
    inversions,
    shd,
)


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
