"""No order takes a word out of its sentence, brackets, quotes or tags."""

import json
import pickle
import random
from itertools import pairwise, permutations, product

import pytest

import reorder_plugin as rp
from reorder_plugin.core.lattice import Lattice, Swap, best_paths
from reorder_plugin.core.reorderer import ScoredOrder
from reorder_plugin.zones.layout import layout_of


class Mirror:
    """Reverses all but a last full stop."""

    needs_trees = False

    def orders(self, sentences):
        return [self.order(each.tokens) for each in sentences]

    def order(self, tokens):
        words = len(tokens) - (tokens[-1] in ".?!。।")
        return [*reversed(range(words)), *range(words, len(tokens))]


class Shuffle:
    needs_trees = False

    def orders(self, sentences):
        return [ranked[0].order for ranked in self.ranked_orders(sentences, 1)]

    def ranked_orders(self, sentences, count):
        def ranked(each):
            draw = random.Random(str(each))
            orders = (tuple(draw.sample(range(len(each)), len(each))) for _ in range(count))
            return [ScoredOrder(list(o), -rank) for rank, o in enumerate(dict.fromkeys(orders))]

        return list(map(ranked, sentences))


class AnySwap(Shuffle):
    def swaps(self, sentences):
        def some(each):
            draw = random.Random(str(each))
            edges = (sorted(draw.sample(range(len(each) + 1), 3)) for _ in range(len(each) - 1))
            return [Swap(*three, draw.random()) for three in edges]

        return list(map(some, sentences))


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("a ( b c ) d", "d ( c b ) a"),
        ("a [ b ( c d ) ] e", "e [ ( d c ) b ] a"),
        ("a -LRB- b c -RRB- -lsb- d e -rsb-", "-lsb- e d -rsb- -LRB- c b -RRB- a"),
        ("a &#91; b c &#93; &quot; d e &quot;", "&quot; e d &quot; &#91; c b &#93; a"),
        ("あ 「 い 『 う え 』 」 （ お か )", "（ か お ) 「 『 え う 』 い 」 あ"),
        ('a " b c " d " e f "', '" f e " d " c b " a'),
        ('" a ( b " c e " ) d "', '" d ( " e c " b ) a "'),
        ("a „ b c “ » d e « “ f g ”", "“ g f ” » e d « „ c b “ a"),
        ("a `` b ` c e ' '' d", "d `` ` e c ' b '' a"),
        ("it was ' big tea ' here", "here ' tea big ' was it"),
        ("he likes ' big tea ' here", "here ' tea big ' likes he"),
        # Apostrophes, inches and marks without a partner are words like any other.
        ("the boys ' and girls ' toys", "toys ' girls and ' boys the"),
        ("John ' s and Ann ' s", "s ' Ann and s ' John"),
        ("l ' eau de l ' an", "an ' l de eau ' l"),
        ("Muş ' ta ve Van ' da Ali ' ye", "ye ' Ali da ' Van ve ta ' Muş"),
        ('a 5 " nail , 6 " pin', 'pin " 6 , nail " 5 a'),
        ("1 ) a ( b", "b ( a ) 1"),
        ('" we like " tea " much', 'much " tea " like we "'),
        ('a ( b " c ) d "', '" d ( c " b ) a'),
        # Sentences.
        ("We like tea . They like milk .", "tea like We . milk like They ."),
        ("we like tea . cats like milk .", "tea like we . milk like cats ."),
        ("we like tea. they like milk .", "tea. like we milk like they ."),
        ("Is it ? Yes it is ! Go on", "it Is ? is it Yes ! on Go"),
        ("あ い 。 う え 。", "い あ 。 え う 。"),
        ("वह आया । हम गए ।", "आया वह । गए हम ।"),
        ("He was 19 . He left .", "19 was He . left He ."),
        ('He said " go on . " She left .', '" . on go " said He left She .'),
        ('" We ate . They ran . "', '" ate We . ran They . "'),
        ('he said " we ate . they ran . " twice', 'twice " ate we . ran they . " said he'),
        ('" Why ? " she asked', 'asked she " ? Why "'),
        # Tags and placeholders.
        ("a <b> c d </b> e", "e <b> d c </b> a"),
        ("a <b>c d e f</b> g", "g <b>c e d f</b> a"),
        ('a <a href="x y"> c d </a> e', 'e <a href="x y"> d c </a> a'),
        ("a &lt; b &gt; c d &lt; / b &gt; e", "e &lt; b &gt; d c &lt; / b &gt; a"),
        ("a <b> c <i> d </b> e </i> f", "f <b> c <i> d </b> e </i> a"),
        ("a b <b> cow . Dog e </b> f g", "b a <b> cow . e Dog </b> g f"),
        ("<2ja> a b <br/> c d", "<2ja> b a <br/> d c"),
        ('a <unk> b <x id="1"/> c', 'c <x id="1"/> b <unk> a'),
        ("a % s b { 0 } c", "c { 0 } b % s a"),
        ("a < b and c > d", "d > c and b < a"),
    ],
)
def test_what_stays_together(line, expected):
    assert [str(each) for each in rp.reorder(Mirror(), [line])] == [expected]


@pytest.mark.parametrize(
    "line",
    [
        "acme corp . makes tea",
        "acme corp. the maker of tea",
        "see no . 5 now",
        "on mt . hiei today",
        "by J . K . Rowling today",
        "by j . a . smith today",
        "tea , e . g . the green one",
        "Dr . Smith came",
        "am 3 . Oktober kam er",
        "Wir trinken z . B . Tee",
        "well . . . maybe not",
        "it is 3 . 5 long",
        "go to example . com now",
        "Yahoo ! Japan grew",
        "It has approx . ten cups",
    ],
)
def test_what_is_no_sentence_end(line):
    assert layout_of(tuple(line.split())) is None


def test_each_sentence_is_parsed_and_ordered_on_its_own(cli, spacy_parser):
    arguments = "apply", "head-final", "--parser", spacy_parser
    text = "We like tea . They like milk .\nWe like <b> green tea </b> .\n"
    expected = "We tea like . They milk like .\nWe <b> green tea </b> like .\n"
    assert cli(*arguments, stdin=text).out == expected
    trees = cli("apply", "none", *arguments[2:], "--output", "conllu", stdin=text).out
    assert cli("apply", "head-final", stdin=trees).out == expected
    free = cli(*arguments, "--no-keep-together", stdin=text).out
    assert "milk" in free.split(" . ")[0]


def test_an_explanation_names_what_was_gathered(parsed):
    tree = parsed("(/X/2/punct see/VB/0/root maps/NN/2/dobj )/X/2/punct now/RB/2/advmod")
    (found,) = rp.reorder("head-final", [tree], explain=True)
    assert str(found) == "now ( maps see )"
    assert (found.moves[-1].rule, found.moves[-1].words) == ("keep together", (0, 1, 2, 3))


def nested(draw, depth=0):
    """Tokens, and the spans that marks enclose."""
    tokens, spans = [], []
    for _ in range(draw.randint(1, 3)):
        tokens.append(draw.choice(["tea", "cow", "milk"]))
        if depth < 2 and draw.random() < 0.4:
            marks = draw.choice([("(", ")"), ("“", "”"), ("<b>", "</b>"), ("「", "」")])
            inner, its_spans = nested(draw, depth + 1)
            start = len(tokens)
            spans += [(start + 1 + a, start + 1 + b) for a, b in its_spans]
            spans.append((start, start + len(inner) + 1))
            tokens += [marks[0], *inner, marks[1]]
    return tokens, spans


def every_order(found):
    lattice = Lattice.from_swaps(found.sentence.tokens, found.swaps or ())
    paths = [path.order for path in best_paths(lattice, 30)]
    return [found.order, *(each.order for each in found.alternatives), *paths]


@pytest.mark.parametrize("method", [Shuffle(), AnySwap()])
def test_no_order_of_any_output_breaks_a_block_or_crosses_an_end(method):
    draw, moved = random.Random(1), 0
    for _ in range(150):
        tokens, spans, ends = [], [], [0]
        for _ in range(draw.randint(1, 3)):
            words, its_spans = nested(draw)
            spans += [(len(tokens) + a, len(tokens) + b) for a, b in its_spans]
            tokens += [*words, "."]
            ends.append(len(tokens))
        (found,) = rp.reorder(method, [" ".join(tokens)], nbest=3, lattices=True)
        assert len({tuple(each.order) for each in found.alternatives}) == len(found.alternatives)
        moved += found.order != sorted(found.order)
        for order in every_order(found):
            assert all(sorted(order[a:b]) == list(range(a, b)) for a, b in pairwise(ends))
            for first, last in spans:
                block = order[order.index(first) : order.index(last) + 1]
                assert sorted(block) == list(range(first, last + 1))
    assert moved > 100


def test_any_jumble_of_marks_gives_permutations():
    marks = (
        """a The the tea. . ? ( ) " ' “ ” <b> </b> <i>x y</i> <br/> <a b="c d"> </a> % s { } 5"""
    )
    draw = random.Random(2)
    lines = [" ".join(draw.choices(marks.split(), k=draw.randint(1, 14))) for _ in range(1500)]
    for method in Shuffle(), AnySwap():
        for found in rp.reorder(method, lines, nbest=2, lattices=True):
            for order in every_order(found):
                assert sorted(order) == list(range(len(found.sentence))), found.sentence


def test_mending_changes_only_an_order_that_breaks_a_block():
    layout = layout_of(("a", "(", "b", "c", ")", "d"))
    for order in map(list, permutations(range(6))):
        start = order.index(1)
        is_whole = order[start : start + 4] in ([1, 2, 3, 4], [1, 3, 2, 4])
        assert (layout.mended(order) == order) == is_whole
    assert layout.mended([1, 5, 3, 2, 0, 4]) == [5, 1, 3, 2, 4, 0]


@pytest.mark.parametrize("name", ["pointer-v1", "pointer-v2", "tree-rules-v1", "swap-rules-v1"])
def test_older_models_keep_their_orders(name, saved, spacy_parser):
    model = rp.load_reorderer(saved / name)
    lines = ["he ( the man ) bought a book . she sold the ( red ) car to him ."]
    if model.needs_trees:
        model = pickle.loads(pickle.dumps(model))
    (found,) = rp.reorder(model, lines, parser=spacy_parser)
    assert [found.order] == model.orders([found.sentence])
    (mended,) = rp.reorder(model, lines, parser=spacy_parser, keep_together=True)
    assert sorted(mended.order[:9]) == list(range(9))


def test_a_phrasal_system_repeats_the_orders_that_it_was_trained_on(saved, tmp_path):
    old = rp.load_phrasal(saved / "phrasal-v1", reorderer=Mirror())
    old.save(tmp_path / "copy")
    config = json.loads((tmp_path / "copy/config.json").read_text())
    new = rp.load_phrasal(saved / "phrasal-v2", reorderer=Mirror())
    assert config["keep_together"] is False
    for system, expected in (old, ") c b ( a"), (new, "( c b ) a"):
        assert str(next(system.sources(["a ( b c )"]))) == expected


def test_a_comparison_can_turn_it_off(tmp_path):
    for split, side in product(["train", "dev", "test"], "ab"):
        (tmp_path / f"{split}.{side}").write_text("( tea ) .\n")
    entries = [{"name": str(on), "method": Mirror(), "keep_together": on} for on in (True, False)]
    corpus = {"folder": str(tmp_path), "languages": "a-b"}
    config = {"corpus": corpus, "reorderers": entries, "translators": ["none"]}
    changed = {
        row["reorderer"]: row["changed"] for row in rp.compare(config, tmp_path / "out").systems
    }
    assert (changed["True"], changed["False"]) == (0, 100)
