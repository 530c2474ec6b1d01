"""`reorder export` and `reorder translate`."""

from typing import Annotated

from typer import Argument, Option

from reorder_plugin.applying.files import Input
from reorder_plugin.cli import options
from reorder_plugin.files.atomic import write_lines


def export_command(
    checkpoint: Annotated[str, Argument(metavar="CHECKPOINT", help="Of a fairseq Transformer.")],
    data: Annotated[str, Option(metavar="DIR", help="The pre-ordered data it was trained on.")],
    out: options.OutputFolder,
) -> None:
    """Convert a Transformer for CTranslate2, with its reorderer, tokenisers and subwords."""
    from reorder_plugin.fairseq_ext.exporting import export_transformer

    export_transformer(checkpoint, data, out)


def translate_command(
    folder: Annotated[str, Argument(metavar="DIR", help="What 'reorder export' wrote.")],
    source: Annotated[str, Argument(metavar="[INPUT]", help="Text or trees.")] = "-",
    out: options.OutputFile = "-",
    beam: Annotated[int, Option(min=1, metavar="N", help="Hypotheses kept.")] = 5,
    device: options.Device = None,
    parser: options.Parser = None,
    encoding: options.Encoding = "utf-8",
    bitext: options.Joined = False,
    fields: options.Fields = None,
    format: options.Format = None,
    tokenize: options.Tokenize = None,
    detokenize: Annotated[
        bool, Option(help="Write running text, if the model was trained on raw targets.")
    ] = True,
) -> None:
    """Translate raw lines with an exported Transformer. It needs no fairseq."""
    from reorder_plugin.systems.exported import ExportedTransformer

    model = ExportedTransformer(folder, device=device, parser=parser)
    given = Input(source, encoding, fields, bitext or None, tokenize, format)
    sentences = given.sentences(model.text_record)
    write_lines(out, model.translate(sentences, beam=beam, detokenize=detokenize))
