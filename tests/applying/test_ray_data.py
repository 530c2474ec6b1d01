"""Ray only ever starts where it can reach nothing but loopback."""

import os
import shutil
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

import pytest

from reorder_plugin.methods.rules.precedence import PAPER_RULES

TREE = "1\tbuy\t_\tVERB\tVB\t_\t0\troot\t_\t_\n2\tw{}\t_\tNOUN\tNN\t_\t1\tdobj\t_\t_\n\n"


@pytest.fixture
def isolated(tmp_path):
    if not (find_spec("ray") and shutil.which("unshare")):
        pytest.skip("needs ray and unshare")
    script = Path(__file__).with_name("ray_scenarios.py")
    command = ["unshare", "-n" if os.geteuid() == 0 else "-rn", sys.executable, script]
    if subprocess.run(command, capture_output=True).returncode:
        pytest.skip("cannot make a network namespace that has loopback alone")
    shutil.copy(PAPER_RULES, tmp_path / "rules.yaml")
    with tempfile.TemporaryDirectory() as short:  # The path of a socket has a length limit.
        # Ray lowers its workers' priority, so other tests would starve them.
        environment = os.environ | {"RAY_TMPDIR": short, "RAY_worker_niceness": "0"}
        options = {"cwd": tmp_path, "env": environment, "timeout": 900}
        yield lambda *arguments, stdin="": subprocess.run(
            [*command, *arguments], input=stdin, capture_output=True, text=True, **options
        )


def test_local_keeps_the_lines_in_order(isolated):
    trees = "".join(TREE.format(number) + "# text =\n\n" for number in range(20_000))
    result = isolated("rules.yaml", "--ray", "local", "--jobs", "2", stdin=trees)
    assert result.returncode == 0, result.stderr
    assert result.stdout == "".join(f"w{number} buy\n\n" for number in range(20_000))


def test_a_cluster_survives_a_killed_worker_and_reports_bad_data(isolated, write, tmp_path):
    words = [*["a"] * 3000, "fatal", *["b"] * 3000]
    write("text", "".join(f"{word} {number}\n" for number, word in enumerate(words)))
    write("broken", TREE.format(1) + "1\tbroken\n")
    result = isolated("cluster")
    assert result.stderr.splitlines()[-1].startswith("error: broken:4: the row has 2 columns")
    assert not (tmp_path / "never").exists()

    assert (tmp_path / "killed").exists()
    expected = "".join(f"{number} {word}\n" for number, word in enumerate(words))
    assert (tmp_path / "reversed").read_text() == expected
    loads = (tmp_path / "loads-on-cpus").read_text().splitlines()
    assert len(set(loads)) == len(loads) <= 3  # Two workers, and one in place of the killed.
    assert {line.split()[1] for line in loads} == {"none"}
    assert sorted((tmp_path / "loads").read_text().split()[1::2]) == ["0", "1"]
    assert (tmp_path / "reversed-on-gpus").read_text() == expected

    processes = (tmp_path / "processes").read_text().split()
    assert "raylet" in processes
    assert "dashboard" not in processes  # It would ask cloud metadata addresses where it runs.
