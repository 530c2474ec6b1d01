"""`reorder align`, `oracle` and `score`: links, the order that they imply, and scores by them."""

import gc
import json
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from reorder_plugin.aligning.aligner import NO_ENCODER
from reorder_plugin.aligning.metrics import score
from reorder_plugin.aligning.oracle import oracle
from reorder_plugin.cli import options
from reorder_plugin.files.atomic import write_lines
from reorder_plugin.files.locks import locked
from reorder_plugin.formats.bitext import Bitext
from reorder_plugin.formats.pharaoh import format_links
from reorder_plugin.formats.reorderings import write_reorderings
from reorder_plugin.methods.realigning import align


def align_command(
    source: Annotated[str, Argument(metavar="SRC", help="Source sentences: text or trees.")],
    target: Annotated[str | None, Argument(metavar="[TGT]", help=options.TARGET_HELP)] = None,
    out: options.OutputFile = "-",
    symmetrize: Annotated[
        str, Option(metavar="intersect|grow-diag-final-and", help="How to merge the directions.")
    ] = "grow-diag-final-and",
    encoding: options.Encoding = "utf-8",
    strict: options.Strict = False,
    aligner: Annotated[str, Option(metavar="hmm|eflomal", help="The model to align with.")] = "hmm",
    align_encoder: options.AlignEncoder = None,
    align_after: options.AlignAfter = None,
    rounds: options.Rounds = None,
    parser: options.Parser = None,
    fields: options.Fields = None,
    format: options.Format = None,
    tokenize: options.TokenizeSides = None,
    save: Annotated[str | None, Option(metavar="DIR", help="Keep the HMM's model here.")] = None,
    model: Annotated[str | None, Option(metavar="DIR", help="Align with what --save kept.")] = None,
    jobs: Annotated[int | None, Option(metavar="N", help="Threads. By default, all cores.")] = None,
    device: Annotated[
        str | None,
        Option(
            "--device",
            metavar="DEVICE",
            help="For the encoder. By default CUDA, where there is one.",
        ),
    ] = None,
) -> None:
    """Align the words of a bitext."""
    gc.set_threshold(100_000)  # Words and links hold no cycles, and only one core can seek them.
    with _cache_beside(out, align_encoder) as cache:
        links = align(
            Bitext(source, target, None, encoding, fields, tokenize, format=format),
            symmetrize,
            strict=strict,
            aligner=aligner,
            align_encoder=align_encoder,
            align_after=align_after,
            rounds=1 if rounds is None else rounds,
            parser=parser,
            save=save,
            model=model,
            jobs=jobs,
            device=device,
            cache=cache,
        )
        write_lines(out, map(format_links, links))


@contextmanager
def _cache_beside(out: str, encoder: str | None) -> Iterator[Path | None]:
    """What an encoder has read stays beside the output, until that is complete."""
    if (
        encoder in (None, NO_ENCODER)
        or out == "-"
        or (Path(out).exists() and not Path(out).is_file())
    ):
        yield None
        return
    with locked(out):
        yield (cache := Path(f"{out}.encoder-states"))
        shutil.rmtree(cache, ignore_errors=True)


def oracle_command(
    source: options.Source,
    alignment: options.Alignment,
    out: options.OutputFile = "-",
    output: Annotated[str, Option(metavar="text|order", help="What to write.")] = "text",
    encoding: options.Encoding = "utf-8",
    bitext: options.Joined = False,
    fields: options.Fields = None,
    format: options.Format = None,
    tokenize: options.Tokenize = None,
    strict: options.Strict = False,
) -> None:
    """Put sentences in the order that their links imply."""
    reorderings = oracle(
        source,
        alignment,
        encoding,
        bitext=bitext,
        strict=strict,
        fields=fields,
        format=format,
        tokenize=tokenize,
    )
    write_reorderings(out, reorderings, output)


def score_command(
    order: Annotated[str, Option(metavar="FILE", help="As --output order writes it.")],
    alignment: options.Alignment,
    as_json: Annotated[bool, Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Score orders against the links of the original sentences."""
    result = score(order, alignment)
    print(json.dumps(asdict(result)) if as_json else result, flush=True)
