"""The folder in which a pointer network trains: prepared examples, and fairseq's checkpoints."""

import hashlib
import json
import logging
import shutil
import zipfile
from dataclasses import asdict
from pathlib import Path

import torch

from reorder_plugin.formats.atomic import atomic_folder
from reorder_plugin.formats.bitext import Bitext
from reorder_plugin.formats.lines import File
from reorder_plugin.formats.model_folder import (
    check_model_destination,
    data_hashes,
    new_model_folder,
)
from reorder_plugin.methods.pointer.batching import batches_by_length
from reorder_plugin.methods.pointer.ensemble import ensemble_weights
from reorder_plugin.methods.pointer.examples import Examples
from reorder_plugin.methods.pointer.fine_tuning import finish_fine_tuning, start_fine_tuning
from reorder_plugin.methods.pointer.folds import NO_FOLD, held_out_folds
from reorder_plugin.methods.pointer.preparation import prepare, read_prepared_settings
from reorder_plugin.methods.pointer.pretrained import PretrainedEncoder
from reorder_plugin.methods.pointer.saved_model import (
    FROZEN,
    KIND,
    pretrained_variant,
    read_vocabulary,
    weights_file,
    write_settings,
    write_vocabulary,
    write_weights,
)
from reorder_plugin.methods.pointer.settings import PointerSettings

logger = logging.getLogger(__name__)

_HASHES_NAME = "data-hashes.json"
_SMALLEST_BATCH, _ENOUGH_BATCHES = 16, 200


def open_work_folder(
    train: Bitext,
    dev: Bitext | None,
    settings: PointerSettings,
    output: File,
    device: str | None = None,
) -> Path:
    """Prepare one beside `output`, or find the one that this same training left."""
    check_model_destination(output, KIND)
    hashes, model = data_hashes({"train": train, "dev": dev}), Path(output).resolve()
    fingerprint = hashlib.sha256(json.dumps([asdict(settings), hashes]).encode()).hexdigest()[:8]
    work = model.with_name(f"{model.name}.training-{fingerprint}")
    if work.exists():
        logger.info("resuming the training in %s", work)
        for fold in held_out_folds(settings.training.folds):
            for member in range(settings.members):
                _mend_checkpoints(checkpoint_folder(work, fold, member))
        return work
    with atomic_folder(work, may_replace=lambda _: False) as draft:
        prepare(train, dev, settings, draft, device)
        (draft / _HASHES_NAME).write_text(json.dumps(hashes), encoding="utf-8")
    return work


def checkpoint_folder(work: Path, held_out: int, member: int) -> Path:
    folder = work if held_out == NO_FOLD else work / f"fold-{held_out}"
    return folder / f"member-{member}" if member else folder


def plan_batches(work: Path, largest: int, held_out: int = NO_FOLD) -> tuple[int, int]:
    """The batch size, and the batches in an epoch. A small corpus learns more from small ones."""
    examples = Examples(work / "train")
    indices = examples.outside(held_out)
    size = min(largest, max(_SMALLEST_BATCH, len(indices) // _ENOUGH_BATCHES))
    return size, len(batches_by_length(indices, examples.lengths, size))


def export_best_checkpoint(work: Path, output: File) -> None:
    """Save that of each fold as a model that needs no fairseq, and remove the work folder."""
    settings = read_prepared_settings(work)
    with new_model_folder(output, KIND) as draft:
        for fold, held_out in enumerate(held_out_folds(settings.training.folds)):
            states = [_best_state(work, held_out, member) for member in range(settings.members)]
            members = [
                {name: x.float().numpy() for name, x in _part(state, "network.").items()}
                for state in states
            ]
            weights = ensemble_weights(members) if len(members) > 1 else members[0]
            write_weights(weights_file(draft, settings, fold), weights)
            if settings.pretrained.fine_tune:
                encoder = PretrainedEncoder.load(work, FROZEN)
                start_fine_tuning(encoder, settings.pretrained.relative_rate)
                encoder.load_state_dict(_part(states[0], "pretrained."))
                finish_fine_tuning(encoder)
                encoder.save(draft, pretrained_variant(settings, fold))
        if settings.pretrained.name and not settings.pretrained.fine_tune:
            PretrainedEncoder.load(work, FROZEN).save(draft, FROZEN)
        write_vocabulary(draft, read_vocabulary(work))
        write_settings(draft, settings, data=json.loads((work / _HASHES_NAME).read_bytes()))
    shutil.rmtree(work)


def _best_state(work: Path, held_out: int, member: int) -> dict[str, torch.Tensor]:
    file = checkpoint_folder(work, held_out, member) / "checkpoint_best.pt"
    return dict(torch.load(file, map_location="cpu")["model"])


def _part(state: dict[str, torch.Tensor], prefix: str) -> dict[str, torch.Tensor]:
    return {name.removeprefix(prefix): x for name, x in state.items() if name.startswith(prefix)}


def _mend_checkpoints(work: Path) -> None:
    """fairseq writes one checkpoint whole, but then copies it over the others in place."""
    whole = [file for file in work.glob("checkpoint*.pt") if zipfile.is_zipfile(file)]
    for file in work / "checkpoint_best.pt", work / "checkpoint_last.pt":
        if whole and file not in whole:
            shutil.copyfile(max(whole, key=lambda each: each.stat().st_mtime), file)
