"""Each worker of `--jobs` notes its GPU, in a program of its own that can fork or spawn."""

import os
import subprocess
import sys

import pytest
import torch

PROGRAM = """
import os, sys, time
from pathlib import Path
from reorder_plugin import reorder_file
from reorder_plugin.applying import files, processes

def gpu():
    if sys.argv[1] == "cuda":
        import torch
        return str(torch.cuda.get_device_properties(torch.zeros(1, device="cuda").device).uuid)
    return os.environ.get("CUDA_VISIBLE_DEVICES", "0").split(",")[0]

class Noting:
    needs_trees = False

    def orders(self, sentences):
        Path(f"worker-{os.getpid()}").write_text(gpu())
        while len(list(Path().glob("worker-*"))) < 3:  # So that none takes all the pieces.
            time.sleep(0.02)
        return [[0]] * len(sentences)

if __name__ == "__main__":
    files._PIECE = 1
    if sys.argv[1] == "spawn":
        processes._may_fork = lambda: False
    Path("text").write_text("word\\n" * 9)
    reorder_file(Noting(), "text", "out", jobs=3, device=sys.argv[2] or None)
"""


@pytest.fixture
def gpus_taken(write, tmp_path):
    def run(way, device=""):
        command = sys.executable, write("program.py", PROGRAM), way, device
        subprocess.run(command, cwd=tmp_path, check=True, timeout=300)
        return sorted(each.read_text() for each in tmp_path.glob("worker-*"))

    return run


@pytest.mark.parametrize(
    ("way", "device", "visible", "expected"),
    [
        ("fork", "", None, ["0", "0", "1"]),
        ("spawn", "cuda", "4,6,7", ["4", "6", "7"]),
        ("fork", "cuda:1", "4,6,7", ["4", "4", "4"]),  # The numbers keep their meaning.
    ],
)
def test_workers_take_the_gpus_in_turn(
    gpus_taken, write, tmp_path, monkeypatch, way, device, visible, expected
):
    listing = "GPU 0: A (UUID: GPU-a)\nGPU 1: A (UUID: GPU-b)\n"
    write("nvidia-smi", f"#!/bin/sh\nprintf '{listing}'\n").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    monkeypatch.delenv("CUDA_VISIBLE_DEVICES", raising=False)
    if visible:
        monkeypatch.setenv("CUDA_VISIBLE_DEVICES", visible)
    assert gpus_taken(way, device) == expected


@pytest.mark.skipif(not torch.cuda.is_available(), reason="there is no GPU")
def test_workers_spread_over_real_gpus(gpus_taken):
    assert len(set(gpus_taken("cuda", "cuda"))) == min(3, torch.cuda.device_count())
