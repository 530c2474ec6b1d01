"""Teaching a pointer network the orders of another reorderer."""

import logging
import os
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from reorder_plugin.applying.pipeline import reorder
from reorder_plugin.core.errors import UsageError
from reorder_plugin.core.permutation import invert
from reorder_plugin.core.reorderer import Reorderer
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.files.atomic import write_lines
from reorder_plugin.files.lines import File
from reorder_plugin.files.model_folder import check_model_destination
from reorder_plugin.formats.bitext import Bitext
from reorder_plugin.formats.pharaoh import format_links
from reorder_plugin.methods.pointer.reorderer import PointerReorderer
from reorder_plugin.methods.pointer.saved_model import KIND
from reorder_plugin.methods.pointer.settings import read_pointer_settings
from reorder_plugin.methods.pointer.training import train_pointer
from reorder_plugin.methods.table import as_reorderer
from reorder_plugin.text.record import TextRecord, record_of
from reorder_plugin.text.training import tokenized, tokenizers_of

logger = logging.getLogger(__name__)


def distill(
    teacher: Reorderer | File,
    source: File,
    output: File,
    *,
    config: File | None = None,
    parser: str | None = None,
    device: str | None = None,
    encoding: str = "utf-8",
) -> PointerReorderer:
    """Train a pointer network to order the sentences of `source` as `teacher` does.

    They need no translations. `parser` serves a teacher that needs trees.
    """
    read_pointer_settings(config)  # Both mistakes should show before the teacher has run.
    check_model_destination(output, KIND)
    if isinstance(teacher, str | os.PathLike) and Path(teacher).resolve() == Path(output).resolve():
        raise UsageError("the student would replace its teacher", "Name another folder.", output)
    teacher = as_reorderer(teacher, device)
    text = Bitext(source, source, encoding=encoding)  # The links move each word within its line.
    tokenizer, _ = tokenizers_of(text, record_of(teacher))
    text = tokenized(text, (tokenizer, tokenizer))
    logger.info("reordering the text with the teacher")
    found = reorder(teacher, _sentences(text), parser=parser)
    with tempfile.TemporaryDirectory(prefix="reorder-distill-") as folder:
        links = Path(folder, "links")
        write_lines(links, (format_links(list(enumerate(invert(each.order)))) for each in found))
        student = train_pointer(
            replace(text, alignment=links), output, config=config, device=device
        )
    if record := record_of(student):
        TextRecord(replace(record.source, tokenizer=tokenizer)).give_to(student, output)
    return student


def _sentences(text: Bitext) -> Iterator[Sentence]:
    for pair in text:
        if len(pair.source) != len(pair.target):
            remedy = "Give the source sentences alone."
            raise UsageError("this file holds both sides of a bitext", remedy, text.source)
        yield pair.source
