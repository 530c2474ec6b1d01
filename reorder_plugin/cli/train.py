"""`reorder train`."""

from typing import Annotated

import typer

from reorder_plugin.cli import options, train_swap_rules, train_tree_rules
from reorder_plugin.cli.splits import dev_split
from reorder_plugin.formats.bitext import Bitext

app = typer.Typer(help="Learn a reorderer from a bitext.", no_args_is_help=True)
app.command("tree-rules")(train_tree_rules.run)
app.command("swap-rules")(train_swap_rules.run)


@app.command()
def pointer(
    source: options.Source,
    out: options.OutputFolder,
    target: options.Target = None,
    alignment: options.OptionalAlignment = None,
    dev_source: options.DevSource = None,
    dev_target: options.DevTarget = None,
    dev_alignment: options.DevAlignment = None,
    config: options.PointerConfig = None,
    device: options.Device = None,
    encoding: options.Encoding = "utf-8",
    folds: Annotated[
        int | None,
        typer.Option(metavar="K", help="Train K networks, so that none orders a sentence it saw."),
    ] = None,
) -> None:
    """Train a pointer network. Run the same command again to resume."""
    from reorder_plugin.methods.pointer.training import train_pointer  # Loads torch.

    dev = dev_split(dev_source, dev_target, dev_alignment, encoding)
    train = Bitext(source, target, alignment, encoding)
    train_pointer(train, out, dev=dev, config=config, device=device, folds=folds)
