import ast
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reorder_plugin.core.errors import DataError
from reorder_plugin.core.lattice import Lattice, Swap
from reorder_plugin.formats.plf import format_plf, parse_plf, read_plf

FIGURE_1 = (
    "((('today',1.0,1),),((',',1.0,1),),(('he',0.2,1),('was',0.8,2),),"
    "(('was',1.0,2),),(('he',1.0,1),),(('late',1.0,1),),)"
)
AWKWARD = ["'", '"', "\\", "\\'", "a\\n", "|||", "</s>", "#", "),(", "',1.0,1),", "\u200d", "猫"]


def words(lattice):
    return [edge.word for edges in lattice.nodes for edge in edges]


def test_the_lattice_of_figure_1():
    lattice = Lattice.from_swaps(["today", ",", "he", "was", "late"], [Swap(2, 3, 4, 0.8)])
    assert format_plf(lattice) == FIGURE_1
    fork = parse_plf(FIGURE_1).nodes[2]
    assert [(edge.word, edge.end) for edge in fork] == [("he", 3), ("was", 4)]
    assert fork[1].log_probability == pytest.approx(math.log(0.8))


@given(st.lists(st.sampled_from(AWKWARD) | st.text("'\"\\(),a1", min_size=1), min_size=1))
def test_tokens_stay_text_for_us_and_for_python(tokens):
    line = format_plf(Lattice.from_order(tokens, range(len(tokens))))
    assert words(parse_plf(line)) == tokens
    assert [node[0][0] for node in ast.literal_eval(line)] == tokens


def test_spaces_double_quotes_and_missing_commas_are_read():
    lattice = parse_plf(""" ( ( ("it's", 1e-1, 2), ('it', 0, 1,) ), (('is', 1, 1)) ) """)
    assert format_plf(lattice) == "((('it\\'s',0.1,2),('it',3.72008e-44,1),),(('is',1.0,1),),)"


def test_empty_lines_keep_their_place(write):
    lattices = read_plf(write("in.plf", f"\ufeff{FIGURE_1}\r\n\r\n()\n \n{FIGURE_1}"))
    assert list(map(format_plf, lattices)) == [FIGURE_1, "", "", "", FIGURE_1]


def test_an_epsilon_is_a_word_with_a_warning(write, caplog):
    (lattice,) = read_plf(write("in.plf", "((('*EPS*',1,1),),)"))
    assert words(lattice) == ["*EPS*"]
    assert "in.plf:1: *EPS*" in caplog.text


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("plain text", "expected '(' at column 1"),
        ("(((print('ran'),1,1),),)", "a word in quotes at column 4"),
        ("((('a',1,1),),) + x", "the end of the line"),
        ("((('a',1,1),)", "a node or ')'"),
        ("((('a',nan,1),),)", "a probability"),
        ("((('a',1e999,1),),)", "probability inf"),
        ("((('a',-2.3,1),),)", "not their logarithms"),
        ("((('a',1,1,1),),)", "just one score"),
        ("((('a',1,0),),)", "from 1 to 1"),
        ("((('a',1,2),),)", "from 1 to 1"),
        ("((('',1,1),),)", "has no word"),
        ("((),)", "node 0 has no edge"),
        pytest.param("(" * 100_000, "a word in quotes", id="endless nesting"),
        pytest.param("((('" + "\\'" * 100_000, "a word in quotes", id="endless word"),
        pytest.param("((('a',1," + "9" * 100_000, "a distance", id="endless number"),
    ],
)
def test_a_bad_lattice_is_one_line_with_its_place(write, line, cause):
    with pytest.raises(DataError, match=r"in\.plf:2: ") as error:
        list(read_plf(write("in.plf", f"\n{line}\n")))
    assert cause in str(error.value)


@settings(max_examples=300)
@given(st.integers(0, len(FIGURE_1)), st.integers(0, 9), st.text("()',\"\\ .-e0129", max_size=4))
def test_a_damaged_line_gives_a_sound_lattice_or_an_error(start, length, insertion):
    try:
        lattice = parse_plf(FIGURE_1[:start] + insertion + FIGURE_1[start + length :])
    except DataError as error:
        assert "\n" not in str(error)
        return
    for node, edges in enumerate(lattice.nodes):
        assert edges
        assert all(node < edge.end <= len(lattice.nodes) for edge in edges)
        assert all(math.isfinite(edge.log_probability) for edge in edges)
