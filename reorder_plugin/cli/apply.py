"""`reorder apply`."""

import gc
from typing import Annotated

from typer import Argument, Option

from reorder_plugin.api import reorder_file
from reorder_plugin.cli import options
from reorder_plugin.cli.options import (
    Device,
    Encoding,
    Joined,
    KeepTogether,
    OutputFile,
    Parser,
    Strict,
)
from reorder_plugin.formats.reorderings import OUTPUTS
from reorder_plugin.methods.pointer.ready_made import READY_MADE
from reorder_plugin.methods.table import BUILT_IN

_REORDERER_HELP = (
    "A model folder, a rule file, a reorderer that another package has installed,"
    f" or one of: {', '.join([*READY_MADE, *BUILT_IN])}."
)


def apply_command(
    reorderer: Annotated[str, Argument(help=_REORDERER_HELP)],
    source: Annotated[str, Argument(metavar="[INPUT]", help="Text or trees.")] = "-",
    out: OutputFile = "-",
    output: Annotated[str, Option(metavar="|".join(OUTPUTS), help="What to write.")] = "text",
    parser: Parser = None,
    device: Device = None,
    encoding: Encoding = "utf-8",
    fields: options.Fields = None,
    format: options.Format = None,
    tokenize: options.Tokenize = None,
    bitext: Joined = False,
    strict: Strict = False,
    keep_together: KeepTogether = None,
    explain: Annotated[
        bool, Option("--explain", help="Print to standard error which rule moved which words.")
    ] = False,
    nbest: Annotated[
        int | None, Option(metavar="N", help="List the N best orders, with --output jsonl.")
    ] = None,
    jobs: Annotated[
        int | None, Option(metavar="N", help="Worker processes. By default 1; with --ray, all.")
    ] = None,
    ray: Annotated[
        str | None, Option(metavar="ADDRESS|local", help="Run on a Ray cluster.")
    ] = None,
) -> None:
    """Reorder sentences."""
    gc.set_threshold(100_000)  # Sentences hold no cycles; seeking them took a sixth of the time.
    reorder_file(
        reorderer,
        source,
        out,
        output=output,
        parser=parser,
        device=device,
        encoding=encoding,
        tokenize=tokenize,
        bitext=bitext,
        strict=strict,
        explain=explain,
        nbest=nbest,
        jobs=jobs,
        ray=ray,
        fields=fields,
        format=format,
        keep_together=keep_together,
    )
