import json
import subprocess
import sys

import pytest

from reorder_plugin.methods.pointer import _int8

CYCLE = "1\ta\t_\t_\tNN\t_\t2\tdep\t_\t_\n2\tb\t_\t_\tNN\t_\t1\tdep\t_\t_\n"
FILES = {"two": "a b\nc d\n", "three": "a\nb\nc\n", "links": "0-0\n2-0\n", "cycle": CYCLE}


@pytest.mark.parametrize(
    ("command", "status", "message"),
    [
        ("align two three", 1, "two:3: it ends after 2 lines, but three has 3"),
        ("train pointer --src three --tgt two", 1, "two:3: it ends after 2 lines"),
        ("oracle --src two --align links", 1, "links:2: link 2-0 is out of range"),
        ("train pointer --src two --tgt two --align links", 1, "links:2: link 2-0 is out of range"),
        ("train pointer --src three --tgt three", 1, "too few sentences"),
        ("train pointer --src two --tgt two --dev-src two", 2, "--dev-tgt"),
        ("apply precedence cycle", 1, "cycle:1: the tree has a cycle"),
        ("apply precedence two", 2, "--parser"),
        ("apply my-model two", 2, "my-model: there is no such model"),
        ("apply . two", 2, "config.json is missing"),
        ("apply none absent", 2, "absent: cannot be read"),
        ("apply none two --output txt", 2, "Did you mean 'text'?"),
    ],
)
def test_a_mistake_gives_one_line_and_no_output(cli, write, tmp_path, command, status, message):
    for name, content in FILES.items():
        write(name, content)
    result = cli(*command.split(), "-o", "out")
    assert message in result.error
    assert result.status == status
    assert {file.name for file in tmp_path.iterdir()} == set(FILES)


def test_jsonl_output(cli):
    record = json.loads(cli("apply", "none", "--output", "jsonl", stdin='say "猫"\n').out)
    assert record == {"tokens": ["say", '"猫"'], "order": [0, 1], "text": 'say "猫"'}


def modules_loaded_by(*arguments):
    command = [sys.executable, "-X", "importtime", "-m", "reorder_plugin", *map(str, arguments)]
    log = subprocess.run(command, input="", capture_output=True, text=True, check=True).stderr
    return {line.rpartition("|")[2].strip().partition(".")[0] for line in log.splitlines()}


@pytest.mark.parametrize("command", ["--help", "user-dir", "apply precedence"])
def test_light_commands_load_neither_torch_nor_fairseq(command):
    assert modules_loaded_by(*command.split()) & {"typer", "torch", "fairseq"} == {"typer"}


def test_a_saved_pointer_runs_without_fairseq(saved):
    assert modules_loaded_by("apply", saved / "pointer-v1") & {"torch", "fairseq"} == {"torch"}


@pytest.mark.skipif(not _int8.instruction_sets(), reason="this processor lacks AVX2")
def test_a_fast_pointer_runs_without_torch(saved):
    assert not modules_loaded_by("apply", saved / "pointer-v2") & {"torch", "fairseq"}
