"""The recipes that pay, from their script to each way of translating."""

import math
import os
import subprocess
from pathlib import Path

import pytest
import torch
import yaml
from fairseq import options
from fairseq.dataclass.utils import convert_namespace_to_omegaconf
from fairseq.models.transformer import TransformerModel

import reorder_plugin.fairseq_ext  # noqa: F401  (registers the tasks)
from reorder_plugin import user_dir
from reorder_plugin.comparing.config import read_experiment
from reorder_plugin.comparing.fairseq_commands import schedule
from reorder_plugin.comparing.transformer_translator import training_flags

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


@pytest.mark.parametrize("recipe", RECIPES)
def test_the_script_trains_what_the_comparison_measured(recipe):
    config = read_experiment(CHECKOUT / f"configs/experiments/{recipe}.yaml")[0].transformer
    flags = ["data", "--task=preordered_translation", *schedule(config.updates)]
    parsed = options.parse_args_and_arch(
        options.get_training_parser(), [*flags, *training_flags(config)]
    )
    measured = convert_namespace_to_omegaconf(parsed)
    shipped = yaml.safe_load((CHECKOUT / f"configs/fairseq/{recipe}.yaml").read_text())
    del shipped["task"]["data"]
    for group in "task", "model", "criterion", "dataset", "optimization", "lr_scheduler":
        assert shipped[group] == {key: getattr(measured[group], key) for key in shipped[group]}
    assert f"{recipe}) PIECES=${{PIECES:-{config.pieces}}}" in " ".join(SCRIPT.read_text().split())


def test_an_unknown_recipe_is_refused_before_any_work(synthetic, tmp_path):
    command = [SCRIPT, synthetic, "en", "ja", "none", tmp_path / "out"]
    done = subprocess.run(command, env=os.environ | {"RECIPE": "cmlm"}, capture_output=True)
    assert (done.returncode, list(tmp_path.iterdir())) == (2, [])
    assert b"unknown recipe 'cmlm'" in done.stderr
