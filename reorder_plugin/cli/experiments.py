"""`reorder demo`, `data` and `compare`."""

import os
from typing import Annotated, Any

from typer import Argument, Option, Typer

from reorder_plugin.cli import options
from reorder_plugin.cli.options import OutputFolder
from reorder_plugin.core.errors import UsageError
from reorder_plugin.corpora.catalogue import CORPORA, SERVER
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


@data_app.command()
def get(
    name: Annotated[str, Argument(help=" or ".join(CORPORA))],
    out: OutputFolder,
    server: Annotated[str, Option(metavar="URL", help="A mirror to download from.")] = SERVER,
) -> None:
    """Download a tokenised corpus at a pinned commit, and check its hashes."""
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
    parser: options.Parser = None,
    align_after: options.AlignAfter = None,
    encoding: options.Encoding = "utf-8",
    fields: options.Fields = None,
    tokenize: options.TokenizeSides = None,
) -> None:
    """Compare reorderers fairly. Run the same command again to resume, or after adding one."""
    from reorder_plugin.comparing.experiment import compare  # Loads NumPy and matplotlib.
    from reorder_plugin.comparing.from_files import compare_files, verdicts

    def split(source: str | None, target: str | None, flag: str) -> Bitext | None:
        if source is None and target is not None:
            raise UsageError(f"--{flag}tgt has no source side", f"Add --{flag}src.")
        return None if source is None else Bitext(source, target, None, encoding, fields, tokenize)

    dev, test = split(dev_source, dev_target, "dev-"), split(test_source, test_target, "test-")
    if train := split(source, target, ""):
        flags: dict[str, Any] = {"parser": parser, "align_after": align_after, "jobs": jobs}
        result = compare_files(given or [], train, out, dev=dev, test=test, **flags)
        write_lines("-", [str(result), "", *verdicts(result)])
    elif not given or len(given) > 1 or any([dev, test, parser, align_after, fields, tokenize]):
        raise UsageError("give one CONFIG, with no flags for data", "Or add --src and --tgt.")
    elif os.path.isdir(given[0]):
        raise UsageError("this is no config", "To try a model, add --src and --tgt.", given[0])
    else:
        write_lines("-", [str(compare(given[0], out, jobs=jobs))])
