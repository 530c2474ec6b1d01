import subprocess
import sys
from pathlib import Path

import pytest

from reorder_plugin import user_dir


@pytest.fixture(scope="session")
def fairseq():
    """Run a real fairseq command, with the plugin unless `plugin` is false."""

    def run(command, *arguments, plugin=True, stdin="", fails=False, cwd=None):
        program = [Path(sys.executable).with_name(f"fairseq-{command}"), *map(str, arguments)]
        program += ["--user-dir", user_dir()] if plugin else []
        result = subprocess.run(program, input=stdin, capture_output=True, text=True, cwd=cwd)
        assert (result.returncode != 0) == fails, result.stderr[-3000:]
        return result.stderr if fails else result.stdout

    return run


@pytest.fixture
def preprocess(tmp_path, monkeypatch):
    """`fairseq-preprocess` from English to Japanese, in this process to spare its start-up."""
    from reorder_plugin.fairseq_runtime.quiet import quiet_fairseq

    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        with quiet_fairseq():
            from fairseq_cli.preprocess import cli_main

            flags = ["--user-dir", user_dir(), "-s", "en", "-t", "ja", *map(str, arguments)]
            monkeypatch.setattr(sys, "argv", ["fairseq-preprocess", *flags])
            cli_main()
        return tmp_path / "data-bin"

    return run


@pytest.fixture(scope="session")
def sentencepiece_model(synthetic, tmp_path_factory):
    from sentencepiece import SentencePieceTrainer

    prefix = tmp_path_factory.mktemp("sentencepiece") / "joint"
    text = [str(synthetic / "train.en"), str(synthetic / "train.ja")]
    SentencePieceTrainer.train(
        input=text, model_prefix=prefix, vocab_size=180, model_type="bpe", minloglevel=2
    )
    return prefix.with_suffix(".model")
