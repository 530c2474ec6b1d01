import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
import torch

from reorder_plugin import Bitext
from reorder_plugin.fairseq_ext.in_process import run_trainer
from reorder_plugin.methods.pointer.settings import (
    NetworkSettings,
    PointerSettings,
    TrainingSettings,
)
from reorder_plugin.methods.pointer.training import open_work_folder

CHECKOUT = Path(__file__).parents[2]
POINTER = """
    --task pointer_reordering --arch pointer_reorderer --criterion pointer_reordering --cpu
    --optimizer sgd --lr 0.1 --batch-size 16 --max-update 5 --num-workers 0 --data-buffer-size 0
    --disable-validation
"""
TWO_WORKERS = "--distributed-world-size=2 --distributed-backend=gloo --ddp-backend=legacy_ddp"
pytestmark = pytest.mark.usefixtures("loopback_only")


def test_two_spawned_workers_from_a_wheel_match_one_process(installed, synthetic, tmp_path):
    network = NetworkSettings(8, 4, 8, 1, 8, 8, dropout=0, word_dropout=0)
    settings = PointerSettings(network, TrainingSettings(alignments=1))
    bitext = Bitext(synthetic / "train.en", synthetic / "train.ja")
    flags = [
        str(open_work_folder(bitext, None, settings, tmp_path / "model") / "examples"),
        *POINTER.split(),
    ]
    run_trainer(
        [*flags, "--update-freq=2", "--distributed-world-size=1", f"--save-dir={tmp_path}/one"]
    )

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
