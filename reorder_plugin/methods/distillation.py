"""Teaching a pointer network the orders of another reorderer."""

import logging
import os
import shutil
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, cast

from reorder_plugin.aligning.aligner import Aligner
from reorder_plugin.applying.model import record_of
from reorder_plugin.applying.pipeline import reorder
from reorder_plugin.core.arguments import checks_types
from reorder_plugin.core.errors import ReorderError, UsageError
from reorder_plugin.core.permutation import invert
from reorder_plugin.core.reorderer import Reorderer
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.files.atomic import write_lines
from reorder_plugin.files.lines import File
from reorder_plugin.files.yaml_file import Config
from reorder_plugin.formats.bitext import Bitext
from reorder_plugin.formats.pharaoh import format_links
from reorder_plugin.methods.learning import claimed, lesson_of, sample_orders, taught
from reorder_plugin.methods.pointer import LEARNER
from reorder_plugin.methods.table import as_reorderer
from reorder_plugin.methods.training import given
from reorder_plugin.text.record import TextRecord
from reorder_plugin.text.training import prepared, tokenized, tokenizers_of, without_tags

if TYPE_CHECKING:
    from reorder_plugin.methods.pointer.reorderer import PointerReorderer

logger = logging.getLogger(__name__)


@checks_types
def distill(
    teacher: Reorderer | File,
    source: File,
    output: File | None = None,
    *,
    config: Config | None = None,
    guide: Reorderer | File | None = None,
    guide_weight: float = 1.0,
    parser: str | None = None,
    device: str | None = None,
    encoding: str = "utf-8",
    format: str | None = None,
    init: Reorderer | File | None = None,
    seed: int | None = None,
    max_updates: int | None = None,
    finish: bool = False,
) -> "PointerReorderer":
    """Train a pointer network to order sentences as another reorderer does.

    Args:
        teacher: Any reorderer.
        source: The sentences. They need no translations.
        output: A folder for the model. With one, the same call resumes after an interruption.
        config: A preset's name, or a file or a dictionary of settings to change.
        guide: A second reorderer, such as `precedence`, that settles a network's doubts.
        guide_weight: Its say. The better the network, the less it should have.
        parser: For a teacher or a guide that needs trees.
        device: Of both networks. By default CUDA, where there is one.
        encoding: Of `source`.
        format: Of `source`. By default it is recognised from the content.
        init: A pointer network for the student to start from.
        seed: On a CPU, the same seed gives the same weights.
        max_updates: The student's budget, however many passes it takes.
        finish: Train no more, and return the best that an interrupted call reached.

    >>> distill("head-final", "train.en.conllu").needs_trees
    False
    """
    budget = {"seed": seed, "max_updates": max_updates, "finish": finish}
    flags = given(LEARNER, {"device": device, "init": init, **budget})
    with claimed(output, LEARNER.name) as place:
        if isinstance(teacher, str | os.PathLike) and Path(teacher).resolve() == place:
            raise UsageError(
                "the student would replace its teacher", "Name another folder.", output
            )
        teacher = as_reorderer(teacher, device)
        # The links move each word within its line.
        text = Bitext(source, source, encoding=encoding, format=format)
        tokenizer, _ = tokenizers_of(text, record_of(teacher) or record_of(flags.get("init")))
        text, _, found = prepared(without_tags(tokenized(text, (tokenizer, tokenizer))))
        record = TextRecord(replace(found.source, tokenizer=tokenizer))
        if guide is not None:
            from reorder_plugin.methods.pointer.guiding import Guided  # Brings in torch.

            teacher = Guided(teacher, as_reorderer(guide, device), guide_weight)
        sample: list[object] = [*sample_orders(teacher, text, parser)]
        sample += [guide_weight] * (guide is not None)
        lesson = lesson_of(LEARNER, text, None, record, config, Aligner(), place, sample, flags)
        if not (links := lesson.work / "teacher.align").exists():
            logger.info("reordering the text with the teacher")
            orders = (each.order for each in reorder(teacher, _sentences(text), parser=parser))
            try:
                write_lines(links, (format_links([*enumerate(invert(each))]) for each in orders))
            except ReorderError:
                shutil.rmtree(lesson.work, ignore_errors=True)
                raise
        lesson = replace(lesson, train=replace(lesson.train, alignment=links))
        return cast("PointerReorderer", taught(LEARNER, lesson, output, 1, flags))


def _sentences(text: Bitext) -> Iterator[Sentence]:
    for pair in text:
        if len(pair.source) != len(pair.target):
            remedy = "Give the source sentences alone."
            raise UsageError("this file holds both sides of a bitext", remedy, text.source)
        yield pair.source
