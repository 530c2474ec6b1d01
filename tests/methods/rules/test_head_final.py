from itertools import product

import pytest

from reorder_plugin import load_reorderer, reorder
from reorder_plugin.methods.rules.head_final import FIRST_EDITION


@pytest.mark.parametrize(
    ("trees", "expected"),
    [
        (
            [
                "I/PRP/3/nsubj can/MD/3/aux go/VB/0/ROOT to/IN/3/prep Paris/NNP/4/pobj ././3/punct",
                "I/PRP/3/nsubj can/MD/3/aux go/VB/0/root to/IN/5/case Paris/NNP/3/obl ././3/punct",
                "(ROOT (S (NP (PRP I)) (VP (MD can) (VP (VB go) (PP (TO to) (NP (NNP Paris)))))"
                " (. .)))",
            ],
            "I Paris to go can .",
        ),
        (
            [
                "I/PRP/2/nsubj left/VBD/0/ROOT because/IN/5/mark he/PRP/5/nsubj was/VBD/2/advcl"
                " ill/JJ/5/acomp",
                "I/PRP/2/nsubj left/VBD/0/root because/IN/6/mark he/PRP/6/nsubj was/VBD/6/cop"
                " ill/JJ/2/advcl",
            ],
            "I he ill was because left",
        ),
        (
            [
                "I/PRP/2/nsubj saw/VBD/0/ROOT Ann/NNP/2/dobj and/CC/3/cc Bob/NNP/3/conj ,/,/2/punct"
                " and/CC/2/cc left/VBD/2/conj town/NN/8/dobj",
                "I/PRP/2/nsubj saw/VBD/0/root Ann/NNP/2/obj and/CC/5/cc Bob/NNP/3/conj ,/,/8/punct"
                " and/CC/8/cc left/VBD/2/conj town/NN/8/obj",
            ],
            "I Ann and Bob saw , and town left",
        ),
        (
            ["meet/VB/0/root Ann/NNP/5/nmod:poss Lee/NNP/2/flat 's/POS/2/case son/NN/1/obj"],
            "Ann Lee 's son meet",
        ),
        (
            ["say/VB/0/ROOT \"/``/1/punct no/UH/1/dobj \"/''/1/punct ././1/punct"],
            '" no " say .',
        ),
    ],
)
def test_heads_go_last_in_every_scheme(reordered, trees, expected):
    assert {reordered("head-final", tree) for tree in trees} == {expected}


GAVE = "I/PRP/2/nsubj gave/VBD/0/ROOT it/PRP/2/dobj to/IN/2/prep Ann/NNP/4/pobj today/NN/2/npadvmod"
DID_NOT = "I/PRP/4/nsubj did/VBD/4/aux n't/RB/4/neg see/VB/0/ROOT it/PRP/4/dobj"


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (GAVE, "I today Ann to it gave"),
        (f"{GAVE} ,/,/2/punct smiling/VBG/2/advcl", "I today Ann to it , smiling gave"),
        (DID_NOT, "I it see did n't"),
        ("it/PRP/2/nsubj is/VBZ/0/ROOT n't/RB/2/neg red/JJ/2/acomp", "it red is n't"),
        ("it/PRP/4/nsubj is/VBZ/4/cop n't/RB/4/advmod red/JJ/0/root", "it red is n't"),
        ("I/PRP/3/nsubj never/RB/3/neg saw/VBD/0/ROOT it/PRP/3/dobj", "I never it saw"),
        (
            "tell/VB/0/ROOT him/PRP/1/dative ``/``/1/punct no/UH/1/dobj ''/''/1/punct ././1/punct",
            "`` no '' him tell .",
        ),
    ],
)
def test_what_follows_a_head_is_mirrored_but_for_negations_and_quotes(words, expected, reordered):
    assert reordered("head-final", words) == expected


def test_the_first_edition_keeps_its_orders(reordered):
    assert reordered(FIRST_EDITION, GAVE) == "I it Ann to today gave"
    assert reordered(FIRST_EDITION, DID_NOT) == "I n't it see did"


def test_it_is_the_head_that_moved(explained):
    tree = "I/PRP/2/nsubj saw/VBD/0/ROOT it/PRP/2/dobj"
    assert explained("head-final", tree) == [("head-final", "saw")]


def test_no_word_is_lost_between_marks_of_which_only_the_first_stays_behind(parsed):
    sentence = parsed("ryoke/NN/0/ROOT (/-LRB-/1/punct lord/NN/1/conj )/-RRB-/1/punct")
    assert [str(each) for each in reorder("head-final", [sentence])] == ["ryoke ( lord )"]


def test_every_family_of_marks_and_conjuncts_keeps_its_words(parsed):
    dependents = (
        "(/X/1/punct",
        ")/X/1/punct",
        '"/X/1/punct',
        ",/X/1/punct",
        "a/X/1/conj",
        "b/X/1/amod",
    )
    families = [parsed(" ".join(["x/NN/0/ROOT", *each])) for each in product(dependents, repeat=5)]
    for order in load_reorderer("head-final").orders(families):
        assert sorted(order) == list(range(6))
