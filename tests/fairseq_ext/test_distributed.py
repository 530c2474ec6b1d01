import json
import os
import shutil
import subprocess
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path

import pytest
import torch
import yaml

from reorder_plugin import Bitext
from reorder_plugin.fairseq_ext.pointer_task import recipe
from reorder_plugin.methods.pointer import LEARNER
from reorder_plugin.methods.pointer.loop import train_run
from reorder_plugin.methods.pointer.runs import LAST
from reorder_plugin.methods.training import train_learner

CHECKOUT = Path(__file__).parents[2]
POINTER = """
    --task pointer_reordering --arch pointer_reorderer --criterion pointer_reordering --cpu
    --optimizer sgd --lr 0.1 --batch-size 16 --max-update 5 --num-workers 0 --data-buffer-size 0
    --disable-validation
"""
TWO_WORKERS = "--distributed-world-size=2 --distributed-backend=gloo --ddp-backend=legacy_ddp"
pytestmark = pytest.mark.usefixtures("loopback_only")


@pytest.fixture(scope="module")
def trained(synthetic, tmp_path_factory):
    """A run of our own loop, over two epochs and without dropout. Its work folder is kept."""
    folder, runs = tmp_path_factory.mktemp("run"), []

    def keeping(run, device):
        train_run(run, device)
        runs.append(replace(run, work=shutil.copytree(run.work, folder / "work")))

    (config := folder / "tiny.yaml").write_text(
        "network: {word_size: 8, affix_size: 4, encoder_size: 8, encoder_layers: 1, pair_size: 8,"
        " decoder_size: 8, dropout: 0, word_dropout: 0}\ntraining: {alignments: 1, epochs: 2}"
    )
    learner = replace(LEARNER, learn=partial(LEARNER.learn, trainer=keeping))
    bitext = Bitext(synthetic / "train.en", synthetic / "train.ja")
    train_learner(learner, bitext, config=config, device="cpu")
    return runs[0]


def test_fairseq_reaches_the_weights_of_our_own_loop(trained, tmp_path):
    course, ours = trained.load(LAST)
    shorter = replace(course, updates=course.updates - 1)  # The schedule must follow the override.
    assert trained.warmup(shorter.updates) == trained.warmup(course.updates)
    (tmp_path / "recipe.yaml").write_text(yaml.safe_dump(recipe(trained, shorter)))
    launch = ["bash", "-ec", 'source train/launch.sh; run_trainer recipe "$@"', "launch"]
    launch += [trained.examples, tmp_path, f"optimization.max_update={course.updates}"]
    environment = os.environ | {"configs": str(tmp_path), "CUDA_VISIBLE_DEVICES": ""}
    subprocess.run(launch, cwd=CHECKOUT, env=environment, check=True)
    theirs = torch.load(tmp_path / "checkpoint_last.pt")["model"]
    assert course.history[-1]["epoch"] == 2 and "network.decoder.start" in theirs
    for state in (
        ours,
        theirs,
    ):  # The keys' bias changes no softmax, so it learns from rounding alone.
        state["network.decoder.keys_and_inputs.bias"][:8] = 0
    torch.testing.assert_close(dict(theirs), {n: ours[n] for n in theirs}, atol=1e-5, rtol=0)


def test_fairseq_seeds_once_an_epoch_and_starts_no_workers(trained, fairseq, monkeypatch, tmp_path):
    seeds, seed = [], torch.manual_seed
    monkeypatch.setattr(torch, "manual_seed", lambda number: seeds.append(number) or seed(number))
    flags = trained.examples, *POINTER.split(), "--max-update=20", f"--save-dir={tmp_path}"
    fairseq("train", *flags)
    assert 0 < len(seeds) < 6
    assert recipe(trained, trained.planned(on_gpu=True))["dataset"]["num_workers"] == 0


def test_two_spawned_workers_from_a_wheel_match_one_process(installed, trained, fairseq, tmp_path):
    flags = [str(trained.examples), *POINTER.split()]
    one = "--update-freq=2", "--distributed-world-size=1", f"--save-dir={tmp_path}/one"
    fairseq("train", *flags, *one)

    plugin = subprocess.check_output([installed / "reorder", "user-dir"], text=True).strip()
    flags += [*TWO_WORKERS.split(), f"--distributed-init-method=file://{tmp_path}/meeting"]
    spawn = [installed / "python", Path(__file__).with_name("spawn_workers.py")]
    subprocess.run(
        [*spawn, *flags, "--user-dir", plugin, "--save-dir=two"], cwd=tmp_path, check=True
    )
    one, two = (torch.load(tmp_path / name / "checkpoint_last.pt") for name in ("one", "two"))
    assert two["cfg"]["distributed_training"]["distributed_world_size"] == 2
    torch.testing.assert_close(two["model"], one["model"])


def test_the_scripts_take_a_corpus_to_scored_models_under_torchrun(synthetic, write, tmp_path):
    small = "network: {encoder_size: 8, encoder_layers: 1}\ntraining: {alignments: 1, epochs: 1}"
    environment = os.environ | {
        "CONFIG": str(write("small.yaml", small)),
        "PROCESSES": "2",
        "MODE": "positions",
        "PIECES": "150",
        "FOLDS": "2",
    }
    sizes = "optimization.max_update=2", "model.encoder_layers=1", "model.decoder_layers=1"
    command = ["train/slurm.sh", synthetic, "en", "ja", tmp_path / "an output", *sizes]
    printed = subprocess.check_output(command, cwd=CHECKOUT, env=environment, text=True)
    assert "(21 sentences scored, 0 skipped)" in printed
    assert printed.count("training on 2 devices") == 3
    assert printed.splitlines()[-1].startswith("BLEU|")
    assert (tmp_path / "an output" / "pointer" / "model.fold-1.safetensors").is_file()
    assert "text" in json.loads((tmp_path / "an output" / "pointer" / "config.json").read_text())
    translated = (tmp_path / "an output" / "test.translated").read_text()
    assert len(translated.splitlines()) == 21
    assert "▁" in (tmp_path / "an output" / "data-bin" / "dict.ja.txt").read_text()
    assert "▁" not in translated


@pytest.mark.parametrize("first", ["fairseq", "reorder_plugin.fairseq_ext"])
def test_the_plugin_registers_once_and_shadows_nothing(first):
    program = f"""
import argparse, os, sys, {first}, fairseq, reorder_plugin
fairseq.utils.import_user_module(argparse.Namespace(user_dir=reorder_plugin.user_dir()))
import reorder_plugin.fairseq_ext
parser = fairseq.options.get_preprocessing_parser()
print(parser.parse_args(["--reorderer=none"]).task, *os.listdir(sys.path[0]))
"""
    printed = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert printed.splitlines()[-1] == "preordered_translation reorder_plugin_fairseq"
