"""`reorder phrasal`. The commands import the library late, because it loads NumPy."""

import os
from typing import Annotated

import typer
from typer import Argument, Option

from reorder_plugin.applying.files import Input
from reorder_plugin.cli import options
from reorder_plugin.formats.bitext import Bitext

app = typer.Typer(help="A phrase-based or hierarchical translation system.", no_args_is_help=True)

System = Annotated[str, Argument(metavar="DIR", help="A trained system.")]
DevSource = Annotated[str, Option("--dev-src", metavar="FILE", help="Sentences to tune on.")]
DevTarget = Annotated[str | None, Option("--dev-tgt", metavar="FILE", help=options.TARGET_HELP)]
DistortionLimit = Annotated[
    int | None, Option(metavar="N", help="The longest jump, up to 63. 0 is monotone.")
]
Seed = Annotated[int | None, Option(metavar="N", help="Of the tuning.")]
Threads = Annotated[int, Option("--jobs", min=1, max=1024, metavar="N", help="Decoding threads.")]


@app.command()
def train(
    source: options.Source,
    dev_source: DevSource,
    out: options.OutputFolder,
    target: options.Target = None,
    alignment: options.OptionalAlignment = None,
    dev_target: DevTarget = None,
    reorderer: Annotated[
        str | None, Option("--reorderer", metavar="REORDERER", help="Reorder every source first.")
    ] = None,
    parser: options.Parser = None,
    keep_together: options.KeepTogether = None,
    aligner: Annotated[
        str | None, Option(metavar="hmm|eflomal", help="What makes the links, without --align.")
    ] = None,
    align_encoder: options.AlignEncoder = None,
    permute_links: Annotated[
        bool, Option("--permute-links", help="Align before the reordering, and not after it.")
    ] = False,
    hierarchical: Annotated[
        bool, Option("--hierarchical", help="Learn rules with gaps, and decode with a chart.")
    ] = False,
    distortion_limit: DistortionLimit = None,
    lattice: Annotated[
        str | None, Option(metavar="none|so|spto", help="Translate lattices, with this scoring.")
    ] = None,
    orders: Annotated[
        int | None, Option(metavar="N", help="Translate the reorderer's N best orders at once.")
    ] = None,
    language_model: Annotated[
        str | None, Option("--lm", metavar="ARPA", help="Use this language model.")
    ] = None,
    config: options.Config = None,
    seed: Seed = None,
    jobs: Threads = 1,
    encoding: options.Encoding = "utf-8",
    fields: options.Fields = None,
    format: options.Format = None,
    tokenize: options.TokenizeSides = None,
) -> None:
    """Build the tables and the language model, and tune their weights."""
    from reorder_plugin.systems.training import train_phrasal

    train_phrasal(
        Bitext(source, target, alignment, encoding, fields, tokenize, format=format),
        Bitext(dev_source, dev_target, None, encoding, fields, tokenize, format=format),
        out,
        reorderer=reorderer,
        parser=parser,
        config=config,
        distortion_limit=distortion_limit,
        lattice=lattice,
        orders=orders,
        seed=seed,
        language_model=language_model,
        jobs=jobs,
        keep_together=keep_together,
        aligner=aligner,
        align_encoder=align_encoder,
        permute_links=permute_links or None,
        hierarchical=hierarchical or None,
    )


@app.command()
def translate(
    system: System,
    source: Annotated[str, Argument(metavar="[INPUT]", help="Text or trees.")] = "-",
    out: options.OutputFile = "-",
    distortion_limit: DistortionLimit = None,
    beam: Annotated[
        int | None, Option(metavar="N", help="Hypotheses kept in a stack or span.")
    ] = None,
    pop_limit: Annotated[int | None, Option(metavar="N", help="Those scored for it.")] = None,
    nbest: Annotated[
        int | None, Option(min=1, metavar="N", help="List N translations, in Moses's format.")
    ] = None,
    plf: Annotated[bool, Option("--plf", help="The input is one lattice a line.")] = False,
    parser: options.Parser = None,
    jobs: Threads = 1,
    encoding: options.Encoding = "utf-8",
    bitext: options.Joined = False,
    fields: options.Fields = None,
    format: options.Format = None,
    tokenize: options.Tokenize = None,
    detokenize: Annotated[
        bool, Option(help="Write running text, if the system was trained on raw targets.")
    ] = True,
) -> None:
    """Translate sentences, after the system's own reorderer."""
    # NumPy's idle threads would otherwise spin for a tenth of a second as it loads.
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "4")
    from reorder_plugin.systems.translation import load_phrasal, translate_file

    loaded = load_phrasal(system, parser=parser).with_search(
        distortion_limit=distortion_limit, beam=beam, pop_limit=pop_limit
    )
    given = Input(source, encoding, fields, bitext or None, tokenize, format)
    translate_file(loaded, given, out, nbest=nbest, plf=plf, jobs=jobs, detokenize=detokenize)


@app.command()
def combine(
    systems: Annotated[list[str], Argument(metavar="DIR...", help="Two or more trained systems.")],
    dev_source: DevSource,
    out: options.OutputFolder,
    dev_target: DevTarget = None,
    method: Annotated[
        str, Option(metavar="multi-input|consensus", help="How to choose a translation.")
    ] = "multi-input",
    parser: options.Parser = None,
    seed: Seed = None,
    jobs: Threads = 1,
    encoding: options.Encoding = "utf-8",
    fields: options.Fields = None,
    format: options.Format = None,
) -> None:
    """Make one system of several with different reorderers."""
    from reorder_plugin.systems.combination import combine_phrasal

    dev = Bitext(dev_source, dev_target, None, encoding, fields, format=format)
    combine_phrasal(systems, dev, out, method=method, parser=parser, seed=seed, jobs=jobs)


@app.command()
def export(
    system: System,
    out: options.OutputFolder,
    only_for: Annotated[
        str | None, Option(metavar="FILE", help="Keep just the phrases that this input needs.")
    ] = None,
    parser: options.Parser = None,
    encoding: options.Encoding = "utf-8",
) -> None:
    """Write the tables, the language model and the weights for Moses."""
    from reorder_plugin.systems.export import export_moses
    from reorder_plugin.systems.system import PhrasalSystem

    loaded, sentences = PhrasalSystem.load(system, parser=parser), None
    if only_for is not None:
        sentences = Input(only_for, encoding, joined=None).sentences(loaded.training_text)
    export_moses(loaded, out, only_for=sentences)
