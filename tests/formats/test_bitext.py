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
