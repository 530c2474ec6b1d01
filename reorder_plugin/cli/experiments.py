"""`reorder demo`, `data` and `compare`."""

import os
from typing import Annotated, Any

from typer import Argument, Option, Typer

from reorder_plugin.cli import options
from reorder_plugin.cli.options import OutputFolder
from reorder_plugin.core.errors import UsageError
from reorder_plugin.files.atomic import write_lines
from reorder_plugin.formats.bitext import Bitext

data_app = Typer(help="Public corpora.", no_args_is_help=True)


def demo_command(
    out: OutputFolder = "demo-output",
    data: Annotated[
        str | None,
        Option(metavar="DIR", help="A real corpus: train, dev and test files for two languages."),
    ] = None,
    languages: Annotated[
        str | None, Option(metavar="SRC-TGT", help="Such as en-ja, if the folder's name lacks it.")
    ] = None,
) -> None:
    """Train a reorderer and a small translation model, on synthetic sentences by default."""
    from reorder_plugin.demo import run_demo  # Loads torch.

    run_demo(out, data, languages)


@data_app.command("list")
def list_command() -> None:
    """Show each corpus with its size, its sources and its terms."""
    from reorder_plugin.corpora.catalogue import CORPORA

    lines = []
    for name, recipe in CORPORA.items():
        sizes = zip(recipe.pairs, ("train", "dev", "test"), strict=True)
        sources = dict.fromkeys(each.url for each in recipe.sources)
        lines += [f"{name}: {', '.join(f'{n:,} {split}' for n, split in sizes if n)} pairs"]
        lines += [f"    {line}" for line in (recipe.terms, *sources)]
    write_lines("-", lines)


@data_app.command()
def get(
    name: Annotated[str, Argument(help="One that 'reorder data list' shows.")],
    out: OutputFolder,
    server: Annotated[
        str | None, Option(metavar="URL", help="A mirror of single files, in place of git.")
    ] = None,
) -> None:
    """Build a tokenised corpus from its sources at pinned commits, and check its SHA-256."""
    from reorder_plugin.corpora.download import download_corpus  # Loads the HTTP stack.

    download_corpus(name, out, server=server)


def compare_command(
    out: OutputFolder,
    given: Annotated[
        list[str] | None,
        Argument(
            metavar="CONFIG | REORDERER...",
            help="A YAML file: the corpus, reorderers and translators. With --src, the reorderers.",
        ),
    ] = None,
    jobs: Annotated[
        int | None, Option(metavar="N", help="Threads of the decoder. By default, all cores.")
    ] = None,
    source: Annotated[
        str | None, Option("--src", metavar="FILE", help="Source sentences, in place of a CONFIG.")
    ] = None,
    target: options.Target = None,
    dev_source: options.DevSource = None,
    dev_target: options.DevTarget = None,
    test_source: Annotated[
        str | None, Option("--test-src", metavar="FILE", help="By default, part of --src.")
    ] = None,
    test_target: Annotated[
        str | None, Option("--test-tgt", metavar="FILE", help="As --tgt, for test.")
    ] = None,
    translator: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="Add this to the phrasal system: transformer or hierarchical."),
    ] = None,
    parser: options.Parser = None,
    align_after: options.AlignAfter = None,
    align_encoder: options.AlignEncoder = None,
    encoding: options.Encoding = "utf-8",
    fields: options.Fields = None,
    format: options.Format = None,
    tokenize: options.TokenizeSides = None,
) -> None:
    """Compare reorderers fairly. Run the same command again to resume, or after adding one."""
    from reorder_plugin.comparing.experiment import compare  # Loads NumPy and matplotlib.
    from reorder_plugin.comparing.from_files import compare_files

    def split(source: str | None, target: str | None, flag: str) -> Bitext | None:
        if source is None and target is not None:
            raise UsageError(f"--{flag}tgt has no source side", f"Add --{flag}src.")
        if source is None:
            return None
        return Bitext(source, target, None, encoding, fields, tokenize, format=format)

    dev, test = split(dev_source, dev_target, "dev-"), split(test_source, test_target, "test-")
    flags: dict[str, Any] = {"dev": dev, "test": test, "parser": parser, "align_after": align_after}
    if train := split(source, target, ""):
        chosen = translator or []
        flags |= {"translators": chosen if chosen == ["none"] else ["phrasal", *chosen]}
        result = compare_files(
            given or [], train, out, jobs=jobs, align_encoder=align_encoder, **flags
        )
    elif not given or len(given) > 1 or any([*flags.values(), fields, format, tokenize]):
        raise UsageError("give one CONFIG, with no flags for data", "Or add --src and --tgt.")
    elif os.path.isdir(given[0]):
        raise UsageError("this is no config", "To try a model, add --src and --tgt.", given[0])
    elif translator or align_encoder:
        remedy = "Write the key translators or align_encoder there."
        raise UsageError(
            "a CONFIG takes neither --translator nor --align-encoder", remedy, given[0]
        )
    else:
        result = compare(given[0], out, jobs=jobs)
    write_lines("-", [str(result)])
