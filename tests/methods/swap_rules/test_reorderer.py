import json
import math
import pickle
import shutil
from itertools import islice

import pytest

from reorder_plugin import load_reorderer, read_sentences, reorder
from reorder_plugin.core.lattice import MAX_EDGES_A_WORD, Lattice
from reorder_plugin.core.reorderer import Move
from reorder_plugin.formats.conllu import format_conllu
from reorder_plugin.formats.reorderings import OUTPUTS
from reorder_plugin.methods.swap_rules.reorderer import SwapRuleReorderer
from reorder_plugin.methods.swap_rules.rules import Condition, SwapRule

NEVER = "she/PRP/3/nsubj never/RB/3/neg saw/VBD/0/ROOT the/DT/5/det ship/NN/3/dobj"
THREE_POINTS = ",/,/5/punct i/PRP/5/nsubj have/VBP/0/ROOT three/CD/7/nummod points/NNS/5/dobj"
# Model-labelled trees. Each result is the Danish order that the paper gives or describes.
EXAMPLES = {
    "1, with a comma": (
        "here/RB/4/advmod ,/,/4/punct they/PRP/4/nsubj come/VBP/0/ROOT",
        "here , come they",
    ),
    "2": (
        "he/PRP/2/nsubj says/VBZ/0/ROOT that/IN/7/mark he/PRP/7/nsubj can/MD/7/aux not/RB/7/neg"
        " see/VB/2/ccomp",
        "he says that he not can see",
    ),
    "2, main clause": (
        "he/PRP/4/nsubj can/MD/4/aux not/RB/4/neg see/VB/0/ROOT",
        "he can not see",
    ),
    "3": (NEVER, "she saw never the ship"),
    "4": (
        f"mr/NNP/2/compound president/NNP/5/npadvmod {THREE_POINTS}",
        "mr president , i have three points",
    ),
    "5": (
        f"as/IN/5/prep president/NN/1/pobj {THREE_POINTS}",
        "as president , have i three points",
    ),
    "table 7, rule 2": (
        "if/IN/3/mark it/PRP/3/nsubj rains/VBZ/6/advcl ,/,/6/punct we/PRP/6/nsubj go/VBP/0/ROOT",
        "if it rains , go we",
    ),
    "table 7, rule 3": (
        "however/RB/4/advmod ,/,/4/punct they/PRP/4/nsubj come/VBP/0/ROOT",
        "however , they come",
    ),
}


@pytest.fixture
def paper(saved):
    return load_reorderer(saved / "swap-rules-v1")


def with_rule(probability, *conditions):
    return SwapRuleReorderer([SwapRule("r", probability, tuple(Condition(*c) for c in conditions))])


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_papers_rules_on_its_examples(paper, parsed, name):
    tree, expected = EXAMPLES[name]
    assert str(*reorder(paper, [parsed(tree)])) == expected


def test_example_1_as_printed_and_table_3(parsed):
    inversion = with_rule(0.9, ("LC", "PS", "<S>", True), ("LS", "PS", "NP"), ("RS", "POS", "FV"))
    here = parsed("here/RB/3/advmod they/PRP/3/nsubj come/VBP/0/ROOT")
    today = parsed("today/NN/4/npadvmod ,/,/4/punct he/PRP/4/nsubj was/VBD/0/ROOT late/JJ/4/acomp")
    assert inversion.orders([here, today]) == [[0, 2, 1], [0, 1, 3, 2, 4]]


def test_a_title_forbids_the_swap_that_a_later_rule_would_make(paper, parsed):
    loose = with_rule(0.9, ("LC", "WORD", ","), ("LS", "PS", "NP"), ("RS", "POS", "FV"))
    address, topic = (parsed(EXAMPLES[name][0]) for name in "45")
    assert [len(each) for each in loose.swaps([address, topic])] == [1, 1]
    guarded = SwapRuleReorderer([paper.rules[0], *loose.rules])
    assert [len(each) for each in guarded.swaps([address, topic])] == [0, 1]


def test_table_8_first_sentence(paper, parsed):
    sentence = parsed(
        "based/VBN/22/prep on/IN/1/prep this/DT/4/det viewpoint/NN/2/pobj ,/,/22/punct"
        " every/DT/8/det small/JJ/8/amod port/NN/22/nsubj and/CC/8/cc every/DT/12/det"
        " ferry/NN/12/compound port/NN/8/conj which/WDT/14/nsubj handles/VBZ/12/relcl a/DT/17/det"
        " great/JJ/17/amod deal/NN/14/dobj of/IN/17/prep tourist/NN/20/compound traffic/NN/18/pobj"
        " should/MD/22/aux feature/VB/0/ROOT on/IN/22/prep the/DT/26/det european/JJ/26/amod"
        " list/NN/23/pobj ././22/punct"
    )
    assert paper.orders([sentence]) == [[*range(5), 20, *range(5, 20), *range(21, 27)]]


def test_table_8_second_sentence(paper, parsed):
    sentence = parsed(
        "the/DT/2/det rapporteur/NN/4/nsubj generally/RB/4/advmod welcomes/VBZ/0/ROOT the/DT/6/det"
        " proposals/NNS/4/dobj in/IN/6/prep the/DT/11/det commission/NN/11/compound"
        " white/JJ/11/amod paper/NN/7/pobj on/IN/11/prep this/DT/14/det subject/NN/12/pobj"
        " but/CC/4/cc is/VBZ/4/conj apprehensive/JJ/16/acomp of/IN/17/prep the/DT/21/det"
        " possible/JJ/21/amod implications/NNS/18/pobj of/IN/21/prep the/DT/24/det"
        " reform/NN/22/pobj ,/,/24/punct which/WDT/27/nsubj aims/VBZ/24/relcl"
        " principally/RB/27/advmod to/TO/30/aux decentralise/VB/27/xcomp the/DT/32/det"
        " implementation/NN/30/dobj of/IN/32/prep competition/NN/35/compound rules/NNS/33/pobj"
        " ././4/punct"
    )
    assert paper.orders([sentence]) == [[0, 1, 3, 2, *range(4, 26), 27, 26, *range(28, 36)]]
    assert paper.explain(sentence) == [Move("rule 5", (3,)), Move("rule 4", (27,))]


def test_json_holds_moves_and_alternatives_only_when_asked(paper, parsed):
    (plain,) = reorder(paper, [parsed(NEVER)])
    assert set(json.loads(OUTPUTS["jsonl"](plain))) == {"tokens", "order", "text"}
    record = json.loads(OUTPUTS["jsonl"](*reorder(paper, [parsed(NEVER)], explain=True, nbest=3)))
    assert record["moves"] == [{"rule": "rule 5", "words": [2]}]
    assert record["alternatives"] == [
        {"order": [0, 2, 1, 3, 4], "log_probability": pytest.approx(math.log(0.6))},
        {"order": [0, 1, 2, 3, 4], "log_probability": pytest.approx(math.log(0.4))},
    ]


def test_the_command_writes_lattices(cli, saved, parsed, write):
    trees = write("in.conllu", format_conllu(parsed(NEVER), list(range(5))) + "\n")
    assert cli("apply", saved / "swap-rules-v1", trees, "--output", "plf").out == (
        "((('she',1.0,1),),(('never',0.4,1),('saw',0.6,2),),(('saw',1.0,2),),(('never',1.0,1),),"
        "(('the',1.0,1),),(('ship',1.0,1),),)\n"
    )


def test_another_reorderer_gives_a_single_path_and_empty_lines_stay(cli):
    result = cli("apply", "none", "--output", "plf", stdin="it's |||\n\n\\\n")
    assert result.out == "((('it\\'s',1.0,1),),(('|||',1.0,1),),)\n\n((('\\\\',1.0,1),),)\n"


def test_it_can_be_sent_to_a_worker(paper, parsed):
    assert pickle.loads(pickle.dumps(paper)).orders([parsed(NEVER)]) == [[0, 2, 1, 3, 4]]


SHAPES = {
    "right chain": lambda word: word - 1,
    "left chain": lambda word: (word + 1) % 1001,
    "flat": lambda word: int(word > 1),
    "all roots": lambda word: 0,
    "crossing": lambda word: max(word - 2, 0),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_a_rule_that_matches_everywhere_in_a_thousand_tokens(parsed, shape):
    sentence = parsed(" ".join(f"w/NN/{SHAPES[shape](word)}/dobj" for word in range(1, 1001)))
    (result,) = reorder(with_rule(0.9, ("LS", "SUB", "main")), [sentence], lattices=True)
    assert result.order != sorted(result.order) == list(range(1000))
    lattice = Lattice.from_swaps(sentence.tokens, result.swaps)
    assert sum(map(len, lattice.nodes)) <= MAX_EDGES_A_WORD * 1000


def test_real_treebanks_get_permutations(data, tmp_path):
    reorderer = with_rule(0.8, ("LS", "PS", "NP"), ("RS", "POS", "FV"))
    shutil.unpack_archive(data / "alpino-nl" / "cdb-400.tar.gz", tmp_path, filter="data")
    files = [*data.glob("ud-treebanks/*-test.conllu.gz"), next(tmp_path.rglob("*.xml")).parent]
    assert len(files) == 6
    for file in files:
        sentences = list(islice(read_sentences(file), 100))
        orders = reorderer.orders(sentences)
        assert [sorted(order) for order in orders] == [list(range(len(s))) for s in sentences]
        assert any(order != sorted(order) for order in orders), file
