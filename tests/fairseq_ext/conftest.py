import io
import os
import subprocess
import sys
from contextlib import redirect_stdout
from importlib import import_module
from pathlib import Path

import pytest
from fairseq import checkpoint_utils

from reorder_plugin import user_dir
from reorder_plugin.fairseq_ext.quiet import quiet_fairseq


class Printed(str):
    """The standard output of a fairseq command."""

    def field(self, letter, column=-1):
        """That column of the lines such as `H-7`, in the order of the input."""
        rows = [line.split("\t") for line in self.splitlines() if line.startswith(f"{letter}-")]
        return [row[column] for row in sorted(rows, key=lambda row: int(row[0][2:]))]

    def scores(self):
        # A barely trained model may say the same in any order, but never with the same score.
        return [float(score) for score in self.field("H", 1)]

    def agrees_with(self, other):
        same_scores = self.scores() == pytest.approx(other.scores(), abs=1e-4)
        return same_scores and self.field("H") == other.field("H") != []


@pytest.fixture(scope="session")
def fairseq():
    """Run a fairseq command with the plugin, in this process to spare its start-up."""

    def run(command, *arguments, cwd="."):
        flags = [*map(str, arguments), "--user-dir", user_dir()]
        with pytest.MonkeyPatch.context() as patch, quiet_fairseq():
            module = import_module(f"fairseq_cli.{command}")
            vars(checkpoint_utils.save_checkpoint).pop("best", None)  # Left by an earlier training.
            patch.chdir(cwd)
            patch.setattr(sys, "argv", [f"fairseq-{command}", *flags])
            with redirect_stdout(io.StringIO()) as output:
                module.cli_main()
        return Printed(output.getvalue())

    return run


@pytest.fixture(scope="session")
def fairseq_process():
    """Run a fairseq command in a process of its own, with the plugin unless `plugin` is false."""

    def run(command, *arguments, plugin=True, stdin="", fails=False, cwd=None):
        program = [Path(sys.executable).with_name(f"fairseq-{command}"), *map(str, arguments)]
        program += ["--user-dir", user_dir()] if plugin else []
        result = subprocess.run(program, input=stdin, capture_output=True, text=True, cwd=cwd)
        assert (result.returncode != 0) == fails, result.stderr[-3000:]
        return result.stderr if fails else Printed(result.stdout)

    return run


@pytest.fixture
def preprocess(fairseq, tmp_path, monkeypatch):
    """`fairseq-preprocess` from English to Japanese, inside `tmp_path`."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        fairseq("preprocess", "-s", "en", "-t", "ja", *arguments)
        return tmp_path / "data-bin"

    return run


@pytest.fixture(scope="session")
def tiny():
    """The flags that shrink any Transformer."""
    sizes = "layers=1", "embed-dim=16", "ffn-embed-dim=16", "attention-heads=2"
    return [f"--{side}-{size}" for side in ("encoder", "decoder") for size in sizes]


@pytest.fixture
def loopback_only(monkeypatch):
    monkeypatch.setenv("GLOO_SOCKET_IFNAME", "lo0" if sys.platform == "darwin" else "lo")
    monkeypatch.setenv("CUDA_VISIBLE_DEVICES", "")
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)


@pytest.fixture(scope="session")
def sentencepiece_model(synthetic, tmp_path_factory):
    from sentencepiece import SentencePieceTrainer

    prefix = tmp_path_factory.mktemp("sentencepiece") / "joint"
    text = [str(synthetic / "train.en"), str(synthetic / "train.ja")]
    SentencePieceTrainer.train(
        input=text, model_prefix=prefix, vocab_size=180, model_type="bpe", minloglevel=2
    )
    return prefix.with_suffix(".model")
