import math
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reorder_plugin.core.lattice import (
    MAX_EDGES_A_WORD,
    Lattice,
    Swap,
    affordable_swaps,
    best_paths,
)

TOKENS = "abcdef"
PLACES = list(combinations(range(len(TOKENS) + 1), 3))
swap_lists = st.dictionaries(st.sampled_from(PLACES), st.floats(0.05, 0.95), max_size=6).map(
    lambda found: [Swap(*place, probability) for place, probability in found.items()]
)


def all_paths(lattice, node=0):
    if node == len(lattice.nodes):
        return [[]]
    return [[edge, *rest] for edge in lattice.nodes[node] for rest in all_paths(lattice, edge.end)]


def fit_together(one, other):
    def within_a_part(inner, outer):
        return not any(
            inner.start < at < inner.end for at in (outer.start, outer.middle, outer.end)
        )

    return within_a_part(one, other) or within_a_part(other, one)


def brute_force(swaps):
    """The order and probability of each set of swaps that can be made together."""
    found = {}
    for size in range(len(swaps) + 1):
        for made in combinations(swaps, size):
            if all(fit_together(*pair) for pair in combinations(made, 2)):
                order = list(range(len(TOKENS)))
                for swap in sorted(made, key=lambda swap: swap.end - swap.start):
                    left, right = order[swap.start : swap.middle], order[swap.middle : swap.end]
                    order[swap.start : swap.end] = right + left
                chances = (s.probability if s in made else 1 - s.probability for s in swaps)
                found[frozenset(made)] = order, math.prod(chances)
    total = sum(weight for _, weight in found.values())
    return {made: (order, weight / total) for made, (order, weight) in found.items()}


@given(swap_lists)
def test_there_is_one_path_for_each_set_of_swaps(swaps):
    expected, paths = brute_force(swaps), all_paths(Lattice.from_swaps(TOKENS, swaps))
    assert len(paths) == len(expected)
    for path in paths:
        order, probability = expected.pop(frozenset(s for edge in path for s in edge.opens))
        assert [(edge.source, edge.word) for edge in path] == [(i, TOKENS[i]) for i in order]
        assert math.exp(sum(edge.log_probability for edge in path)) == pytest.approx(probability)


@given(swap_lists, st.integers(1, 8))
def test_the_best_paths_are_the_best_distinct_orders(swaps, count):
    best = {}
    for order, probability in brute_force(swaps).values():
        best[tuple(order)] = max(probability, best.get(tuple(order), 0))
    paths = best_paths(Lattice.from_swaps(TOKENS, swaps), count)
    found = [math.exp(path.log_probability) for path in paths]
    assert found == pytest.approx(sorted(best.values(), reverse=True)[:count])
    assert found == pytest.approx([best.pop(tuple(path.order)) for path in paths])


def test_ties_go_to_fewer_and_then_longer_swaps():
    assert best_paths(Lattice.from_swaps("ab", [Swap(0, 1, 2, 0.5)]), 1)[0].order == [0, 1]
    swaps = [Swap(0, 1, 2, 0.7), Swap(0, 1, 3, 0.7)]
    assert best_paths(Lattice.from_swaps("abc", swaps), 1)[0].order == [1, 2, 0]


def test_a_certain_swap_keeps_the_original_order_and_an_impossible_one_adds_nothing():
    lattice = Lattice.from_swaps("abc", [Swap(0, 1, 2, 1.0), Swap(1, 2, 3, 0.0)])
    assert [path.order for path in best_paths(lattice, 5)] == [[1, 0, 2], [0, 1, 2]]


def test_deep_nesting_keeps_the_likeliest_swaps_that_fit():
    swaps = [Swap(start, start + 1, 200, 0.6 + start / 1000) for start in range(199)]
    lattice = Lattice.from_swaps(["w"] * 200, swaps)
    assert MAX_EDGES_A_WORD * 100 < sum(map(len, lattice.nodes)) <= MAX_EDGES_A_WORD * 200
    assert list(lattice.swaps) == swaps[-len(lattice.swaps) :]
    assert affordable_swaps(200, lattice.swaps) == list(lattice.swaps)
