import json
import re
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reorder_plugin import ReorderError, Reordering, Sentence, score
from reorder_plugin.aligning.metrics import crossings, kendall_tau, score_orders
from reorder_plugin.aligning.oracle import oracle_order

links_of_six = st.sets(st.tuples(st.integers(0, 5), st.integers(0, 5))).map(sorted)


def test_a_worked_example():
    result = score_orders([([0, 1, 2, 3], [(0, 0), (1, 2), (2, 1)])])
    # The ranks are -1 0 2 1 3: one good step of four, and two good pairs of three.
    assert (result.frs, result.tau, result.crossings) == pytest.approx((25, 200 / 3, 1))


def test_nested_spans_are_skipped_and_counted():
    result = score_orders([([0, 1], [(0, 0), (0, 2), (1, 1)]), ([0], [])])
    assert (result.scored, result.skipped, result.frs) == (1, 1, 100)


@given(st.lists(st.integers(0, 4), min_size=2, max_size=8))
def test_tau_agrees_with_counting_pairs(ranks):
    pairs = list(combinations(ranks, 2))
    assert kendall_tau(ranks) == pytest.approx(sum(a <= b for a, b in pairs) / len(pairs))


@given(st.permutations(range(6)), links_of_six)
def test_crossings_agree_with_counting_pairs(order, links):
    moved = [(order.index(source), target) for source, target in links]
    crossed = [(a - c) * (b - d) < 0 for (a, b), (c, d) in combinations(moved, 2)]
    assert crossings(order, links) == sum(crossed)


@given(st.dictionaries(st.integers(0, 5), st.integers(0, 5)))
def test_the_oracle_order_is_perfect(targets):
    links = sorted(targets.items())
    result = score_orders([(oracle_order(6, links), links)])
    assert (result.frs, result.tau, result.crossings) == (100, 100, 0)


def test_unchanged_tanaka(cli, data):
    corpus = data / "tanaka-en-ja"
    cli("apply", "none", corpus / "test.en", "--output", "order", "-o", "order")
    found = json.loads(
        cli("score", "--order=order", "--align", corpus / "test.intersect", "--json").out
    )
    assert (round(found["frs"], 2), round(found["tau"], 2), found["scored"]) == (58.33, 79.01, 500)


@pytest.mark.parametrize(
    ("corpus", "links", "expected"),
    [
        ("tanaka-en-ja", "test.intersect", (84.91, 94.64, 0)),
        ("multi30k-de-en", "test.intersect", (94.91, 97.67, 0)),
        ("tatoeba-nl-en", "test.intersect", (91.86, 97.41, 0)),
        ("cdt-en-da", "test.align", (91.16, 98.04, 75)),
    ],
)
def test_the_orders_of_the_btg_parser(data, corpus, links, expected):
    orders = data.parent / "peers" / corpus / "btg.test.order.gz"
    if not orders.exists():
        pytest.skip("the peer's orders are not beside the corpora")
    found = score(orders, data / corpus / links)
    assert (round(found.frs, 2), round(found.tau, 2), found.skipped) == expected


def test_lists_score_as_files_do(write):
    orders, lines = [[2, 0, 1], [], [1, 0]], ["0-1 1-0 2-2", "", "0-1 1-0"]
    expected = score(write("orders", "2 0 1\n\n1 0\n"), write("links", "\n".join(lines)))
    pairs = [[(1, 0), (0, 1), (2, 2)], [], np.array([[0, 1], [1, 0]])]
    reorderings = (Reordering(Sentence(("a",) * len(order)), order) for order in orders)
    assert score(orders, lines) == score(reorderings, iter(pairs)) == expected
    assert score(list(map(np.array, orders)), write("links", "\n".join(lines))) == expected


def test_each_sentence_can_have_its_own_score():
    links = ["0-0 1-1 2-2", "0-0 0-2 1-1"]
    scored, skipped = score([[0, 2, 1], [0, 1]], links, per_sentence=True)
    assert (scored.frs, scored.tau, scored.crossings) == pytest.approx((25, 200 / 3, 1))
    assert (skipped.skipped, skipped.crossings, np.isnan(skipped.frs)) == (1, 1, True)


@pytest.mark.parametrize(
    ("orders", "links", "message"),
    [
        ([[0, 0]], ["0-0"], "orders[0] is not a permutation"),
        ([1, 0], ["0-0"], "orders[0] cannot be of type int"),
        ([["a"]], ["0-0"], "orders[0][0] cannot be of type str"),
        ([[0]], ["0-0", "0-0"], "ends after 1 lines"),
        ([[0]], ["1-0"], "out of range"),
    ],
)
def test_a_mistake_in_a_list_is_named(orders, links, message):
    with pytest.raises(ReorderError, match=re.escape(message)):
        score(orders, links)
