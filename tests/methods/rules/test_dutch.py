"""The methods of Zwarts and Dras, on their two examples and on other sentences."""

import pytest

from reorder_plugin import ReorderError
from reorder_plugin.methods.rules.distances import dependency_distances
from reorder_plugin.methods.rules.head_distances import shd


def word(begin, form, rel, pos):
    return f'<node begin="{begin}" word="{form}" rel="{rel}" pos="{pos}"/>'


def phrase(cat, rel, *children):
    return f'<node cat="{cat}" rel="{rel}">{"".join(children)}</node>'


PROBLEM = phrase("np", "obj1", word(2, "dit", "det", "det"), word(3, "probleem", "hd", "noun"))
TACKLE = (
    phrase(
        "smain",
        "--",
        word(0, "wij", "su", "noun"),
        word(1, "moeten", "hd", "verb"),
        phrase(
            "inf", "vc", '<node index="1" rel="su"/>', PROBLEM, word(4, "aanpakken", "hd", "verb")
        ),
    ),
    "wij/VNW/5/nsubj moeten/WW|pv/5/aux dit/VNW/4/det probleem/N/5/obj aanpakken/WW|inf/0/root",
)
ADOPT = (
    "het/LID/2/det parlement/N/3/su neemt/WW|pv/0/ROOT de/LID/5/det resolutie/N/3/obj1"
    " aan/VZ/3/svp",
    "het/LID/2/det parlement/N/3/nsubj neemt/WW|pv/0/root de/LID/5/det resolutie/N/3/obj"
    " aan/VZ/3/compound:prt",
)
EXTRAPOSED = (
    "ik/VNW/4/nsubj heb/WW|pv/4/aux mensen/N/4/obj gezien/WW|vd/0/root die/VNW|betr/6/nsubj"
    " zingen/WW|pv/3/acl:relcl"
)


@pytest.mark.parametrize("method", ["mindep", "mindep-limited"])
@pytest.mark.parametrize("scheme", range(2), ids=["Alpino", "UD"])
def test_both_examples_of_the_paper(reordered, method, scheme):
    assert reordered(method, TACKLE[scheme]) == "wij moeten aanpakken dit probleem"
    assert reordered(method, ADOPT[scheme]) == "het parlement neemt aan de resolutie"


def test_the_sums_of_figure_1():
    sizes = 1, 1, 2, 1
    assert (shd(sizes, 3, [0, 1, 2, 3]), shd(sizes, 3, [0, 1, 3, 2])) == (26, 6)


def test_the_threshold_refuses_a_small_gain(reordered, saved):
    rules = saved / "mindep-v1.yaml"  # R is 0.5. The sums fall from 26 to 6, and from 11 to 6.
    assert reordered(rules, TACKLE[1]) == "wij moeten aanpakken dit probleem"
    assert reordered(rules, ADOPT[1]) == "het parlement neemt de resolutie aan"


def test_the_threshold_is_a_share(reordered, write):
    with pytest.raises(ReorderError, match="from 0 to 1"):
        reordered(write("r.yaml", "kind: mindep\nformat_version: 1\nthreshold: 90\n"), ADOPT[0])


def test_final_punctuation_stays_final(reordered, explained):
    tree = TACKLE[1] + " ./LET/5/punct"
    assert reordered("mindep", tree) == "wij moeten aanpakken dit probleem ."
    assert explained("mindep", tree) == [("minimal-distance", "aanpakken")]


def test_reading_off_joins_a_discontinuous_phrase(reordered, explained):
    assert reordered("tree-readoff", EXTRAPOSED) == "ik heb mensen die zingen gezien"
    assert explained("tree-readoff", EXTRAPOSED) == [("read-off", "gezien")]


def test_with_the_main_verb_as_head_a_fronted_object_is_projective(reordered):
    tree = "dat/VNW/4/obj1 moet/WW|pv/0/ROOT ik/VNW/2/su doen/WW|inf/2/vc"
    assert reordered("tree-readoff", tree) == "dat moet ik doen"


def test_the_table_of_distances(tree):
    sentence, limits = tree(TACKLE[0]), (1, 2, 4)
    assert dependency_distances([sentence], limits=limits) == {1: 50, 2: 50, 4: 100}
    assert dependency_distances([sentence], [[0, 1, 4, 2, 3]], limits) == {1: 50, 2: 100, 4: 100}
    with pytest.raises(ReorderError, match="does not fit"):
        dependency_distances([sentence], [[0, 1]])


@pytest.mark.parametrize(
    ("trees", "expected"),
    [
        (TACKLE, "wij moeten aanpakken dit probleem"),
        (ADOPT, "het parlement aan neemt de resolutie"),
        (
            (
                "omdat/VG|onder/0/ROOT hij/VNW/5/su het/VNW/6/obj1 niet/BW/6/mod heeft/WW|pv/1/body"
                " gelezen/WW|vd/5/vc",
                "omdat/VG|onder/6/mark hij/VNW/6/nsubj het/VNW/6/obj niet/BW/6/advmod"
                " heeft/WW|pv/6/aux gelezen/WW|vd/0/root",
            ),
            "omdat hij heeft niet gelezen het",
        ),
        (
            (
                "nu/BW/2/mod probeert/WW|pv/0/ROOT hij/VNW/2/su brood/N/6/obj1 te/VZ/2/vc"
                " kopen/WW|inf/5/body",
                "nu/BW/2/advmod probeert/WW|pv/0/root hij/VNW/2/nsubj brood/N/6/obj te/VZ/6/mark"
                " kopen/WW|inf/2/xcomp",
            ),
            "nu hij probeert te kopen brood",
        ),
        (
            (
                "zie/WW|pv/0/ROOT je/VNW/1/su hem/VNW/1/obj1 nooit/BW/1/mod",
                "zie/WW|pv/0/root je/VNW/1/nsubj hem/VNW/1/obj nooit/BW/1/advmod",
            ),
            "zie je nooit hem",
        ),
    ],
)
def test_the_dutch_clause_rules_on_alpino_and_ud(reordered, trees, expected):
    assert [reordered("clause-nl", tree) for tree in trees] == [expected] * 2


def test_dutch_clause_rules_of_format_version_1(reordered, saved):
    rules = saved / "clause-nl-v1.yaml"
    assert reordered(rules, ADOPT[0]) == "het parlement neemt de resolutie aan"
    assert reordered(rules, EXTRAPOSED) == ("ik heb gezien mensen die zingen")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "I/PRP/4/nsubj will/MD/4/aux have/VB/4/aux read/VBN/0/ROOT it/PRP/4/dobj ././4/punct",
            "I will it have read .",
        ),
        ("I/PRP/2/nsubj see/VBP/0/ROOT him/PRP/2/dobj", "I see him"),
        (
            "I/PRP/4/nsubj do/VBP/4/aux not/RB/4/neg see/VB/0/ROOT him/PRP/4/dobj",
            "I see do not him",
        ),
        (
            "I/PRP/4/nsubj can/MD/4/aux not/RB/4/advmod see/VB/0/root him/PRP/4/obj",
            "I can him not see",
        ),
        (
            "I/PRP/2/nsubj know/VBP/0/root that/IN/6/mark he/PRP/6/nsubj has/VBZ/6/aux"
            " read/VBN/2/ccomp it/PRP/6/obj",
            "I know that he it read has",
        ),
        ("because/IN/4/mark he/PRP/4/nsubj is/VBZ/4/cop ill/JJ/0/root", "because he ill is"),
        (
            "I/PRP/2/nsubj want/VBP/0/ROOT to/TO/4/aux read/VB/2/xcomp it/PRP/4/dobj",
            "I want it to read",
        ),
        ("Read/VB/0/ROOT the/DT/3/det book/NN/1/dobj", "Read the book"),
    ],
)
def test_the_reversed_rules(reordered, text, expected):
    assert reordered("clause-en-nl", text) == expected
