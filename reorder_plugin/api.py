"""`reorder` and `reorder_file`, which take a reorderer's name or path as well as the object."""

import os
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path

from reorder_plugin.applying import pipeline
from reorder_plugin.applying.files import Input, run_on_file
from reorder_plugin.applying.pipeline import Details
from reorder_plugin.applying.task import Task
from reorder_plugin.core.arguments import checks_types
from reorder_plugin.core.errors import UsageError
from reorder_plugin.core.reorderer import Reorderer, Reordering
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.core.settings import suggestion
from reorder_plugin.files.lines import File
from reorder_plugin.formats.reorderings import OUTPUTS
from reorder_plugin.methods.pointer.ready_made import located
from reorder_plugin.methods.table import as_reorderer, is_named, training_text_of


@checks_types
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
    """One reordering for each sentence, in the same sequence.

    Args:
        reorderer: A name, a path or an object.
        sentences: Lines of tokens or of raw text, or `Sentence`s.
        parser: Parses the sentences that have no tree, if the reorderer needs trees.
        explain, lattices, nbest: Fill the optional fields of each `Reordering`.
        strict: A sentence of over 1,000 tokens is an error. Otherwise it keeps its order.
        keep_together: Whether words stay in their sentence, brackets, quotes and tags. By default
            they do, unless the model is older than that setting.
        tokenize: The tokeniser for raw lines. By default, the one that the model records.

    >>> print(*reorder("head-final", ["John saw Mary ."], parser="spacy:en_core_web_sm"))
    John Mary saw .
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


@checks_types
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
    """Do what `reorder apply` does, with a keyword for each of its flags.

    Args:
        reorderer, parser, explain, nbest, strict, keep_together, tokenize: As in `reorder`.
        source, out: The files to read and to write.
        output: `text`, `order`, `conllu`, `jsonl` or `plf`.
        device: As in `load_reorderer`.
        encoding, fields, format: As in `read_sentences`.
        bitext: Insist that each line holds both sides.
        jobs, ray: The number of processes, and the address of a Ray cluster.

    >>> reorder_file("model", "test.en", "orders", output="order")
    >>> score("orders", "test.align").tau > 90
    True
    """
    if output not in OUTPUTS:
        raise UsageError(f"unknown output format '{output}'", suggestion(output, OUTPUTS))
    if nbest is not None and output != "jsonl":
        raise UsageError("only JSON lines can hold several orders", "Add --output jsonl.")
    if jobs is not None and jobs < 1:
        raise UsageError(f"cannot run {jobs} jobs", "Ask for 1 or more.")
    details = Details(explain, output == "plf", nbest, output == "conllu", keep_together)
    if (
        ray is not None
        and isinstance(reorderer, str | os.PathLike)
        and not is_named(reorderer)
        and located(reorderer) is reorderer  # Each host has its own ready-made models.
    ):
        reorderer = Path(reorderer).absolute()  # A worker does not run in the user's folder.
    create = partial(as_reorderer, reorderer, device)
    task = Task(create, output, details, parser, device)
    given = Input(source, encoding, fields, bitext, tokenize, format)
    record = training_text_of(reorderer)
    run_on_file(task, given, out, record=record, strict=strict, jobs=jobs, ray=ray)
