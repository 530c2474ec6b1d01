import pytest

from reorder_plugin import ReorderError, reorder
from reorder_plugin.methods.rules.precedence import PAPER_RULES

CAN_HIT = "John/NNP/3/nsubj can/MD/3/aux hit/VB/0/ROOT the/DT/5/det ball/NN/3/dobj"


@pytest.mark.parametrize(
    ("tree", "expected"),
    [
        (CAN_HIT + " ././3/p", "John the ball hit can ."),
        (
            "John/NNP/2/nsubj hit/VBD/0/ROOT the/DT/4/det ball/NN/2/dobj but/CC/2/cc"
            " Sam/NNP/7/nsubj threw/VBD/2/conj the/DT/9/det ball/NN/7/dobj",
            "John the ball hit but Sam the ball threw",
        ),
        (
            "Living/VBG/3/csubj is/VBZ/3/cop exciting/JJ/0/ROOT because/IN/8/mark we/PRP/8/nsubj"
            " do/VBP/8/aux n't/RB/8/neg know/VB/3/advcl what/WP/12/dobj the/DT/11/det"
            " future/NN/12/nsubj has/VBZ/8/ccomp ././3/p",
            "because we the future what has know n't do Living exciting is .",
        ),
        (
            "John/NNP/3/nsubj can/MD/3/aux hit/VB/0/ROOT the/DT/5/det ball/NN/3/dobj with/IN/3/prep"
            " a/DT/8/det bat/NN/6/pobj ././3/p",
            "John a bat with the ball hit can .",
        ),
        (
            "the/DT/2/det way/NN/0/ROOT to/TO/2/prep happiness/NN/3/pobj",
            "happiness to the way",
        ),
    ],
)
def test_the_examples_of_the_paper(parsed, tree, expected):
    assert [str(each) for each in reorder("precedence", [parsed(tree)])] == [expected]


def test_the_first_rule_of_the_paper(reordered, write):
    rules = write(
        "first.yaml",
        "kind: precedence\nformat_version: 1\nrules: [{name: verb, tags: [VB], groups: ["
        "{weight: 2, labels: [nsubj]}, {weight: 1, labels: [dobj]}, {weight: 0, labels: [self]}]}]",
    )
    assert reordered(rules, CAN_HIT + " ././3/p") == "John the ball can hit ."


@pytest.mark.parametrize(
    ("clearnlp", "ud", "expected"),
    [
        (
            "he/PRP/4/nsubj did/VBD/4/aux not/RB/4/neg give/VB/0/ROOT up/RP/4/prt hope/NN/4/dobj"
            " of/IN/6/prep rain/NN/7/pobj",
            "he/PRP/4/nsubj did/VBD/4/aux not/RB/4/advmod give/VB/0/root up/RP/4/compound:prt"
            " hope/NN/4/obj of/IN/8/case rain/NN/6/nmod",
            "he rain of hope up give not did",
        ),
        (
            "he/PRP/2/nsubj is/VBZ/0/ROOT a/DT/4/det man/NN/2/attr who/WP/6/nsubj"
            " likes/VBZ/4/relcl tea/NN/6/dobj",
            "he/PRP/4/nsubj is/VBZ/4/cop a/DT/4/det man/NN/0/root who/WP/6/nsubj"
            " likes/VBZ/4/acl:relcl tea/NN/6/obj",
            "he who tea likes a man is",
        ),
        (
            "he/PRP/2/nsubj was/VBD/0/ROOT ill/JJ/2/acomp today/NN/2/npadvmod",
            "he/PRP/3/nsubj was/VBD/3/cop ill/JJ/0/root today/NN/3/obl:tmod",
            "he today ill was",
        ),
        (
            "he/PRP/2/nsubj is/VBZ/0/ROOT in/IN/2/prep bed/NN/3/pobj",
            "he/PRP/4/nsubj is/VBZ/4/cop in/IN/4/case bed/NN/0/root",
            "he bed in is",
        ),
        (
            "I/PRP/2/nsubj tried/VBD/0/ROOT to/TO/4/aux go/VB/2/xcomp ,/,/2/punct but/CC/2/cc"
            " lost/VBD/2/conj it/PRP/7/dobj",
            "I/PRP/2/nsubj tried/VBD/0/root to/TO/4/mark go/VB/2/xcomp ,/,/7/punct but/CC/7/cc"
            " lost/VBD/2/conj it/PRP/7/obj",
            "I go to tried , but it lost",
        ),
    ],
)
def test_clearnlp_and_ud_give_the_same_result(reordered, clearnlp, ud, expected):
    assert [reordered("precedence", tree) for tree in (clearnlp, ud)] == [expected] * 2


def test_universal_tags_stand_in_for_penn_tags(cli):
    rows = ["1 see _ VERB _ _ 0 root _ _", "2 it _ PRON _ _ 1 obj _ _"]
    assert cli("apply", "precedence", stdin="\n".join(rows).replace(" ", "\t")).out == "it see\n"


def test_each_rule_names_what_it_moved(explained):
    assert explained("precedence", CAN_HIT) == [("verb", "can hit")]


def test_an_edited_copy_of_the_rules_takes_effect(parsed, write):
    rules = write("mine.yaml", PAPER_RULES.read_text().replace("weight: -1", "weight: 5"))
    assert str(next(reorder(rules, [parsed(CAN_HIT)]))) == "the ball John hit can"


def test_rules_of_format_version_1(parsed, saved):
    assert (
        str(next(reorder(saved / "precedence-v1.yaml", [parsed(CAN_HIT)])))
        == "John hit can the ball"
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("order: reverse", "order: backwards", "normal or reverse"),
        ("barriers", "barrier", "Did you mean 'barriers'"),
        ("weight: 2, ", "", "'weight' is missing"),
        ("[dobj]", "[dobj, nsubj]", "lists 'nsubj' twice"),
        ("format_version: 1", "format_version: 99", "newer release"),
    ],
)
def test_a_mistake_in_the_rules_is_named(write, old, new, message):
    with pytest.raises(ReorderError, match=message):
        reorder(write("mine.yaml", PAPER_RULES.read_text().replace(old, new)), [])
