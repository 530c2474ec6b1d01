"""Averaging the weights of fairseq checkpoints.

fairseq's own script for this is not part of its package, and torch 2.6 and later refuse to load a
checkpoint for it.
"""

from collections.abc import Sequence

import torch

from reorder_plugin.core.errors import DataError
from reorder_plugin.fairseq_ext.checkpoints import read_without_weights
from reorder_plugin.fairseq_ext.provenance import FINGERPRINTS
from reorder_plugin.files.atomic import atomic_file
from reorder_plugin.files.lines import File


def write_average(files: Sequence[File], output: File) -> None:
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
    with atomic_file(output) as stream:
        torch.save(state, stream.buffer)


def _describe(file: File) -> object:
    state = read_without_weights(file)
    shapes = {name: each.shape for name, each in state["model"].items()}
    return shapes, state.get("task_state", {}).get(FINGERPRINTS)
