import shutil

import pytest

from reorder_plugin.methods.tree_rules.rules import TreeRule, read_rules, write_rules


def test_rules_survive_saving_whatever_their_tags(random_rules, tmp_path):
    odd = [TreeRule((("1T", tag),), (1, 0)) for tag in ["#", ":", ",", "$(", "->", "a:b", "名詞"]]
    write_rules(tmp_path / "rules.txt", odd + random_rules, {0: "a comment"})
    assert read_rules(tmp_path / "rules.txt") == odd + random_rules


@pytest.mark.parametrize("line", ["1L:head → 2,1", "\t1L:head  -> 2, 1 # why", "1L:head -> 2 1"])
def test_other_ways_to_type_a_rule(write, line):
    assert read_rules(write("rules.txt", f"\ufeff{line}\r\n")) == [TreeRule.parse("1L:head -> 2,1")]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("1L:head 2,1", "expected '->'"),
        ("1L:head ->", "is not an order"),
        ("1L:head -> 2,x", "is not an order"),
        ("1L:head -> 1,3", "each number from 1 to 2"),
        ("1L:head -> 1,2", "moves nothing"),
        ("-> 2,1,3,4,5,6,7,8,9,10", "at most 9"),
        ("head -> 2,1", "not a condition"),
        ("1X:head -> 2,1", "none of the features"),
        ("3L:head -> 2,1", "outside an order of 2"),
        ("1L:a 1L:b -> 2,1", "two conditions on 1L"),
        ("2L:none -> 2,1", "keeps its place"),
        ("3L:none 3T:NN -> 2,1,3", "both none and NN"),
    ],
)
def test_a_bad_edit_is_one_line_with_its_place(cli, saved, tmp_path, write, line, cause):
    shutil.copytree(saved / "tree-rules-v1", tmp_path / "model")
    write("model/rules.txt", f"# Mine.\n\n-> 2,1\n{line}\n")
    error = cli("apply", "model").error
    assert "rules.txt:4:" in error
    assert cause in error


def test_missing_rules(cli, saved, tmp_path):
    shutil.copytree(saved / "tree-rules-v1", tmp_path / "model", ignore=lambda *_: ["rules.txt"])
    assert "the rules are missing" in cli("apply", "model").error
