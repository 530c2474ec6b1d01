import pytest

from reorder_plugin import ReorderError
from reorder_plugin.files.yaml_file import read_mapping

LAUGHS = "a0: &a0 {x: 1}\n" + "".join(
    f"a{n + 1}: &a{n + 1} {{<<: [*a{n}, *a{n}, *a{n}]}}\n" for n in range(40)
)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LAUGHS, "aliases expand too far"),
        ("a: &a [*a]", "aliases expand too far"),
        ("a: " + "[" * 2000, "not valid YAML"),
        ("epochs: 1\nepochs: 2\n", "file:2: .*'epochs' is set twice"),
        ("a: !!bool maybe", "not valid YAML"),
    ],
    ids=["expanding", "endless", "deep", "twice", "bool"],
)
def test_a_harmful_file_is_refused(write, text, message):
    with pytest.raises(ReorderError, match=message):
        read_mapping(write("file", text))


def test_aliases_work(write):
    assert read_mapping(write("file", "a: &x {b: 1}\nc: {<<: *x, b: 2}\nd: *x")) == {
        "a": {"b": 1},
        "c": {"b": 2},
        "d": {"b": 1},
    }


def test_a_rule_file_cannot_run_code(cli, write, tmp_path):
    write("rules.yaml", "kind: !!python/object/apply:os.mkdir [ran]")
    assert "rules.yaml:1: this is not valid YAML" in cli("apply", "rules.yaml").error
    assert not (tmp_path / "ran").exists()
