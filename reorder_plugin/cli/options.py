"""Options that several commands share."""

from typing import Annotated

from typer import Option

from reorder_plugin.core.sentence import MAX_TOKENS

OutputFile = Annotated[str, Option("-o", "--out", metavar="FILE", help="- is standard output.")]
OutputFolder = Annotated[str, Option("-o", "--out", metavar="DIR", help="The folder to write.")]
Source = Annotated[str, Option("--src", metavar="FILE", help="Source sentences: text or trees.")]
TARGET_HELP = "Their translations. Leave out if each line is 'source ||| target', or tab-separated."
Target = Annotated[str | None, Option("--tgt", metavar="FILE", help=TARGET_HELP)]
Alignment = Annotated[str, Option("--align", metavar="FILE", help="Pharaoh links, source first.")]
OptionalAlignment = Annotated[
    str | None, Option("--align", metavar="FILE", help="Pharaoh links. Without them, align first.")
]
DevSource = Annotated[str | None, Option("--dev-src", metavar="FILE", help="As --src, for dev.")]
DevTarget = Annotated[str | None, Option("--dev-tgt", metavar="FILE", help="As --tgt, for dev.")]
DevAlignment = Annotated[
    str | None, Option("--dev-align", metavar="FILE", help="As --align, for dev.")
]
Config = Annotated[str | None, Option("--config", metavar="YAML", help="Settings to change.")]
PointerConfig = Annotated[
    str | None,
    Option("--config", metavar="fast|accurate|YAML", help="A preset, or settings to change."),
]
Encoding = Annotated[str, Option("--encoding", metavar="NAME", help="Of the input text.")]
Joined = Annotated[
    bool, Option("--bitext", help="The input has both sides on each line: read only the source.")
]
Strict = Annotated[
    bool, Option("--strict", help=f"Make a sentence of over {MAX_TOKENS} tokens an error.")
]
Device = Annotated[
    str | None,
    Option(
        "--device",
        metavar="DEVICE",
        help="By default CUDA, where there is one. A trained int8 model defaults to the CPU.",
    ),
]
Parser = Annotated[
    str | None,
    Option("--parser", metavar="spacy:NAME|stanza:LANG", help="Parse text, if trees are needed."),
]
