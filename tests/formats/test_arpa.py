import pytest

from reorder_plugin.core.errors import DataError
from reorder_plugin.formats.arpa import read_arpa
from reorder_plugin.phrasal.language_model import LanguageModel

ARPA = """A comment before the model.
\\data\\
ngram 1=3
ngram  2 = 2

\\1-grams:
-0.5\ta\t-0.25
-inf\t<s>\t-1
-0.75 </s>

\\2-grams:
-0.125\t<s> a
-2\ta a

\\end\\
"""


@pytest.mark.parametrize("content", [ARPA, ARPA.replace("\n", " \r\n").encode("utf-16")])
def test_reads_another_tools_file(content, write):
    model = LanguageModel.read_arpa(write("model.arpa", content))
    assert model.score("a a") == pytest.approx(-0.125 - 2 - 0.25 - 0.75)
    assert model.score("b") == pytest.approx(-1 - 99 - 0.75)


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("\\data\\", "", 15, "no \\data\\"),
        ("\\end\\\n", "", 14, "ends before"),
        ("ngram 1=3", "ngram 1=4", 15, "declares [4, 2]"),
        ("ngram 1=3", "ngram one", 3, "ngram 1=COUNT"),
        ("-2\ta a", "nan\ta a", 13, "'nan' is not"),
        ("-2\ta a", "x\ta a", 13, "'x' is not"),
        ("-2\ta a", "-2\ta", 13, "and 2 words"),
        ("-2\ta a", "-2\tb a", 13, "not listed"),
        ("-2\ta a", "-2\ta b", 13, "not listed"),
        ("-2\ta a", "-2\t<s> a", 13, "twice"),
        ("</s>", "c", 15, "</s> is missing"),
    ],
)
def test_a_fault_is_named_with_its_line(old, new, line, cause, write):
    with pytest.raises(DataError) as error:
        read_arpa(write("model.arpa", ARPA.replace(old, new)))
    assert error.value.line == line
    assert cause in error.value.cause


def test_any_one_changed_character_gives_a_model_or_an_error(write):
    outcomes = set()
    for position in range(len(ARPA)):
        for character in ["", "\n", "9", " "]:
            file = write("model.arpa", ARPA[:position] + character + ARPA[position + 1 :])
            try:
                outcomes.add(type(LanguageModel.read_arpa(file).score("a b a")))
            except DataError:
                outcomes.add(DataError)
    assert outcomes == {float, DataError}


@pytest.mark.parametrize(("word", "expected"), [("a", -4.6), ("<unk>", -2)])
def test_markers_in_capitals_count_unless_the_usual_ones_are_listed_too(write, word, expected):
    unigrams = f"-4.6\t<UNK>\n-99\t<S>\n-1\t</S>\n-2\t{word}\n"
    text = f"\\data\\\nngram 1=4\n\n\\1-grams:\n{unigrams}\n\\end\\\n"
    assert read_arpa(write("model", text)).probabilities[0] == pytest.approx(expected)
