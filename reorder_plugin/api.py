"""`reorder` and `reorder_file`, which take a reorderer's name or path as well as the object."""

import os
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path

from reorder_plugin.applying import pipeline
from reorder_plugin.applying.files import Input, run_on_file
from reorder_plugin.applying.pipeline import Details
from reorder_plugin.applying.task import Task
from reorder_plugin.core.errors import UsageError
from reorder_plugin.core.reorderer import Reorderer, Reordering
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.core.settings import suggestion
from reorder_plugin.files.lines import File
from reorder_plugin.formats.reorderings import OUTPUTS
from reorder_plugin.methods.table import as_reorderer, is_named, training_text_of


def reorder(
    reorderer: Reorderer | File,
    sentences: Iterable[Sentence | str],
    *,
    parser: str | None = None,
    explain: bool = False,
    lattices: bool = False,
    nbest: int | None = None,
    strict: bool = False,
    keep_together: bool | None = None,
    tokenize: str | None = None,
) -> Iterator[Reordering]:
    """One reordering for each sentence or line of tokens, in the same sequence.

    If the reorderer needs trees, `parser` parses the sentences that have none. `explain`,
    `lattices` and `nbest` fill the optional fields of each `Reordering`. A sentence of more than
    `MAX_TOKENS` tokens keeps its order or, if `strict`, is an error. Unless `keep_together` is
    False, or the model is older than that setting, no word leaves its sentence, brackets, quotes
    or tags. Raw lines are tokenised as a model records, or as `tokenize` says.
    """
    return pipeline.reorder(
        as_reorderer(reorderer),
        sentences,
        parser=parser,
        explain=explain,
        lattices=lattices,
        nbest=nbest,
        strict=strict,
        keep_together=keep_together,
        tokenize=tokenize,
    )


def reorder_file(
    reorderer: Reorderer | File,
    source: File,
    out: File,
    *,
    output: str = "text",
    parser: str | None = None,
    device: str | None = None,
    encoding: str = "utf-8",
    tokenize: str | None = None,
    bitext: bool = False,
    strict: bool = False,
    explain: bool = False,
    nbest: int | None = None,
    jobs: int | None = None,
    ray: str | None = None,
    keep_together: bool | None = None,
    fields: str | None = None,
    format: str | None = None,
) -> None:
    """Do what `reorder apply` does, with a keyword for each of its flags."""
    if output not in OUTPUTS:
        raise UsageError(f"unknown output format '{output}'", suggestion(output, OUTPUTS))
    if nbest is not None and output != "jsonl":
        raise UsageError("only JSON lines can hold several orders", "Add --output jsonl.")
    if jobs is not None and jobs < 1:
        raise UsageError(f"cannot run {jobs} jobs", "Ask for 1 or more.")
    details = Details(explain, output == "plf", nbest, output == "conllu", keep_together)
    if ray is not None and isinstance(reorderer, str | os.PathLike) and not is_named(reorderer):
        reorderer = Path(reorderer).absolute()  # A worker does not run in the user's folder.
    create = partial(as_reorderer, reorderer, device)
    task = Task(create, output, details, parser, device)
    given = Input(source, encoding, fields, bitext, tokenize, format)
    record = training_text_of(reorderer)
    run_on_file(task, given, out, record=record, strict=strict, jobs=jobs, ray=ray)
