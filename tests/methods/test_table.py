"""The table of methods, and the reorderer of docs/python.md on its way through it."""

import inspect
import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

import reorder_plugin as rp
from reorder_plugin.files.lines import File
from reorder_plugin.methods.table import ENTRY_POINT_GROUP, LEARNERS

PAGE = (Path(__file__).parents[2] / "docs" / "python.md").read_text()
MODULE, IN_PYTHON = re.findall(r"```python\n(.*?)```", PAGE.partition("## Your own")[2], re.S)[:2]
(PROJECT,) = re.findall(r"```toml\n(.*?)```", PAGE, re.DOTALL)
LINE, MIRRORED = "yes , he bought a book .\n", "yes , book a bought he .\n"


@pytest.fixture(scope="module")
def packages(tmp_path_factory):
    project, target = tmp_path_factory.mktemp("mirror"), tmp_path_factory.mktemp("packages")
    (project / "mirror_reorderer.py").write_text(MODULE)
    (project / "pyproject.toml").write_text(PROJECT)
    flags = "--quiet", "--no-index", "--no-deps", "--no-build-isolation", "--target", target
    subprocess.run([sys.executable, "-m", "pip", "install", *flags, project], check=True)
    return target


@pytest.fixture
def mirror(packages, monkeypatch):
    """The example's class, with its package installed."""
    monkeypatch.syspath_prepend(packages)
    return type(rp.load_reorderer("mirror"))


@pytest.fixture
def declare(tmp_path, monkeypatch):
    """Install a package that has only one entry point."""

    def install(package, entry_point):
        info = tmp_path / package / f"{package}-1.dist-info"
        info.mkdir(parents=True)
        (info / "METADATA").write_text(f"Name: {package}\nVersion: 1\n")
        (info / "entry_points.txt").write_text(f"[{ENTRY_POINT_GROUP}]\n{entry_point}\n")
        monkeypatch.syspath_prepend(info.parent)

    return install


def mirrored(file):
    """Each synthetic sentence has one punctuation mark, at its end."""
    rows = (line.split() for line in file.read_text().splitlines())
    return [" ".join([*reversed(words), mark]) for *words, mark in rows]


@pytest.mark.parametrize("name", LEARNERS)
def test_each_flag_of_a_learner_is_a_keyword_of_its_trainer(name, cli):
    keywords = inspect.signature(getattr(rp, f"train_{name.replace('-', '_')}")).parameters
    listed = cli("train", name, "--help").out
    for flag in LEARNERS[name].flags:
        kind = rp.Reorderer | File if flag.is_reorderer else flag.type
        assert keywords[flag.name].annotation == (bool if kind is bool else kind | None)
        assert f"--{flag.name.replace('_', '-')} " in listed


def test_the_example_runs_in_python_and_on_the_command_line(mirror, cli, capsys):
    exec(IN_PYTHON)
    assert capsys.readouterr().out == MIRRORED
    Path("mirror").mkdir()  # The project's own folder does not hide the name.
    assert cli("apply", "mirror", stdin=LINE).out == MIRRORED
    assert "Did you mean 'mirror'?" in cli("apply", "mirorr").error


def test_the_example_is_compared_and_a_change_in_it_is_noticed(mirror, cli, synthetic, monkeypatch):
    config = {
        "corpus": str(synthetic),
        "reorderers": ["mirror"],
        "seeds": [1],
        "phrasal": {"aligner": "hmm", "tuning": {"rounds": 0}, "other_distortion_limits": []},
    }
    Path("mirror.yaml").write_text(json.dumps(config))
    assert cli("compare", "mirror.yaml", "-o", "out").status == 0
    baseline, named, _ = rp.Comparison.load("out").systems
    assert (named["reorderer"], named["changed"], named["translator"]) == ("mirror", 100, "phrasal")
    assert named["tau"] != baseline["tau"]
    assert "tuning" not in cli("compare", "mirror.yaml", "-o", "out").err

    entries = [mirror(), {"name": "mine", "method": mirror()}]
    objects = rp.compare(config | {"reorderers": entries}, "out").systems[1:3]
    assert [(each["reorderer"], each["tau"], each["bleu"]) for each in objects] == [
        (name, named["tau"], named["bleu"]) for name in ("Mirror", "mine")
    ]

    monkeypatch.setattr(mirror, "order", lambda _, tokens: range(len(tokens)))
    edited = rp.compare(config, "out").systems[1]
    assert (edited["changed"], edited["bleu"]) == (0, baseline["bleu"])


def test_the_example_goes_through_fairseq_preprocess(mirror, synthetic, tmp_path, monkeypatch):
    from reorder_plugin.fairseq_ext.quiet import quiet_fairseq

    flags = "--task preordered_translation --reorderer mirror -s en -t ja --dataset-impl raw"
    places = "--user-dir", rp.user_dir(), "--trainpref", synthetic / "test", "--destdir", tmp_path
    monkeypatch.setattr(sys, "argv", ["fairseq-preprocess", *flags.split(), *map(str, places)])
    with quiet_fairseq():
        from fairseq_cli.preprocess import cli_main

        cli_main()
    assert (tmp_path / "train.en-ja.en").read_text().splitlines() == mirrored(synthetic / "test.en")


def test_a_phrasal_system_stores_a_name_and_asks_for_an_object(
    mirror, packages, cli, write, monkeypatch
):
    pairs = rp.Bitext(write("s", "a b .\n"), write("t", "B A .\n"), write("l", "0-1 1-0 2-2\n"))
    config = write("config", "{table: {max_source_words: 1}, search: {distortion_limit: 0}}")
    rp.train_phrasal(pairs, pairs, "named", reorderer="mirror", config=config)
    assert cli("phrasal", "translate", "named", stdin="b a .").out == "A B .\n"

    trained = rp.train_phrasal(pairs, pairs, "object", reorderer=mirror(), config=config)
    for system in trained, rp.load_phrasal("object", reorderer=mirror()):
        assert list(system.translate(["b a ."])) == ["A B ."]
    assert "reorderer=" in cli("phrasal", "translate", "object").error

    monkeypatch.setattr(sys, "path", [each for each in sys.path if each != str(packages)])
    assert "Install the package" in cli("phrasal", "translate", "named").error


def test_the_example_teaches_a_network(mirror, synthetic, small_pointer_config, tmp_path):
    student = rp.distill(mirror(), synthetic / "train.en", tmp_path, config=small_pointer_config)
    found = map(str, rp.reorder(student, rp.read_sentences(synthetic / "test.en")))
    assert list(found) == mirrored(synthetic / "test.en")


@pytest.mark.parametrize(
    ("entry_point", "message"),
    [
        ("mine = no_such_module:Mine", "No module named 'no_such_module'"),
        ("mine = builtins:dict", "dict is not a reorderer"),
        ("mine = builtins:len", "takes exactly one argument"),
    ],
)
def test_a_broken_package_gives_one_line_and_harms_no_other_name(
    declare, cli, entry_point, message
):
    declare("broken", entry_point)
    assert message in cli("apply", "mine").error
    assert cli("apply", "none", stdin=LINE).out == LINE


def test_a_package_takes_no_name_that_is_in_use(declare, mirror, cli):
    declare("first", "none = mirror_reorderer:Mirror")
    assert cli("apply", "none", stdin=LINE).out == LINE
    declare("second", "mirror = builtins:dict")
    assert "Uninstall one" in cli("apply", "mirror").error


def test_a_file_cannot_name_code(mirror, cli, write):
    assert "no such model" in cli("apply", "mirror_reorderer:Mirror").error
    assert "must be one of" in cli("apply", write("rules", "kind: mirror_reorderer:Mirror")).error


def test_a_learner_must_be_trained_first(cli):
    assert "reorder train pointer" in cli("apply", "pointer").error
