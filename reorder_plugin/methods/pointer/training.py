"""Training a pointer network with fairseq's trainer."""

import logging
import shutil
from dataclasses import replace
from pathlib import Path

import torch

from reorder_plugin.core.errors import DataError, UsageError
from reorder_plugin.core.settings import changed
from reorder_plugin.fairseq_runtime.in_process import run_trainer
from reorder_plugin.fairseq_runtime.trainer_progress import trainer_progress
from reorder_plugin.formats.bitext import Bitext
from reorder_plugin.formats.lines import File
from reorder_plugin.methods.pointer import fairseq_criterion  # noqa: F401  (registers all three)
from reorder_plugin.methods.pointer.devices import choose_device
from reorder_plugin.methods.pointer.folds import held_out_folds
from reorder_plugin.methods.pointer.presets import read_pointer_settings
from reorder_plugin.methods.pointer.reorderer import PointerReorderer
from reorder_plugin.methods.pointer.settings import PointerSettings
from reorder_plugin.methods.pointer.work_folder import (
    checkpoint_folder,
    export_best_checkpoint,
    open_work_folder,
    plan_batches,
)

logger = logging.getLogger(__name__)

_UPDATES_A_CHECKPOINT = 2000


def train_pointer(
    train: Bitext,
    output: File,
    *,
    dev: Bitext | None = None,
    config: File | None = None,
    device: str | None = None,
    folds: int | None = None,
) -> PointerReorderer:
    """Train a pointer network, save the best one on dev in `output`, and return it.

    `config` is a preset's name or a YAML file. With `folds`, that many networks each leave out a
    part of the data. After an interruption, the same call goes on from the last checkpoint.
    """
    settings, target = read_pointer_settings(config), choose_device(device)
    settings = replace(settings, training=changed(settings.training, folds=folds))
    if target.type not in ("cpu", "cuda"):
        raise UsageError(f"fairseq cannot train on '{device}'", "Use cpu or cuda.")
    work = open_work_folder(train, dev, settings, output, device)
    for held_out in held_out_folds(settings.training.folds):
        for member in range(settings.members):
            _run(work, held_out, member, settings, target)
    export_best_checkpoint(work, output)
    return PointerReorderer.load(output, device)


def _run(
    work: Path, held_out: int, member: int, settings: PointerSettings, device: torch.device
) -> None:
    options = settings.training
    batch_size, batches = plan_batches(work, options.batch_size, held_out)
    updates = options.epochs * batches
    part = f" without fold {held_out + 1} of {options.folds}" if options.folds > 1 else ""
    part += f", network {member + 1} of {settings.members}" if settings.members > 1 else ""
    logger.info("training on %s%s", device, part)
    values = {
        "task": "pointer_reordering",
        "arch": "pointer_reorderer",
        "criterion": "pointer_reordering",
        "optimizer": "adam",
        "adam-betas": "(0.9, 0.98)",
        "weight-decay": options.weight_decay,
        "clip-norm": 5,
        "lr": options.learning_rate,
        "lr-scheduler": "polynomial_decay",
        "warmup-updates": min(options.warmup_updates, updates // 5),
        "total-num-update": updates,
        "max-epoch": options.epochs,
        "batch-size": batch_size,
        "seed": options.seed + member,
        "num-workers": 0,
        "data-buffer-size": 0,
        "distributed-world-size": 1,
        "device-id": device.index or 0,
        "held-out-fold": held_out,
        "save-dir": checkpoint_folder(work, held_out, member),
        "save-interval-updates": _UPDATES_A_CHECKPOINT if batches > _UPDATES_A_CHECKPOINT else 0,
        "keep-interval-updates": 1,
        "best-checkpoint-metric": "order_score",
        "log-format": "json",
        "log-interval": 10,
    }
    switches = ["--maximize-best-checkpoint-metric", "--no-epoch-checkpoints"]
    switches.append("--amp" if device.type == "cuda" else "--cpu")
    try:
        with trainer_progress(options.epochs, updates):
            run_trainer([str(work), *switches, *(f"--{k}={v}" for k, v in values.items())])
    except FloatingPointError as error:
        shutil.rmtree(work)
        raise DataError("the training diverged", "Lower learning_rate in --config.") from error
