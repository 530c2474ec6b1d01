import shutil

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reorder_plugin.core.errors import DataError
from reorder_plugin.files.atomic import write_lines
from reorder_plugin.methods.swap_rules.rules import Condition, SwapRule, format_rules, read_rules

HEADING = "rule 1: probability 0.8\n"


@given(
    st.lists(
        st.sampled_from(["#", "!", ":", "rule", "|||", "'", "\\", "é"]), min_size=1, max_size=4
    )
)
def test_any_token_survives_saving(tmp_path_factory, tokens):
    file = tmp_path_factory.getbasetemp() / "rules.txt"
    rule = SwapRule("verb second", 0.75, (Condition("LC", "WORD", " ".join(tokens), negated=True),))
    write_lines(file, format_rules([(rule, "right in 3 of 4 cases")]))
    assert read_rules(file) == [rule]


def test_case_spacing_and_accents_do_not_matter(write):
    file = write(
        "rules.txt", "Rule  1 :\tProbability .8\r\n\t!lc word :Cafe\u0301  ,".encode("utf-16")
    )
    assert read_rules(file) == [SwapRule("1", 0.8, (Condition("LC", "WORD", "café ,", True),))]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("LS PS: NP", "1: the condition belongs to no rule"),
        ("rule 1: probability 80\nLS PS: NP", "1: expected a probability from 0 to 1"),
        ("rule 1: probability 0,8\nLS PS: NP", "1: expected a probability from 0 to 1"),
        (f"# A note\n{HEADING}", "2: the rule has no conditions"),
        (f"{HEADING}LS PS: NP\n{HEADING}", "3: line 1 already has a rule 1"),
        (f"{HEADING}LS PS NP", "2: this is neither a rule nor a condition"),
        (f"{HEADING}LX PS: NP", "2: unknown place 'LX'"),
        (f"{HEADING}LS WORDS: a", "2: unknown level 'WORDS'. Did you mean 'WORD'?"),
        (f"{HEADING}LS PS:", "2: the condition has no value"),
        (f"{HEADING}LS PS: NP NP NP NP", "2: PS has 4 items, but matches at most 3"),
        (f"{HEADING}LS PS: NP # subject", "2: a comment needs a line of its own"),
        (f"{HEADING}LS SUB: yes", "2: unknown kind of clause 'yes'"),
    ],
)
def test_a_bad_edit_names_its_line(write, text, message):
    with pytest.raises(DataError) as error:
        read_rules(write("rules.txt", text))
    assert f"rules.txt:{message}" in str(error.value)


def test_the_command_reports_a_bad_edit_in_one_line(cli, saved, tmp_path):
    model = shutil.copytree(saved / "swap-rules-v1", tmp_path / "model")
    (model / "rules.txt").write_text(f"{HEADING}LS PS NP\n")
    assert "rules.txt:2: " in cli("apply", model).error
