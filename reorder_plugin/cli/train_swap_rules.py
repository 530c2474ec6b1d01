"""`reorder train swap-rules`."""

from reorder_plugin.cli import options
from reorder_plugin.cli.splits import dev_split
from reorder_plugin.formats.bitext import Bitext


def run(
    source: options.Source,
    out: options.OutputFolder,
    target: options.Target = None,
    alignment: options.OptionalAlignment = None,
    dev_source: options.DevSource = None,
    dev_target: options.DevTarget = None,
    dev_alignment: options.DevAlignment = None,
    config: options.Config = None,
    parser: options.Parser = None,
    encoding: options.Encoding = "utf-8",
) -> None:
    """Learn weighted swaps of neighbouring word sequences (Elming 2008)."""
    from reorder_plugin.methods.swap_rules.training import train_swap_rules  # Loads numpy.

    dev = dev_split(dev_source, dev_target, dev_alignment, encoding)
    train = Bitext(source, target, alignment, encoding)
    train_swap_rules(train, out, dev=dev, config=config, parser=parser)
