"""`reorder align`, `oracle` and `score`: links, the order that they imply, and scores by them."""

import json
from dataclasses import asdict
from typing import Annotated

from typer import Argument, Option

from reorder_plugin.aligning.metrics import score
from reorder_plugin.aligning.oracle import oracle
from reorder_plugin.cli.options import (
    TARGET_HELP,
    AlignAfter,
    Alignment,
    Encoding,
    Fields,
    Joined,
    OutputFile,
    Parser,
    Rounds,
    Source,
    Strict,
    Tokenize,
    TokenizeSides,
)
from reorder_plugin.files.atomic import write_lines
from reorder_plugin.formats.bitext import Bitext
from reorder_plugin.formats.pharaoh import format_links
from reorder_plugin.formats.reorderings import write_reorderings
from reorder_plugin.methods.realigning import align


def align_command(
    source: Annotated[str, Argument(metavar="SRC", help="Source sentences: text or trees.")],
    target: Annotated[str | None, Argument(metavar="[TGT]", help=TARGET_HELP)] = None,
    out: OutputFile = "-",
    symmetrize: Annotated[
        str, Option(metavar="intersect|grow-diag-final-and", help="How to merge the directions.")
    ] = "grow-diag-final-and",
    encoding: Encoding = "utf-8",
    strict: Strict = False,
    aligner: Annotated[str, Option(metavar="hmm|eflomal", help="The model to align with.")] = "hmm",
    align_after: AlignAfter = None,
    rounds: Rounds = None,
    parser: Parser = None,
    fields: Fields = None,
    tokenize: TokenizeSides = None,
) -> None:
    """Align the words of a bitext."""
    links = align(
        Bitext(source, target, None, encoding, fields, tokenize),
        symmetrize,
        strict=strict,
        aligner=aligner,
        align_after=align_after,
        rounds=1 if rounds is None else rounds,
        parser=parser,
    )
    write_lines(out, map(format_links, links))


def oracle_command(
    source: Source,
    alignment: Alignment,
    out: OutputFile = "-",
    output: Annotated[str, Option(metavar="text|order", help="What to write.")] = "text",
    encoding: Encoding = "utf-8",
    bitext: Joined = False,
    fields: Fields = None,
    tokenize: Tokenize = None,
    strict: Strict = False,
) -> None:
    """Put sentences in the order that their links imply."""
    reorderings = oracle(
        source, alignment, encoding, bitext=bitext, strict=strict, fields=fields, tokenize=tokenize
    )
    write_reorderings(out, reorderings, output)


def score_command(
    order: Annotated[str, Option(metavar="FILE", help="As --output order writes it.")],
    alignment: Alignment,
    as_json: Annotated[bool, Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Score orders against the links of the original sentences."""
    result = score(order, alignment)
    print(json.dumps(asdict(result)) if as_json else result, flush=True)
