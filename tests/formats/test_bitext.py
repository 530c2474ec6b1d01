import os
import unicodedata

import pytest

from reorder_plugin import Bitext, ReorderError
from reorder_plugin.formats.bitext import data_hashes

PAIRS = [("a b", "x"), ("", ""), ("c", ""), ("", "y z"), ("d|||e", "w")]


def sides(bitext):
    return [(str(pair.source), str(pair.target)) for pair in bitext]


@pytest.mark.parametrize(
    "text",
    [
        "a b ||| x\n ||| \nc ||| \n ||| y z\nd|||e ||| w\n",
        "a\tb ||| x\n\nc |||\n||| y z\nd|||e\t|||\tw",
        "a b\tx\n\t\nc\t\n\ty z\nd|||e\tw\n",
        "a b\tx\r\n\r\nc\t\r\n\ty\u2028z\r\nd|||e\tw\r\n",
    ],
)
def test_one_file_holds_both_sides(write, text):
    file = write("both", text)
    assert sides(Bitext(file)) == PAIRS


def test_a_joined_file_may_be_named_as_both_sides(write):
    joined, plain = write("joined", "a ||| x\n"), write("plain", "a ||| x\nb\n")
    assert sides(Bitext(joined, joined)) == [("a", "x")]
    assert sides(Bitext(plain, plain)) == [("a ||| x", "a ||| x"), ("b", "b")]


def test_bars_are_a_token_in_a_file_of_tabs(write):
    assert sides(Bitext(write("both", "a ||| b\tx\nc\ty\n"))) == [("a ||| b", "x"), ("c", "y")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a ||| x\nb ||| c ||| y\n", "both:2: expected one ' ... ' between the sides, not 2"),
        ("a\tx\nb y\n", "both:2: expected one tab between the sides, not 0"),
        ("a\tx\nb\ty\nc\td e\tz\n", "both:3: .*the same columns"),
        ("a b\n", "there is no target side.*--tgt"),
    ],
)
def test_a_line_whose_sides_are_unclear_is_refused(write, text, message):
    with pytest.raises(ReorderError, match=message):
        list(Bitext(write("both", text)))


def test_training_sees_the_source_composed(write):
    text = unicodedata.normalize("NFD", "café")
    assert sides(Bitext(write("both", f"{text}\t{text}\n"))) == [("café", text)]


def test_a_pipe_can_be_read_again_and_leaves_no_copy(write):
    reading, writing = os.pipe()
    os.write(writing, b"a b ||| x\n")
    os.close(writing)
    bitext = Bitext(f"/dev/fd/{reading}")
    os.close(reading)
    assert sides(bitext) == sides(bitext) == [("a b", "x")]
    assert data_hashes({"": bitext}) == data_hashes({"": Bitext(write("same", "a b ||| x\n"))})
    assert str(bitext.source) == f"/dev/fd/{reading}"
    copy = os.fspath(bitext.source)
    del bitext
    assert not os.path.exists(copy)


def test_standard_input_serves_one_role(cli):
    splits = "--src", "-", "--dev-src", "-"
    result = cli("train", "swap-rules", *splits, "-o", "out", stdin="a ||| b\n")
    assert "standard input: it has been read already" in result.error
    with pytest.raises(ReorderError, match="only one input"):
        Bitext("-", alignment="-")


@pytest.mark.parametrize("line", ["a\tb c", "a ||| b", '{"text": "a"}', "%PDF-1.4", "<tmx>"])
def test_a_line_in_a_list_is_text(line):
    bitext = Bitext([line, "é"], [line, ""], encoding="latin-1")
    assert sides(bitext) == [(" ".join(line.split()),) * 2, ("é", "")]


def test_a_slice_keeps_trees_and_links(write):
    trees = "".join(f"1\tw{n}\tw\tX\tNN\t_\t0\troot\t_\t_\n\n" for n in range(9))
    whole = Bitext(write("trees", trees), list("abcdefghi"), ["0-0", "", ""] * 3)
    pairs = list(whole)
    assert (len(whole), list(whole[3:8][::2]), whole[-1]) == (9, pairs[3:8:2], pairs[-1])
    assert pairs[0].source.tree is not None


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((7, ["x"]), "source cannot be of type int. Give a path, or a list of lines"),
        ((["a"], {"x": 1}), "target cannot be of type dict"),
        ((["a", None], ["x", "y"]), r"source\[1\] is None"),
        (([("a", "x")],), r"source\[0\] is \('a', 'x'\)"),
        ((["a ||| x"],), "a list holds one side"),
        ((["a"], ["x"], [[0, 0]]), r"alignment\[0\] is \[0, 0\].*Pharaoh"),
        ((["a"], ["x"], [[(0, 0.5)]]), r"alignment\[0\]"),
        ((["a"], ["x"], [[(0, 3)]]), r"alignment \(a list\):1: link 0-3 is out of range"),
        ((["a", "b"], ["x"]), r"target \(a list\):2: it ends after 1 lines"),
        ((["a"], ["x"], None, 8), "encoding cannot be of type int"),
    ],
)
def test_a_wrong_argument_is_named(arguments, message):
    with pytest.raises(ReorderError, match=message):
        list(Bitext(*arguments))
