"""The non-autoregressive recipe, from its script to each way of translating."""

import os
import subprocess
from pathlib import Path

import pytest
from fairseq.models.transformer import TransformerModel

from reorder_plugin import user_dir

SCRIPT = Path(__file__).parents[2] / "train" / "translation.sh"
pytestmark = pytest.mark.usefixtures("loopback_only")


def test_the_script_interactive_and_the_hub_translate_alike(fairseq, synthetic, saved, tmp_path):
    sizes = "optimization.max_update=25", "lr_scheduler.warmup_updates=2", "model.decoder_layers=1"
    command = [SCRIPT, synthetic, "en", "ja", saved / "pointer-v2", tmp_path, *sizes]
    printed = subprocess.check_output(command, env=os.environ | {"RECIPE": "nat"}, text=True)
    assert "model: NATransformerModel" in printed
    translated = (tmp_path / "test.translated").read_text().splitlines()
    assert len(translated) == 21
    assert len(set(translated)) > 10

    flags = "--task=translation_lev", "--iter-decode-max-iter=0", f"--input={synthetic}/test.en"
    path = "--path=checkpoints/checkpoint_best.pt"
    assert fairseq("interactive", "data-bin", path, *flags, cwd=tmp_path).field("D") == translated
    location = str(tmp_path / "checkpoints"), "checkpoint_best.pt", "../data-bin"
    model = TransformerModel.from_pretrained(*location, user_dir=user_dir()).eval()
    lines = (synthetic / "test.en").read_text().splitlines()
    assert model.translate(lines, iter_decode_max_iter=0) == translated


def test_an_unknown_recipe_is_refused_before_any_work(synthetic, tmp_path):
    command = [SCRIPT, synthetic, "en", "ja", "none", tmp_path / "out"]
    done = subprocess.run(command, env=os.environ | {"RECIPE": "cmlm"}, capture_output=True)
    assert (done.returncode, list(tmp_path.iterdir())) == (2, [])
    assert b"unknown recipe 'cmlm'" in done.stderr
