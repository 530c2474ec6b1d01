import pickle
import tarfile

import pytest

from reorder_plugin import load_reorderer, reorder
from reorder_plugin.core.errors import UsageError
from reorder_plugin.core.permutation import identity, is_permutation
from reorder_plugin.core.reorderer import Move
from reorder_plugin.formats.sentences import read_sentences
from reorder_plugin.methods.tree_rules.reorderer import TreeRulesReorderer
from reorder_plugin.methods.tree_rules.rules import TreeRule
from reorder_plugin.methods.tree_rules.shallow_tree import shallow_tree

# A tree of the shape that the paper's text gives for Figure 1.
FIGURE_1 = "I/PRP/2/nsubj saw/VBD/0/root a/DT/4/det man/NN/2/dobj there/RB/2/advmod"
EAT = "eat/VB/0/root with/IN/1/prep a/DT/4/det spoon/NN/2/pobj"
STRUCK = "struck/VBN/0/root with/IN/1/prep a/DT/4/det ball/NN/2/pobj"
SEE = "I/PRP/2/nsubj see/VBP/0/root him/PRP/2/dobj"
EVERYTHING_MOVES = ["-> 4,3,1,2", "1L:head -> 2,1", "3L:none -> 2,1,3", "1L:none -> 1,3,2"]


def rules(*lines):
    return TreeRulesReorderer(map(TreeRule.parse, lines))


def reordered(sentence, *lines):
    return str(next(reorder(rules(*lines), [sentence])))


@pytest.mark.parametrize(
    "context", ["nT:_VBD", "1T:PRP", "1L:nsubj", "3L:dobj", "nT:_VBD 1T:PRP 1L:nsubj 3L:dobj"]
)
def test_figure_1_moves_rb_over_nn(parsed, context):
    assert reordered(parsed(FIGURE_1), f"{context} -> 1,2,4,3") == "I saw there a man"


@pytest.mark.parametrize(
    ("rule", "tree", "expected"),
    [
        ("1L:head 3L:none -> 2,1,3", SEE, "I him see"),
        # Printed as 2L:prep, which by the next row would move the whole phrase.
        ("nL:prep -> 2,1", EAT, "eat a spoon with"),
        ("1T:VBN 2L:prep -> 2,1", STRUCK, "with a ball struck"),
        (
            "1L:nn 2L:head -> 2,1",
            "a/DT/3/det building/NN/3/nn entrance/NN/0/root",
            "a entrance building",
        ),
        ("1L:amod 2L:head -> 2,1", "blue/JJ/2/amod ball/NN/0/root", "ball blue"),
    ],
)
def test_table_6(parsed, rule, tree, expected):
    assert reordered(parsed(tree), rule) == expected


def test_section_5_reverses_three_nodes_after_a_modal(parsed):
    sentence = parsed("can/MD/2/aux do/VB/0/root something/NN/2/dobj")
    assert reordered(sentence, "1T:MD -> 3,2,1") == "something do can"


def test_the_window_slides_and_stops_at_its_first_match(parsed):
    assert reordered(parsed(FIGURE_1), "nT:_VBD -> 3,2,1") == "a man saw I there"
    assert reordered(parsed(FIGURE_1), "3T:RB -> 3,2,1") == "I there a man saw"


def test_a_rule_skips_the_descendants_of_a_match_but_its_repeat_starts_again(parsed):
    assert reordered(parsed(EAT), "1L:head -> 2,1") == "with a spoon eat"
    assert reordered(parsed(EAT), "1L:head -> 2,1", "1L:head -> 2,1") == "a spoon with eat"


def test_a_missing_child_matches_only_none(parsed):
    assert reordered(parsed(SEE), "1L:head -> 2,1,3") == "I see him"
    assert reordered(parsed(FIGURE_1), "1L:head 3L:none -> 2,1,3") == "I saw a man there"


def as_in_the_paper(rule, node, parent=None):
    """One rule, through the whole tree."""
    size, row = len(rule.order), [None, *node.children, None]
    for start in range(len(row) - size + 1):
        window = row[start : start + size]
        seen = {"n": node, "p": parent} | {str(i + 1): child for i, child in enumerate(window)}
        if all(child or rule.is_missing(i) for i, child in enumerate(window)) and all(
            getattr(seen[feature[0]], "tag" if feature[1] == "T" else "label", "none") == value
            for feature, value in rule.conditions
        ):
            row[start : start + size] = [window[child] for child in rule.order]
            node.children = [child for child in row if child]
            return
    for child in node.children:
        as_in_the_paper(rule, child, node)


def leaves(node):
    return [word for child in node.children for word in leaves(child)] or [node.start]


def test_all_rules_at_once_equal_one_rule_at_a_time(random_pairs, random_rules):
    sentences = [pair.source for pair in random_pairs]
    orders = TreeRulesReorderer(random_rules).orders(sentences)
    for sentence, order in zip(sentences, orders, strict=True):
        root = shallow_tree(sentence.tree)
        for rule in random_rules:
            as_in_the_paper(rule, root)
        assert order == leaves(root)


def test_without_rules_even_non_projective_trees_keep_their_order(random_pairs):
    sentences = [pair.source for pair in random_pairs]
    assert rules().orders(sentences) == [identity(len(sentence)) for sentence in sentences]


def test_a_cut_off_dependent_is_lifted(parsed):
    sentence = parsed("a/DT/2/det man/NN/3/nsubj came/VBD/0/root who/WP/5/nsubj sang/VBD/2/relcl")
    assert reordered(sentence, "3L:relcl -> 3,1,2") == "who sang a man came"


@pytest.mark.parametrize(
    "heads",
    [
        list(range(-1, 999)),
        [-1, *[0] * 30],
        [-1, *[0] * 999],
        [-1] * 30,
        [-1, 0, *range(998)],
    ],
    ids=["deep", "30 children", "999 children", "30 roots", "every arc crossed"],
)
def test_extreme_trees(from_heads, heads):
    [order] = rules(*EVERYTHING_MOVES).orders([from_heads(heads)])
    assert is_permutation(order, len(heads))
    assert order != identity(len(heads))


@pytest.mark.parametrize("folder", ["ud-treebanks", "ud-pud", "alpino-nl"])
def test_every_tree_of_the_treebanks(data, write, folder):
    files = list((data / folder).glob("*.gz"))
    if folder == "alpino-nl":
        with tarfile.open(files[0]) as archive:
            trees = [archive.extractfile(member).read() for member in archive if member.isfile()]
        files = [write(f"{number}.xml", tree) for number, tree in enumerate(trees)]
    sentences = [each for file in files for each in read_sentences(file)]
    orders = rules(*EVERYTHING_MOVES).orders(sentences)
    assert len(orders) >= 400
    assert all(map(is_permutation, orders, map(len, sentences)))


def test_explain_lists_the_moves_in_the_sequence_of_the_rules(parsed):
    assert rules("nL:prep -> 2,1", "nT:_X -> 2,1", "2L:prep -> 2,1").explain(parsed(EAT)) == [
        Move("rule 1 (nL:prep -> 2,1)", (1, 2, 3)),
        Move("rule 3 (2L:prep -> 2,1)", (0, 1, 2, 3)),
    ]
    assert rules("-> 1,2,4,3").explain(parsed(FIGURE_1))[0].words == (2, 3, 4)


def test_a_prefix_can_be_used_saved_and_sent_to_a_worker(parsed, tmp_path):
    whole = rules("nL:prep -> 2,1", "2L:prep -> 2,1")
    whole.first(1).save(tmp_path / "model")
    for prefix in load_reorderer(tmp_path / "model"), pickle.loads(pickle.dumps(whole.first(1))):
        assert prefix.orders([parsed(EAT)]) == [[0, 2, 3, 1]]
    with pytest.raises(UsageError):
        whole.first(-1)


def test_a_model_of_format_1_still_loads(parsed, saved):
    [result] = reorder(saved / "tree-rules-v1", [parsed(EAT)])
    assert str(result) == "a spoon with eat"
