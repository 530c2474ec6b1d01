import pytest

from reorder_plugin import Bitext, ReorderError
from reorder_plugin.formats.pharaoh import read_alignments


def test_links_may_be_possible_repeated_or_unsorted(write):
    file = write("links", "3p4 0-1\t3?4  2-0 0-1 \n\n")
    assert list(read_alignments(file)) == [[(0, 1), (2, 0), (3, 4)], []]


@pytest.mark.parametrize(
    ("links", "message"),
    [
        ("1-1\n1-1 2-4\n", "links:2: link 2-4 is out of range.* 1-based: subtract 1"),
        ("0-0\n0-0 3-1\n", "links:2: link 3-1 .* source has 2 .* other direction: swap"),
        ("0-0\n2-1\n", "other direction"),  # 1-based would fit too, but line 1 rules it out.
        ("0-0\n0-0 1-5\n", "links:2: link 1-5 .* target has 4 .* seem made on subwords"),
        ("0-0\n0:0\n", "links:2: '0:0' is not a link"),
    ],
)
def test_links_that_do_not_fit_get_their_likely_cause(write, links, message):
    bitext = Bitext(write("both", "a b ||| w x y z\n" * 2), alignment=write("links", links))
    with pytest.raises(ReorderError, match=message):
        list(bitext)


@pytest.mark.parametrize(("first", "warned"), [("1-1", True), ("0-1", False)])
def test_one_based_links_that_happen_to_fit_get_a_warning(cli, write, first, warned):
    write("orders", "0 1 2\n" * 30)
    write("links", f"{first}\n" + "1-1 2-2\n" * 29)
    assert ("1-based" in cli("score", "--order", "orders", "--align", "links").err) == warned


@pytest.mark.parametrize(
    ("text", "name"),
    [("# Sentence pair (1) source length 1\nja\n", "GIZA's A3"), ("0001 1 1 S\n", "NAACL")],
)
def test_links_in_another_format_are_named(write, text, name):
    with pytest.raises(ReorderError, match=f"links:1: these are .*{name}"):
        list(read_alignments(write("links", text)))
