"""From a lesson to a pointer model: prepare the examples, train each network, and keep the best.

The lesson's work folder holds the links, the examples and the checkpoints.
"""

import logging
import os
import shutil
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
import torch

from reorder_plugin.aligning.encoder import PretrainedEncoder
from reorder_plugin.applying.model import Origin
from reorder_plugin.core.devices import choose_device, needing_memory
from reorder_plugin.core.errors import DataError, ReorderError, UsageError
from reorder_plugin.core.settings import changed
from reorder_plugin.files.atomic import atomic_folder
from reorder_plugin.methods.entries import Lesson
from reorder_plugin.methods.pointer import saved_model
from reorder_plugin.methods.pointer.examples import Examples
from reorder_plugin.methods.pointer.fine_tuning import finish_fine_tuning, start_fine_tuning
from reorder_plugin.methods.pointer.loop import train_run
from reorder_plugin.methods.pointer.preparation import prepare, read_prepared_settings
from reorder_plugin.methods.pointer.reorderer import PointerReorderer
from reorder_plugin.methods.pointer.runs import BEST, EXAMPLES, LAST, Run
from reorder_plugin.methods.pointer.saved_model import FROZEN, under
from reorder_plugin.methods.pointer.settings import PointerSettings, read_pointer_settings
from reorder_plugin.methods.pointer.starting import checked_start, settings_from, write_start
from reorder_plugin.methods.pointer.word_vectors import without_projection

logger = logging.getLogger(__name__)

# On a CPU, torch keeps a kernel for each of 1,024 shapes of batch. With sentences of many lengths
# that holds gigabytes, and saves no time.
os.environ.setdefault("ONEDNN_PRIMITIVE_CACHE_CAPACITY", "16")

_CLOSE_TAU, _SHORT = 0.88, 10
_WITH_A_PARSER = (
    "no parser is needed. From English into a verb-final language, one can add a little: "
    "--align-after precedence --parser spacy:en_core_web_sm"
)
_FEW_PAIRS, _MANY_PAIRS = 30_000, 350_000
_WITH_AN_ENCODER = (
    "on so few pairs, --align-encoder default makes better links, and so a better network. "
    "It downloads 0.5 GB, which the trained network does not need"
)


def learn_pointer(
    lesson: Lesson,
    *,
    device: str | None = None,
    folds: int | None = None,
    init: object = None,
    seed: int | None = None,
    max_updates: int | None = None,
    finish: bool = False,
    trainer: Callable[[Run, torch.device], None] = train_run,
) -> PointerReorderer:
    """`trainer` leaves a run's best checkpoint. That of train/pointer.sh starts fairseq."""
    start, origin = None if init is None else checked_start(init), lesson.origin
    encoder = start.settings.pretrained.name if start else ""
    target = choose_device(device)
    is_one_pass = target.type == "cpu" and max_updates is None and len(lesson.train) >= _MANY_PAIRS
    settings = read_pointer_settings(lesson.config, start is not None, encoder, is_one_pass)
    if target.type not in ("cpu", "cuda"):
        raise UsageError(f"cannot train on '{device}'", "Use cpu or cuda.")
    if max_updates is not None and max_updates < 1:
        raise UsageError(f"cannot train for {max_updates} updates", "Ask for 1 or more.")
    budget = {"max_updates": max_updates, "epochs": max_updates}  # No pass has less than one.
    settings = replace(
        settings, training=changed(settings.training, folds=folds, seed=seed, **budget)
    )
    if start:
        settings = settings_from(start, settings)
        origin = origin.adding(init={"data": start.origin.entries.get("data")})
    if not finish:
        _prepare(lesson, settings, device, start)
        for run in (each for fold in _runs(lesson.work) for each in fold):
            logger.info("training on %s%s", target, _part(run))
            try:
                with needing_memory("to train with this batch_size"):
                    trainer(run, target)
            except FloatingPointError as error:
                shutil.rmtree(lesson.work)
                remedy = "Lower learning_rate in --config."
                raise DataError("the training diverged", remedy) from error
    return _best_model(lesson.work, origin, device)


def _prepare(
    lesson: Lesson, settings: PointerSettings, device: str | None, start: PointerReorderer | None
) -> None:
    train, dev, work = lesson.train, lesson.dev, lesson.work
    if (work / EXAMPLES).exists():
        return
    try:
        with atomic_folder(work / EXAMPLES, may_replace=lambda _: False) as draft:
            splits = [train] if dev is None else [train, dev]
            prepare(splits, settings, lesson.aligner, work / "links", draft, device, start)
            if start:
                write_start(start, draft, settings.members)
    except ReorderError as error:
        if not isinstance(error.__cause__, OSError):  # Only a full disk is worth resuming after.
            shutil.rmtree(work, ignore_errors=True)
        raise
    if train.alignment is None:
        _advise(lesson, settings)


def _advise(lesson: Lesson, settings: PointerSettings) -> None:
    aligner, text = lesson.aligner, lesson.origin.text
    if aligner.encoder is None and not settings.pretrained.name and len(lesson.train) < _FEW_PAIRS:
        logger.info(_WITH_AN_ENCODER)
    is_english = text is not None and "the" in text.source.profile.words.split()[:10]
    if (
        is_english
        and aligner.after is None
        and _are_distant(Examples(lesson.work / EXAMPLES / "train"))
    ):
        logger.info(_WITH_A_PARSER)


def _runs(work: Path) -> list[list[Run]]:
    """Those of each fold."""
    settings = read_prepared_settings(work / EXAMPLES)
    return [
        [Run(work, settings, held_out, member) for member in range(settings.members)]
        for held_out in settings.training.held_out_folds
    ]


def _part(run: Run) -> str:
    folds, members = run.settings.training.folds, run.settings.members
    part = f" without fold {run.held_out + 1} of {folds}" if folds > 1 else ""
    return part + (f", network {run.member + 1} of {members}" if members > 1 else "")


def _best_model(work: Path, origin: Origin, device: str | None) -> PointerReorderer:
    """Of an ensemble that was interrupted, it has the networks that were begun."""
    examples, weights, encoders, history = work / EXAMPLES, [], {}, []
    folds = _runs(work) if examples.exists() else [[]]
    found = [[(run, *best) for run in runs if (best := run.load(BEST))] for runs in folds]
    if not (count := min(map(len, found))):
        cause = "the training was interrupted before each fold had its first check on dev"
        raise UsageError(cause, "Leave out --finish, and it goes on.", work)
    settings = read_prepared_settings(examples)
    budget = settings.training.max_updates or max(
        each[1].updates for runs in found for each in runs
    )
    settings = replace(settings, training=replace(settings.training, max_updates=budget))
    if count < settings.members:
        settings = replace(settings, pretrained=replace(settings.pretrained, ensemble=count))
    caution = _caution(examples, settings) if "links" in origin.entries else 0
    for fold, runs in enumerate(found):
        members = []
        for number, (run, _, state) in enumerate(runs[:count], fold * count + 1):
            own = {name: x.float().numpy() for name, x in under("network.", state).items()}
            members.append(without_projection(own, examples))
            members[-1]["precedence.output.bias"] += caution
            checks = last[0].history if (last := run.load(LAST)) else []
            history += [{"network": number, **check} for check in checks]
        weights.append(saved_model.joined_members(members))
        variant = saved_model.pretrained_variant(settings, fold)
        if settings.pretrained.name and variant not in encoders:
            encoders[variant] = encoder = PretrainedEncoder.load(examples, FROZEN)
            if settings.pretrained.fine_tune:
                start_fine_tuning(encoder, settings.pretrained.relative_rate)
                encoder.load_state_dict(under("pretrained.", state))
                finish_fine_tuning(encoder)
                encoder.half().float()  # As rounded as it will be when it is loaded.
    vocabulary, origin = saved_model.read_vocabulary(examples), origin.adding(history=history)
    return PointerReorderer(settings, vocabulary, weights, encoders, origin, device)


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
