from itertools import combinations, permutations

import numpy as np
import pytest

from reorder_plugin import Sentence, distill, load_reorderer, reorder
from reorder_plugin.methods.pointer.guiding import Guided

LINE = "the doctor sold the map ."


class Backwards:
    needs_trees = False

    def orders(self, sentences):
        return [list(reversed(range(len(each)))) for each in sentences]


def is_btg(order):
    ranks = (tuple(np.argsort(np.argsort(four))) for four in combinations(order, 4))
    return not {(1, 3, 0, 2), (2, 0, 3, 1)} & set(ranks)


@pytest.mark.parametrize("line", [LINE, "The Zebra read books", "a cat in the park slept"])
def test_the_order_is_the_best_for_both_votes(saved, line):
    network = load_reorderer(saved / "pointer-text-v4")
    ((_, (before, aligned)),) = network.pair_scores([Sentence.from_text(line.lower())])

    def value(order):
        return sum(
            np.log(before[a, b] / before[b, a]) * aligned[a] * aligned[b] + 1.5 * np.sign(a - b)
            for a, b in combinations(order, 2)
        )

    (found,) = Guided(network, Backwards(), 1.5).orders([Sentence.from_text(line)])
    best = max(map(value, filter(is_btg, permutations(range(len(found))))))
    assert value(found) == pytest.approx(best, abs=1e-3)


def test_articles_follow_the_guide(saved, spacy_parser):
    network = load_reorderer(saved / "pointer-v1")
    line = "the doctor sold the map in the park ."
    assert "map the" in str(next(reorder(network, [line])))
    guided = Guided(network, load_reorderer("precedence"), 1)
    assert "the map" in str(next(reorder(guided, [line], parser=spacy_parser)))


def test_a_student_learns_the_guided_orders_and_needs_no_parser(saved, write, spacy_parser):
    network, text = saved / "pointer-v1", write("en", "the doctor sold the map .\n" * 200)
    config = {"network": {"encoder_size": 16}, "training": {"learning_rate": 0.03, "patience": 8}}
    student = distill(network, text, guide="precedence", parser=spacy_parser, config=config)
    assert not student.needs_trees
    assert str(next(reorder(student, [LINE]))) == "the doctor the map sold ."


def test_rules_cannot_be_guided(cli, write):
    command = "distill", "none", "--src", write("en", LINE), "--guide", "none", "-o", "student"
    assert "--guide needs a pointer network" in cli(*command).error


@pytest.mark.parametrize("weight", ["0", "-1", "nan", "inf"])
def test_a_guide_needs_a_weight_above_zero(cli, saved, write, weight):
    command = (
        "distill",
        saved / "pointer-v4",
        "--src",
        write("en", LINE),
        "--guide=none",
        "-o",
        "out",
    )
    assert "a guide cannot weigh" in cli(*command, f"--guide-weight={weight}").error
