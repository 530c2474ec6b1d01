"""`reorder distill`."""

from typing import Annotated

from typer import Argument

from reorder_plugin.cli import options


def run(
    teacher: Annotated[str, Argument(help="Any reorderer, such as an accurate pointer network.")],
    source: options.Source,
    out: options.OutputFolder,
    config: options.PointerConfig = None,
    parser: options.Parser = None,
    device: options.Device = None,
    encoding: options.Encoding = "utf-8",
) -> None:
    """Teach a small pointer network the orders of a slower reorderer."""
    from reorder_plugin.methods.pointer.distillation import distill  # Loads torch.

    distill(teacher, source, out, config=config, parser=parser, device=device, encoding=encoding)
