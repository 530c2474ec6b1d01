import pytest

from reorder_plugin import ReorderError
from reorder_plugin.methods.rules.clause_de import STEPS

NAMES = [step.__name__ for step in STEPS]

# Each sentence as NEGRA brackets, with TIGER labels and in UD.
FIGURE_1 = (
    """(S (PPER-SB Ich) (VAFIN-HD werde)
          (VP (PPER-DA Ihnen) (NP-OA (ART die) (ADJA entsprechenden) (NN Anmerkungen))
              (VVINF-HD aushaendigen))
          (, ,)
          (S (KOUS damit) (PPER-SB Sie)
             (VP (PDS-OA das) (ADJD eventuell) (PP (APPR bei) (ART der) (NN Abstimmung))
                 (VVINF-HD uebernehmen))
             (VMFIN-HD koennen))
          ($. .))""",
    "Ich/PPER/2/sb werde/VAFIN/0/ROOT Ihnen/PPER/7/da die/ART/6/nk entsprechenden/ADJA/6/nk"
    " Anmerkungen/NN/7/oa aushaendigen/VVINF/2/oc ,/$,/2/punct damit/KOUS/17/cp Sie/PPER/17/sb"
    " das/PDS/16/oa eventuell/ADJD/16/mo bei/APPR/16/mo der/ART/15/nk Abstimmung/NN/13/nk"
    " uebernehmen/VVINF/17/oc koennen/VMFIN/7/mo ./$./2/punct",
    "Ich/PPER/7/nsubj werde/VAFIN/7/aux Ihnen/PPER/7/obl:arg die/ART/6/det"
    " entsprechenden/ADJA/6/amod Anmerkungen/NN/7/obj aushaendigen/VVINF/0/root ,/$,/16/punct"
    " damit/KOUS/16/mark Sie/PPER/16/nsubj das/PDS/16/obj eventuell/ADJD/16/advmod"
    " bei/APPR/15/case der/ART/15/det Abstimmung/NN/16/obl uebernehmen/VVINF/7/advcl"
    " koennen/VMFIN/16/aux ./$./7/punct",
)
PARTICLE = (
    "(S (PPER-SB Wir) (VVFIN-HD fordern) (NP-OA (ART das) (NN Praesidium)) (PTKVZ-SVP auf))",
    "Wir/PPER/2/sb fordern/VVFIN/0/ROOT das/ART/4/nk Praesidium/NN/2/oa auf/PTKVZ/2/svp",
    "Wir/PPER/2/nsubj fordern/VVFIN/0/root das/ART/4/det Praesidium/NN/2/obj"
    " auf/PTKVZ/2/compound:prt",
)
NEGATION = (
    "(S (PPER-SB Wir) (VMFIN-HD konnten) (PPER-OA es) (PTKNEG-NG nicht)"
    " (VP-OC (AP-MO (ADV-MO mehr) (ADJD-HD rechtzeitig)) (VVINF-HD einreichen)))",
    "Wir/PPER/2/sb konnten/VMFIN/0/ROOT es/PPER/7/oa nicht/PTKNEG/2/ng mehr/ADV/6/mo"
    " rechtzeitig/ADJD/7/mo einreichen/VVINF/2/oc",
    "Wir/PPER/7/nsubj konnten/VMFIN/7/aux es/PPER/7/obj nicht/PTKNEG/7/advmod mehr/ADV/6/advmod"
    " rechtzeitig/ADJD/7/advmod einreichen/VVINF/0/root",
)
COPULA = (
    "(S (KOUS-CP weil) (PPER-SB er) (NP-PD (ART-NK ein) (NN-NK Lehrer)) (VAFIN-HD ist))",
    "weil/KOUS/5/cp er/PPER/5/sb ein/ART/4/nk Lehrer/NN/5/pd ist/VAFIN/0/ROOT",
    "weil/KOUS/4/mark er/PPER/4/nsubj ein/ART/4/det Lehrer/NN/0/root ist/VAFIN/4/cop",
)
RELATIVE = (
    "(NP (NN-NK Leute) ($, ,) (S-RC (PP-MO (APPR-AC mit) (PRELS-NK denen)) (PPER-SB er)"
    " (VP-OC (VP-OC (ADV-MO oft) (VVPP-HD geredet)) (VAINF-HD haben)) (VMFIN-HD muss)))",
    "Leute/NN/0/ROOT ,/$,/1/punct mit/APPR/7/mo denen/PRELS/3/nk er/PPER/9/sb oft/ADV/7/mo"
    " geredet/VVPP/8/oc haben/VAINF/9/oc muss/VMFIN/1/rc",
    "Leute/NN/0/root ,/$,/7/punct mit/APPR/4/case denen/PRELS/7/obl er/PPER/7/nsubj"
    " oft/ADV/7/advmod geredet/VVPP/1/acl haben/VAINF/7/aux muss/VMFIN/7/aux",
)
ZU = (
    "(S (ADV-MO Dann) (VVFIN-HD kommt) (PPER-SB er) ($, ,)"
    " (VP-MO (KOUI-CP um) (NN-OA Brot) (VZ-HD (PTKZU-PM zu) (VVINF-HD kaufen))))",
    "Dann/ADV/2/mo kommt/VVFIN/0/ROOT er/PPER/2/sb ,/$,/2/punct um/KOUI/8/cp Brot/NN/8/oa"
    " zu/PTKZU/8/pm kaufen/VVINF/2/mo",
    "Dann/ADV/2/advmod kommt/VVFIN/0/root er/PPER/2/nsubj ,/$,/8/punct um/KOUI/8/mark"
    " Brot/NN/8/obj zu/PTKZU/8/mark kaufen/VVINF/2/advcl",
)
MAIN_CLAUSE = "Ich werde aushaendigen Ihnen die entsprechenden Anmerkungen ,"


@pytest.fixture
def with_steps(write):
    def rule_file(names):
        steps = ", ".join(f"{name}: {str(name in names).lower()}" for name in NAMES)
        return write("steps.yaml", f"kind: clause-de\nformat_version: 1\nsteps: {{{steps}}}\n")

    return rule_file


@pytest.mark.parametrize("scheme", range(3), ids=["NEGRA", "TIGER", "UD"])
@pytest.mark.parametrize(
    ("trees", "expected"),
    [
        (
            FIGURE_1,
            f"{MAIN_CLAUSE} damit Sie koennen uebernehmen das eventuell bei der Abstimmung .",
        ),
        (PARTICLE, "Wir auf fordern das Praesidium"),
        (NEGATION, "Wir konnten nicht einreichen es mehr rechtzeitig"),
        (COPULA, "weil er ist ein Lehrer"),
        (RELATIVE, "Leute , mit denen er muss haben geredet oft"),
        (ZU, "Dann er kommt , um zu kaufen Brot"),
    ],
)
def test_every_scheme_gives_the_same_result(reordered, with_steps, tree, trees, expected, scheme):
    assert reordered("clause-de", trees[scheme]) == expected
    assert reordered(with_steps([]), trees[scheme]) == str(tree(trees[0]))


@pytest.mark.parametrize("figure", FIGURE_1)
@pytest.mark.parametrize(
    ("steps", "expected"),
    [
        (1, "damit Sie uebernehmen das eventuell bei der Abstimmung koennen ."),
        (2, "damit koennen Sie uebernehmen das eventuell bei der Abstimmung ."),
        (3, "damit Sie koennen uebernehmen das eventuell bei der Abstimmung ."),
    ],
)
def test_the_first_three_rows_of_table_1(reordered, with_steps, figure, steps, expected):
    assert reordered(with_steps(NAMES[:steps]), figure) == f"{MAIN_CLAUSE} {expected}"


@pytest.mark.parametrize(
    ("steps", "expected"),
    [
        (4, "Wir konnten es nicht einreichen mehr rechtzeitig"),
        (5, "Wir konnten einreichen es nicht mehr rechtzeitig"),
        (6, "Wir konnten nicht einreichen es mehr rechtzeitig"),
    ],
)
def test_the_example_of_steps_5_and_6(reordered, with_steps, steps, expected):
    assert reordered(with_steps(NAMES[:steps]), NEGATION[0]) == expected


def test_the_infinitive_of_table_1(reordered, with_steps):
    tree = (
        "(S (PPER-SB Ich) (VAFIN-HD werde) (NP-DA (ART der) (NN Sache))"
        " (VP-OC (ADV-MO dann) (VVINF-HD nachgehen)))"
    )
    assert reordered(with_steps(NAMES[:4]), tree) == "Ich werde der Sache nachgehen dann"
    assert reordered("clause-de", tree) == "Ich werde nachgehen der Sache dann"


def test_the_particle_of_section_2(reordered):
    tree = "(S (PPER-SB Wir) (VVFIN-HD machen) (NP-OA (ART die) (NN Tuer)) (PTKVZ-SVP auf))"
    assert reordered("clause-de", tree) == "Wir auf machen die Tuer"


def test_an_extraposed_clause_keeps_its_place(reordered):
    tree = (
        "Er/PPER/4/nsubj hat/VAFIN/4/aux Leute/NN/4/obj gesehen/VVPP/0/root heute/ADV/4/advmod"
        " die/PRELS/7/nsubj singen/VVFIN/3/acl"
    )
    assert reordered("clause-de", tree) == "Er hat gesehen Leute heute die singen"


@pytest.mark.parametrize(
    ("text", "literal"),
    [
        ("Er/PPER/2/sb ruft/VVFIN/0/ROOT sie/PPER/2/sb an/PTKVZ/2/svp", "Er an ruft sie"),
        ("Er/PPER/2/sb geht/VVFIN/0/ROOT vorbei/PTKVZ/2/svp", "Er vorbei geht"),
        ("Wer/PWS/2/pd sind/VAFIN/0/ROOT sie/PPER/2/sb", "Wer sie sind"),
        (
            "Da/ADV/2/mo steht/VVFIN/0/ROOT Eva/NE/2/sb die/PRELS/5/sb singt/VVFIN/3/rc",
            "Da Eva die singt steht",
        ),
    ],
)
def test_doubtful_moves_are_made_only_on_request(reordered, parsed, write, text, literal):
    rules = write("all.yaml", "kind: clause-de\nformat_version: 1\nskip_doubtful: false\n")
    assert reordered("clause-de", text) == str(parsed(text))
    assert reordered(rules, text) == literal


def test_each_step_names_what_it_moved(explained):
    assert explained("clause-de", FIGURE_1[0]) == [
        ("verb_initial", "aushaendigen"),
        ("verb_initial", "uebernehmen"),
        ("verb_second", "koennen"),
        ("move_subject", "Sie"),
    ]


def test_rules_of_format_version_1(reordered, saved):
    expected = "Wir konnten einreichen es nicht mehr rechtzeitig"
    assert reordered(saved / "clause-de-v1.yaml", NEGATION[2]) == expected


def test_a_misspelt_step_is_named(reordered, write):
    rules = write("mine.yaml", "kind: clause-de\nformat_version: 1\nsteps: {particle: false}\n")
    with pytest.raises(ReorderError, match="Did you mean 'particles'"):
        reordered(rules, PARTICLE[0])
