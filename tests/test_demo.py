import os
import re
import subprocess
from importlib.util import find_spec

from reorder_plugin import Comparison


def test_the_demo_runs_from_a_wheel_outside_the_checkout(installed, tmp_path):
    def run(*arguments):
        environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
        command = [installed / "reorder", *arguments]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)

    (tmp_path / "in").write_text("Dogs chase cats.\n")
    assert run("apply", "en-ja", "in") == "Dogs cats chase .\n"
    printed = run("demo", "-o", "out")
    before, after, _ = Comparison.load(tmp_path / "out").systems
    assert after["frs"] > before["frs"] + 30
    assert f"{after['frs']:.2f}" in printed
    assert "figures are synthetic" in printed
    assert (tmp_path / "out" / "report.html").exists()
    if not find_spec("fairseq"):
        assert "the Transformer is left out" in printed
        return
    assert run("user-dir").startswith(str(installed.parent))
    assert float(re.search(r"BLEU ([\d.]+) on", printed)[1]) > 30
    assert len((tmp_path / "out" / "test.translated").read_text().splitlines()) == 200
