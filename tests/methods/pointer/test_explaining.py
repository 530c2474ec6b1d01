import json
from itertools import combinations, permutations, product
from xml.etree import ElementTree

import numpy as np
import pytest

import reorder_plugin as rp
from reorder_plugin.methods.pointer.explaining import PairProbabilities, swapped_blocks

LINE = "the teacher bought the red book in the park ."


def turned_round(order):
    return sorted((first, second) for first, second in combinations(order, 2) if first > second)


def pairs_in(swaps):
    return sorted(pair for words, over in swaps for pair in product(words, over))


def sure_of(order):
    places = np.argsort(order)
    return PairProbabilities(1.0 * (places[:, None] < places), np.ones(len(order)))


@pytest.mark.parametrize("length", range(7))
def test_each_pair_that_turns_round_is_in_exactly_one_swap(length):
    for order in permutations(range(length)):
        assert pairs_in(swapped_blocks(order)) == turned_round(order)


def test_swaps_are_of_whole_blocks_and_the_largest_comes_first():
    assert swapped_blocks([0, 4, 5, 3, 1, 2]) == [((3, 4, 5), (1, 2)), ((4, 5), (3,))]


def test_confidence_is_the_tau_that_the_network_expects():
    head = sure_of([2, 3, 0, 1])
    assert head.explanation([2, 3, 0, 1]).confidence == 1
    assert head.explanation([0, 1, 2, 3]).confidence == 0.3333  # Two of six pairs.
    assert [move.probability for move in head.explanation([1, 0, 2, 3]).moves] == [0]
    assert sure_of([0]).explanation([0]).confidence == 1


def test_a_word_without_a_translation_does_not_count():
    head = sure_of([0, 1, 2])._replace(aligned=np.array([1.0, 1.0, 0.0]))
    assert head.explanation([0, 2, 1]).confidence == 1


def test_the_matrix_agrees_with_the_order(pointer_model):
    model = rp.load_reorderer(pointer_model)
    matrix, (found,) = model.precedence(LINE), rp.reorder(model, [LINE], explain=True)
    assert matrix.tokens == tuple(LINE.split())
    np.testing.assert_allclose(matrix + matrix.T, 1)
    assert matrix[5, 2] > 0.5 > matrix[2, 1]  # The object, the verb and the subject.
    for move in found.moves:
        block = matrix[np.ix_(move.words, move.over)]
        assert block.min() - 1e-4 <= move.probability <= block.max() + 1e-4
    assert found.moves
    assert model.precedence("").shape == (0, 0)
    with pytest.raises(rp.ReorderError, match="over 1000 tokens"):
        model.precedence("a " * 1001)


def test_the_heat_map_has_the_words_as_text_on_both_axes(pointer_model):
    matrix = rp.load_reorderer(pointer_model).precedence(rp.Sentence(("<b>", "&", "本")))
    picture = ElementTree.fromstring(matrix._repr_svg_())
    labels = [each.text for each in picture if each.tag.endswith("text")]
    assert labels[:-1] == ["<b>", "<b>", "&", "&", "本", "本"]
    cells = [float(each.get("opacity")) for each in picture if each.tag.endswith("rect")]
    assert (len(cells), cells[0]) == (6, pytest.approx(abs(2 * matrix[0, 1] - 1), abs=0.006))
    assert matrix[:2]._repr_svg_() is None  # Its labels would be wrong.


@pytest.mark.parametrize("name", ["pointer-v1", "pointer-v2", "pointer-ensemble-v3", None])
def test_explain_lists_the_swaps_of_each_line(name, saved, pointer_model, cli):
    model = saved / name if name else pointer_model
    lines = f"{LINE}\n\nThe cook hid the key . The child found the map .\nkey\n"
    result = cli("apply", model, "--explain", "--output", "jsonl", stdin=lines)
    records = list(map(json.loads, result.out.splitlines()))
    plain = cli("apply", model, "--output", "jsonl", stdin=lines).out.splitlines()
    assert [each["order"] for each in records] == [json.loads(each)["order"] for each in plain]
    for record in records:
        swaps = [(move["words"], move["over"]) for move in record["moves"]]
        assert pairs_in(swaps) == turned_round(record["order"])
        assert all(0 <= move["probability"] <= 1 for move in record["moves"])
        assert 0 <= record["confidence"] <= 1
    assert f"confidence: {records[0]['confidence']:.2f}" in result.err
