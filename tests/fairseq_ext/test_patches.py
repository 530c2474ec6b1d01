import os
import subprocess
import sys
from pathlib import Path

import fairseq
import pytest
from fairseq.tasks.translation import TranslationConfig, TranslationTask

from reorder_plugin import ReorderError, compare
from reorder_plugin.fairseq_ext import patches
from reorder_plugin.fairseq_ext.translation_task import PreorderedTask


@pytest.mark.parametrize(("version", "warns"), [(fairseq.__version__, False), ("0.10.2", True)])
def test_an_unknown_fairseq_gets_a_warning(monkeypatch, caplog, version, warns):
    monkeypatch.setattr(fairseq, "__version__", version)
    patches.check_version()
    assert (f"but this is {version}" in caplog.text) == warns


def test_a_users_own_task_is_created_for_preordered_data(saved):
    class Own(TranslationTask):
        @classmethod
        def setup_task(cls, cfg):
            words = cls.load_dictionary(f"{cfg.data}/dict.en.txt")
            return cls(cfg=cfg, src_dict=words, tgt_dict=words)

    cfg = TranslationConfig(data=str(saved / "data-v2"), source_lang="en", target_lang="ja")
    task = Own.setup_task(cfg)
    assert isinstance(task, Own) and isinstance(task, PreorderedTask)
    assert list(task.records) == [("en", "ja")]


def test_without_fairseq_the_commands_say_so(cli, monkeypatch, synthetic, tmp_path):
    monkeypatch.setitem(sys.modules, "fairseq", None)
    assert "fairseq is not installed" in cli("user-dir").error
    config = {"corpus": {"folder": str(synthetic), "languages": "en-ja"}, "reorderers": []}
    with pytest.raises(ReorderError, match="fairseq is not installed. Use Python 3.13"):
        compare(config | {"translators": ["transformer"]}, tmp_path / "out")


def test_a_fairseq_that_fails_to_import_gives_one_line(tmp_path):
    (tmp_path / "fairseq.py").write_text("raise ValueError('mutable default')")
    script = Path(__file__).parents[2] / "train" / "average_checkpoints.py"
    command = [sys.executable, script, "--inputs", "a.pt", "--output", "b.pt"]
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    (line,) = done.stderr.splitlines()
    assert line.startswith("error: fairseq fails to import (mutable default).")
