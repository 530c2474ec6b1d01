import pytest


@pytest.mark.parametrize("scheme", range(2), ids=["Alpino", "UD"])
def test_both_examples_of_the_paper(reordered, scheme, tackle, adopt):
    assert reordered("clause-nl", tackle[scheme]) == "wij moeten aanpakken dit probleem"
    assert reordered("clause-nl", adopt[scheme]) == "het parlement aan neemt de resolutie"


@pytest.mark.parametrize(
    ("trees", "expected"),
    [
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


def test_dutch_clause_rules_of_format_version_1(reordered, saved, adopt, extraposed):
    rules = saved / "clause-nl-v1.yaml"
    assert reordered(rules, adopt[0]) == "het parlement neemt de resolutie aan"
    assert reordered(rules, extraposed) == ("ik heb gezien mensen die zingen")
