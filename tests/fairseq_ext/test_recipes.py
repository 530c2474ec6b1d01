"""The recipes, from their script to each way of translating."""

import math
import os
import subprocess
from pathlib import Path

import pytest
import torch
from fairseq.models.transformer import TransformerModel

import reorder_plugin.fairseq_ext  # noqa: F401  (registers the tasks)
from reorder_plugin import user_dir

CHECKOUT = Path(__file__).parents[2]
SCRIPT = CHECKOUT / "train" / "translation.sh"
pytestmark = pytest.mark.usefixtures("loopback_only")
RECIPES = {
    "neural-recipe": ("PreorderedTransformer", "translation", {"max_len_a": 2, "max_len_b": 10}),
    "ctc-recipe": ("CtcTransformer", "translation_lev", {"iter_decode_eos_penalty": 3}),
}


@pytest.mark.parametrize("recipe", RECIPES)
def test_the_script_interactive_and_the_hub_translate_alike(
    recipe, fairseq, synthetic, saved, tmp_path
):
    kind, task, decoding = RECIPES[recipe]
    sizes = "optimization.max_update=8", "lr_scheduler.warmup_updates=2", "dataset.max_tokens=200"
    command = [SCRIPT, synthetic, "en", "ja", saved / "pointer-v4", tmp_path, *sizes]
    environment = os.environ | {"RECIPE": recipe, "PIECES": "200"}
    assert f"model: {kind}" in subprocess.check_output(command, env=environment, text=True)
    translated = (tmp_path / "test.translated").read_text().splitlines()
    assert len(translated) == 21
    trained = torch.load(tmp_path / "checkpoints/checkpoint_last.pt")["cfg"]
    assert trained["lr_scheduler"]["total_num_update"] == 8  # The schedule follows the override.

    flags = [f"--{name.replace('_', '-')}={value}" for name, value in decoding.items()]
    flags += [f"--task={task}", "--post-process=sentencepiece", f"--input={synthetic}/test.en"]
    path = "--path=checkpoints/checkpoint_best.pt"
    typed = fairseq("interactive", "data-bin", path, *flags, cwd=tmp_path)
    assert typed.field("D") == translated
    assert typed.agrees_with(type(typed)((tmp_path / "generate-test.txt").read_text()))

    location = str(tmp_path / "checkpoints"), "checkpoint_best.pt", "../data-bin"
    pieces = {"bpe": "sentencepiece", "sentencepiece_model": str(tmp_path / "pieces.model")}
    model = TransformerModel.from_pretrained(*location, user_dir=user_dir(), **pieces).eval()
    lines = (synthetic / "test.en").read_text().splitlines()
    found = [best for best, *_ in model.generate(list(map(model.encode, lines)), **decoding)]
    assert [model.decode(best["tokens"]) for best in found] == translated
    bits = [float(best["score"]) / math.log(2) for best in found]
    assert bits == pytest.approx(typed.scores(), abs=1e-4)


def test_the_script_trains_a_baseline_to_convergence(synthetic, saved, write, tmp_path):
    sizes = "layers: 1, width: 16, feed_forward: 16, pieces: 200, max_tokens: 400"
    stopping = "check_every: 2, patience: 2, average: 2, learning_rate: 1.0e-9"
    config = "corpus: any\nreorderers: []\ntranslators: [transformer]\n"
    config += f"transformer: {{{sizes}, {stopping}}}"
    environment = os.environ | {"RECIPE": str(write("own.yaml", config)), "MODE": "original"}
    command = [SCRIPT, synthetic, "en", "ja", saved / "pointer-v4", out := tmp_path / "out"]
    assert "early stop" in subprocess.check_output(command, env=environment, text=True)
    last = torch.load(out / "checkpoints/checkpoint_last.pt")
    assert last["optimizer_history"][-1]["num_updates"] == 6  # Nothing improves at that rate.
    assert last["task_state"]["preordering"].split()[1] == "original"
    assert (out / "checkpoints/average.pt").exists()
    assert len((out / "test.translated").read_text().splitlines()) == 21


def test_an_unknown_recipe_is_refused_before_any_work(synthetic, tmp_path):
    command = [SCRIPT, synthetic, "en", "ja", "none", tmp_path / "out"]
    done = subprocess.run(command, env=os.environ | {"RECIPE": "cmlm"}, capture_output=True)
    assert (done.returncode, list(tmp_path.iterdir())) == (2, [])
    assert b"unknown recipe 'cmlm'" in done.stderr
