"""Average the weights of fairseq checkpoints.

fairseq's own script for this is not part of its package, and torch 2.6 and later refuse to load a
checkpoint for it.
"""

import argparse
import os
from collections.abc import Sequence
from typing import Any

import torch

from reorder_plugin.core.errors import DataError
from reorder_plugin.fairseq_ext.checkpoints import read_without_weights
from reorder_plugin.fairseq_ext.error_lines import print_errors_as_lines
from reorder_plugin.fairseq_ext.provenance import FINGERPRINTS
from reorder_plugin.files.atomic import atomic_file


def average(files: Sequence[str]) -> dict[str, Any]:
    """The first checkpoint, with the mean of all the weights."""
    expected = _describe(files[0])
    for file in files[1:]:
        if _describe(file) != expected:
            cause = f"this differs from {files[0]} in its architecture or its word order"
            raise DataError(cause, "Name checkpoints of one training.", file)
    state = torch.load(files[0], map_location="cpu")
    weights = state["model"]
    sums = {name: each.double() for name, each in weights.items() if each.is_floating_point()}
    for file in files[1:]:
        others = torch.load(file, map_location="cpu")["model"]
        sums = {name: total + others[name] for name, total in sums.items()}
    weights.update({name: (total / len(files)).to(weights[name]) for name, total in sums.items()})
    return state


def _describe(file: str) -> object:
    if not os.path.isfile(file):
        raise DataError("there is no such checkpoint", "Check the path.", file)
    state = read_without_weights(file)
    shapes = {name: each.shape for name, each in state["model"].items()}
    return shapes, state.get("task_state", {}).get(FINGERPRINTS)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Average the weights of fairseq checkpoints.")
    parser.add_argument("--inputs", nargs="+", required=True, metavar="CHECKPOINT")
    parser.add_argument("--output", required=True, metavar="FILE")
    args = parser.parse_args()
    print_errors_as_lines()
    averaged = average(args.inputs)
    with atomic_file(args.output) as stream:
        torch.save(averaged, stream.buffer)
