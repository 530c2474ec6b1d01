"""What every training has in common: tokenising, rounds of aligning, resuming and saving."""

import hashlib
import json
import logging
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from glob import escape
from importlib import metadata
from itertools import islice
from pathlib import Path
from typing import Any

from reorder_plugin.aligning.aligner import STATES, Aligner
from reorder_plugin.applying.model import Model, Origin, record_of
from reorder_plugin.applying.pipeline import reorder
from reorder_plugin.core.errors import UsageError
from reorder_plugin.core.reorderer import Reorderer
from reorder_plugin.files.lines import File
from reorder_plugin.files.locks import locked
from reorder_plugin.files.model_folder import check_model_destination
from reorder_plugin.files.yaml_file import Config, read_mapping
from reorder_plugin.formats.bitext import Bitext, data_hashes, reading_key
from reorder_plugin.methods.entries import Learner, Lesson
from reorder_plugin.text.record import TextRecord
from reorder_plugin.text.training import prepared, without_tags

logger = logging.getLogger(__name__)

_SENTENCES_TO_RECOGNISE = 100
_FREE_FLAGS = "device", "finish"  # A run may go on with other values of these.


def learn(
    learner: Learner,
    train: Bitext,
    output: File | None,
    dev: Bitext | None,
    config: Config | None,
    aligner: Aligner,
    rounds: int = 1,
    **flags: Any,
) -> Model:
    """In each further round, the last round's model is the order after which to align."""
    with claimed(output, learner.name) as place:
        train, (dev,), text = prepared(train, dev, like=record_of(flags.get("init")))
        train, dev = without_tags(train), dev and without_tags(dev)
        lesson = lesson_of(learner, train, dev, text, config, aligner, place, [rounds], flags)
        return taught(learner, lesson, output, rounds, flags)


@contextmanager
def claimed(output: File | None, kind: str) -> Iterator[Path]:
    """The path beside which work may be kept. It fails before a long training, not after it."""
    if output is None:
        with tempfile.TemporaryDirectory(prefix="reorder-training-") as folder:
            yield Path(folder, "model")
    else:
        check_model_destination(output, kind)
        with locked(output):
            yield Path(output).resolve()


def lesson_of(
    learner: Learner,
    train: Bitext,
    dev: Bitext | None,
    text: TextRecord,
    config: Config | None,
    aligner: Aligner,
    place: Path,
    more: list[object],
    flags: dict[str, Any],
) -> Lesson:
    """Its work folder is named by all that decides the model, of which `more` is a part."""
    train, dev = replace(train, plain_marks=True), dev and replace(dev, plain_marks=True)
    splits = {"train": train, "dev": dev}
    read = learner.read_settings
    settings = read(config, "init" in flags) if read else config and read_mapping(config)
    decisive = {name: value for name, value in flags.items() if name not in _FREE_FLAGS}
    method = [metadata.version("reorder_plugin"), settings, replace(aligner, after=None), *more]
    method += [decisive, aligner.after and sample_orders(aligner.after, train, aligner.parser)]
    of_this_text = f"{place.name}.training-{_digest(reading_key(splits))}"
    work = place.with_name(of_this_text + _digest(method))
    if flags.get("finish") and not work.exists():  # It needs none of the first run's other flags.
        found = place.parent.glob(escape(of_this_text) + "*")
        if (latest := max(found, key=lambda each: each.stat().st_mtime, default=None)) is None:
            cause = "no interrupted training on this text lies beside this folder"
            raise UsageError(cause, "Name the same files, or leave out --finish.", place)
        work = latest
    if work.exists():
        logger.info("resuming the training in %s", work)
    return Lesson(train, dev, config, aligner, Origin(text).adding(data=data_hashes(splits)), work)


def taught(
    learner: Learner, lesson: Lesson, output: File | None, rounds: int, flags: dict[str, Any]
) -> Model:
    first, after = lesson.aligner, lesson.aligner.after
    if lesson.train.alignment is None:
        links = {"aligner": first.model, "after": after and type(after).__name__, "rounds": rounds}
        links |= {"encoder": first.encoder} if first.encoder else {}
        lesson = replace(lesson, origin=lesson.origin.adding(links=links))
    first = replace(first, work=first.work or lesson.work / STATES)
    for number in range(1, rounds + 1):
        if rounds > 1:
            logger.info("round %d of %d", number, rounds)
        kept = lesson.work / f"round-{number}"
        if kept.exists():
            after = learner.load(kept, flags.get("device"))
            continue
        work = lesson.work if number == rounds else lesson.work / f"round-{number}.training"
        model = learner.learn(
            replace(lesson, aligner=replace(first, after=after), work=work), **flags
        )
        if number == rounds or flags.get("finish"):
            break
        model.save(kept)
        shutil.rmtree(work, ignore_errors=True)
        after = model
    if output is not None:
        model.save(output)
    shutil.rmtree(lesson.work, ignore_errors=True)
    return model


def sample_orders(reorderer: Reorderer, text: Bitext, parser: str | None) -> list[list[int]]:
    """They tell one reorderer from another, even if it is an object without a name."""
    sources = (pair.source for pair in islice(text, _SENTENCES_TO_RECOGNISE))
    return [each.order for each in reorder(reorderer, sources, parser=parser)]


def _digest(described: object) -> str:
    text = json.dumps(
        described, default=lambda x: x.origin.entries if isinstance(x, Model) else str(x)
    )
    return hashlib.sha256(text.encode()).hexdigest()[:8]
