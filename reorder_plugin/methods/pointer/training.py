"""One training run of the pointer network: prepare the examples, train, and save the best.

It happens in a work folder beside the output, from which the same call resumes. That holds the
models of earlier rounds, the links, the examples, and fairseq's checkpoints.
"""

import hashlib
import json
import logging
import math
import os
import shutil
from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import torch

from reorder_plugin.aligning.aligner import Aligner
from reorder_plugin.applying.pipeline import reorder
from reorder_plugin.core.errors import DataError, ReorderError, UsageError
from reorder_plugin.core.reorderer import Reorderer
from reorder_plugin.core.settings import changed
from reorder_plugin.fairseq_ext.in_process import run_trainer
from reorder_plugin.fairseq_ext.trainer_progress import trainer_progress
from reorder_plugin.files.atomic import atomic_folder
from reorder_plugin.files.lines import File
from reorder_plugin.files.model_folder import (
    check_model_destination,
    new_model_folder,
)
from reorder_plugin.formats.bitext import Bitext, data_hashes
from reorder_plugin.methods.pointer import saved_model
from reorder_plugin.methods.pointer.batching import batches_by_length
from reorder_plugin.methods.pointer.examples import Examples
from reorder_plugin.methods.pointer.inference import choose_device
from reorder_plugin.methods.pointer.preparation import prepare, read_prepared_settings
from reorder_plugin.methods.pointer.pretrained import (
    PretrainedEncoder,
    finish_fine_tuning,
    start_fine_tuning,
)
from reorder_plugin.methods.pointer.reorderer import PointerReorderer
from reorder_plugin.methods.pointer.saved_model import FROZEN, KIND, under
from reorder_plugin.methods.pointer.settings import NO_FOLD, PointerSettings, read_pointer_settings
from reorder_plugin.methods.realigning import FirstOrder, first_order, last_first_order
from reorder_plugin.text.training import records_its_text

logger = logging.getLogger(__name__)

# On a CPU, torch keeps a kernel for each of 1,024 shapes of batch. With sentences of many lengths
# that holds gigabytes, and saves no time.
os.environ.setdefault("ONEDNN_PRIMITIVE_CACHE_CAPACITY", "16")

EXAMPLES, FINISHED = "examples", "finished"
_PROVENANCE = "provenance.json"
_SMALLEST_BATCH, _ENOUGH_BATCHES = 16, 200
_UPDATES_A_CHECKPOINT = 1000
_SENTENCES_TO_RECOGNISE = 100
_CLOSE_TAU, _SHORT = 0.88, 10
_WITH_A_PARSER = (
    "no parser is needed. From English into a verb-final language, one can add a little: "
    "--align-after precedence --parser spacy:en_core_web_sm"
)

Recipe = dict[str, dict[str, Any]]
"""fairseq's settings, by their groups."""


@records_its_text
def train_pointer(
    train: Bitext,
    output: File,
    *,
    dev: Bitext | None = None,
    config: File | None = None,
    device: str | None = None,
    folds: int | None = None,
    align_after: FirstOrder = None,
    rounds: int = 1,
    parser: str | None = None,
) -> PointerReorderer:
    """Train a pointer network, save the best one on dev in `output`, and return it.

    `config` is a preset's name or a YAML file. With `folds`, that many networks each leave out a
    part of the data. `align_after`, `rounds` and `parser` are as in `align`. After an interruption,
    the same call goes on from the last checkpoint.
    """
    settings, target = read_pointer_settings(config), choose_device(device)
    settings = replace(settings, training=changed(settings.training, folds=folds))
    if target.type not in ("cpu", "cuda"):
        raise UsageError(f"fairseq cannot train on '{device}'", "Use cpu or cuda.")
    aligner = Aligner(after=first_order(train, align_after, rounds), parser=parser)
    return _train(train, dev, settings, output, device, aligner, rounds)


def _train(
    train: Bitext,
    dev: Bitext | None,
    settings: PointerSettings,
    output: File,
    device: str | None,
    aligner: Aligner,
    rounds: int = 1,
) -> PointerReorderer:
    work = open_work_folder(train, dev, settings, output, device, aligner, rounds)
    is_unaided = train.alignment is None and aligner.after is None and rounds == 1
    if is_unaided and _are_distant(Examples(work / EXAMPLES / "train")):
        logger.info(_WITH_A_PARSER)
    for run in unfinished_runs(work):
        run.train(choose_device(device))
    save_best(work, output)
    return PointerReorderer.load(output, device)


def open_work_folder(
    train: Bitext,
    dev: Bitext | None,
    settings: PointerSettings,
    output: File,
    device: str | None = None,
    aligner: Aligner | None = None,
    rounds: int = 1,
) -> Path:
    """Prepare one beside `output`, or find the one that this same training left."""
    check_model_destination(output, KIND)
    first = aligner or Aligner()
    provenance: dict[str, Any] = {"data": data_hashes({"train": train, "dev": dev})}
    if train.alignment is None:
        after = first.after and type(first.after).__name__
        provenance["links"] = {"aligner": first.model, "after": after, "rounds": rounds}
    described = json.dumps([asdict(settings), provenance, _sample_orders(train, first)])
    fingerprint, model = hashlib.sha256(described.encode()).hexdigest()[:8], Path(output).resolve()
    work = model.with_name(f"{model.name}.training-{fingerprint}")
    if work.exists():
        logger.info("resuming the training in %s", work)
    if (work / EXAMPLES).exists():
        return work

    def train_round(folder: Path, align_after: Reorderer | None) -> Reorderer:
        return _train(train, dev, settings, folder, device, replace(first, after=align_after))

    try:
        last = replace(first, after=last_first_order(first.after, rounds, train_round, work))
        with atomic_folder(work / EXAMPLES, may_replace=lambda _: False) as draft:
            prepare([train, dev] if dev else [train], settings, last, work / "links", draft, device)
            (draft / _PROVENANCE).write_text(json.dumps(provenance), encoding="utf-8")
    except ReorderError as error:
        if not isinstance(error.__cause__, OSError):  # Only a full disk is worth resuming after.
            shutil.rmtree(work, ignore_errors=True)
        raise
    return work


def _sample_orders(train: Bitext, aligner: Aligner) -> list[list[int]]:
    """They tell one first order from another, even if it is an object without a name."""
    if aligner.after is None:
        return []
    sources = (pair.source for pair in islice(train, _SENTENCES_TO_RECOGNISE))
    return [each.order for each in reorder(aligner.after, sources, parser=aligner.parser)]


@dataclass(frozen=True)
class Run:
    """The training of one network. A model has one for each fold and each member of an ensemble."""

    work: Path
    settings: PointerSettings
    held_out: int
    member: int

    @property
    def folder(self) -> Path:
        folder = self.work if self.held_out == NO_FOLD else self.work / f"fold-{self.held_out}"
        return folder / f"member-{self.member}" if self.member else folder

    def recipe(self, on_gpu: bool, workers: int = 1) -> Recipe:
        """All but the folders and the devices. train/pointer.sh runs it too."""
        options, examples = self.settings.training, Examples(self.work / EXAMPLES / "train")
        indices = examples.outside(self.held_out)
        # A small corpus learns more from small batches.
        size = min(options.batch_size, max(_SMALLEST_BATCH, len(indices) // _ENOUGH_BATCHES))
        epoch = math.ceil(len(batches_by_length(indices, examples.lengths, size, on_gpu)) / workers)
        updates = min(options.max_updates, options.epochs * epoch)
        interval = _UPDATES_A_CHECKPOINT if epoch > 2 * _UPDATES_A_CHECKPOINT else 0
        name = "pointer_reordering"
        return {
            "common": {"seed": options.seed + self.member},
            "task": {"_name": name, "held_out_fold": self.held_out, "pad_batches": on_gpu},
            "model": {"_name": "pointer_reorderer"},
            "criterion": {"_name": name},
            # A GPU would wait for its batches, but a CPU has better uses for its cores.
            "dataset": {"batch_size": size, "num_workers": int(on_gpu), "data_buffer_size": 0},
            "optimization": {
                "max_update": updates,
                "lr": [options.learning_rate],
                "clip_norm": 5.0,
            },
            "optimizer": {
                "_name": "adam",
                "adam_betas": "(0.9, 0.98)",
                "weight_decay": options.weight_decay,
            },
            "lr_scheduler": {
                "_name": "polynomial_decay",
                "warmup_updates": min(options.warmup_updates, updates // 5),
                "total_num_update": updates,
            },
            "checkpoint": {
                "best_checkpoint_metric": "order_score",
                "maximize_best_checkpoint_metric": True,
                "patience": options.patience,
                "no_epoch_checkpoints": True,
                "save_interval_updates": interval,
                "keep_interval_updates": 1,
            },
        }

    def train(self, device: torch.device) -> None:
        folds, members = self.settings.training.folds, self.settings.members
        part = f" without fold {self.held_out + 1} of {folds}" if folds > 1 else ""
        part += f", network {self.member + 1} of {members}" if members > 1 else ""
        logger.info("training on %s%s", device, part)
        recipe = self.recipe(on_gpu=device.type == "cuda")
        flags = [str(self.work / EXAMPLES), f"--save-dir={self.folder}", *_as_flags(recipe)]
        flags += ["--distributed-world-size=1", f"--device-id={device.index or 0}"]
        flags.append("--amp" if device.type == "cuda" else "--cpu")
        try:
            with trainer_progress(recipe["optimization"]["max_update"]):
                run_trainer([*flags, "--log-format=json", "--log-interval=10"])
        except FloatingPointError as error:
            shutil.rmtree(self.work)
            raise DataError("the training diverged", "Lower learning_rate in --config.") from error
        (self.folder / FINISHED).touch()  # fairseq does not remember that it stopped early.

    def best_state(self) -> dict[str, torch.Tensor]:
        return dict(torch.load(self.folder / "checkpoint_best.pt", map_location="cpu")["model"])


def unfinished_runs(work: Path) -> list[Run]:
    return [run for fold in _runs(work) for run in fold if not (run.folder / FINISHED).exists()]


def _runs(work: Path) -> list[list[Run]]:
    """Those of each fold."""
    settings = read_prepared_settings(work / EXAMPLES)
    return [
        [Run(work, settings, held_out, member) for member in range(settings.members)]
        for held_out in settings.training.held_out_folds
    ]


def _as_flags(recipe: Recipe) -> Iterator[str]:
    for group, values in recipe.items():
        for name, value in values.items():
            own = {"model": "arch"}.get(group, group) if name == "_name" else name
            flag = "--" + own.replace("_", "-")
            if isinstance(value, bool):
                yield from [flag] * value
            else:
                yield f"{flag}={value}"


def save_best(work: Path, output: File) -> None:
    """Save each run's best checkpoint in a model that needs no fairseq, and remove `work`."""
    examples = work / EXAMPLES
    settings = read_prepared_settings(examples)
    provenance = json.loads((examples / _PROVENANCE).read_bytes())
    caution = _caution(examples, settings) if "links" in provenance else 0
    with new_model_folder(output, KIND) as draft:
        for fold, runs in enumerate(_runs(work)):
            states = [run.best_state() for run in runs]
            members = [
                {name: x.float().numpy() for name, x in under("network.", state).items()}
                for state in states
            ]
            for weights in members:
                weights["precedence.output.bias"] += caution
            saved_model.write_weights(saved_model.weights_file(draft, settings, fold), members)
            if settings.pretrained.fine_tune:
                encoder = PretrainedEncoder.load(examples, FROZEN)
                start_fine_tuning(encoder, settings.pretrained.relative_rate)
                encoder.load_state_dict(under("pretrained.", states[0]))
                finish_fine_tuning(encoder)
                encoder.save(draft, saved_model.pretrained_variant(settings, fold))
        if settings.pretrained.is_frozen:
            PretrainedEncoder.load(examples, FROZEN).save(draft, FROZEN)
        saved_model.write_vocabulary(draft, saved_model.read_vocabulary(examples))
        saved_model.write_settings(draft, settings, **provenance)
    shutil.rmtree(work)


def _caution(examples: Path, settings: PointerSettings) -> float:
    """What is added to the logit of leaving two words in their order.

    A network that has seen only short sentences guesses on long ones. Between close languages a
    wrong guess is worse than none. Between distant ones, not swapping is no safer than swapping.
    """
    train, caution = Examples(examples / "train"), settings.training.caution
    if not caution or np.median(train.lengths) > _SHORT or _are_distant(train):
        return 0
    logger.info("short sentences of close languages: the model moves words only where it is sure")
    return caution


def _are_distant(examples: Examples) -> bool:
    """Whether their two languages differ much in word order."""
    return examples.unchanged_tau() < _CLOSE_TAU
