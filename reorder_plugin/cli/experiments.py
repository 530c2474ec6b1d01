"""`reorder demo`, `data` and `compare`."""

from typing import Annotated

from typer import Argument, Option, Typer

from reorder_plugin.cli.options import OutputFolder
from reorder_plugin.corpora.catalogue import CORPORA, SERVER
from reorder_plugin.formats.atomic import write_lines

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
    config: Annotated[str, Argument(help="A YAML file: the corpus, reorderers and translators.")],
    out: OutputFolder,
    jobs: Annotated[
        int | None, Option(metavar="N", help="Threads of the decoder. By default, all cores.")
    ] = None,
) -> None:
    """Compare reorderers fairly. Run the same command again to resume, or after adding one."""
    from reorder_plugin.evaluation.experiment import compare  # Loads NumPy and matplotlib.

    write_lines("-", [str(compare(config, out, jobs=jobs))])
