"""Options that several commands share."""

from collections.abc import Sequence
from typing import Annotated, Any

from typer import Option

from reorder_plugin.core.sentence import MAX_TOKENS
from reorder_plugin.formats.table import FORMATS
from reorder_plugin.methods import pointer
from reorder_plugin.methods.entries import DEVICE, PARSER, Flag


def option(flag: Flag) -> Any:
    return Option(f"--{flag.name.replace('_', '-')}", metavar=flag.metavar, help=flag.help)


def config_option(presets: Sequence[str] = ()) -> Any:
    about = "A preset, or settings to change." if presets else "Settings to change."
    return Option("--config", metavar="|".join([*presets, "YAML"]), help=about)


OutputFile = Annotated[str, Option("-o", "--out", metavar="FILE", help="- is standard output.")]
OutputFolder = Annotated[str, Option("-o", "--out", metavar="DIR", help="The folder to write.")]
Source = Annotated[str, Option("--src", metavar="FILE", help="Source sentences: text or trees.")]
TARGET_HELP = "Their translations. Leave out if each line is 'source ||| target', or tab-separated."
Target = Annotated[str | None, Option("--tgt", metavar="FILE", help=TARGET_HELP)]
Alignment = Annotated[str, Option("--align", metavar="FILE", help="Pharaoh links, source first.")]
OptionalAlignment = Annotated[
    str | None, Option("--align", metavar="FILE", help="Pharaoh links. Without them, align first.")
]
AlignAfter = Annotated[
    str | None, Option(metavar="REORDERER", help="Reorder the source with this before aligning.")
]
AlignEncoder = Annotated[
    str | None,
    Option(
        metavar="NAME|default|none",
        help="A multilingual encoder that informs the aligner: a Hugging Face name, or a folder.",
    ),
]
Rounds = Annotated[
    int | None, Option(metavar="N", help="Align N times, each time after the order just learnt.")
]
DevSource = Annotated[str | None, Option("--dev-src", metavar="FILE", help="As --src, for dev.")]
DevTarget = Annotated[str | None, Option("--dev-tgt", metavar="FILE", help="As --tgt, for dev.")]
DevAlignment = Annotated[
    str | None, Option("--dev-align", metavar="FILE", help="As --align, for dev.")
]
Config = Annotated[str | None, config_option()]
PointerConfig = Annotated[str | None, config_option(pointer.LEARNER.presets)]
Encoding = Annotated[str, Option("--encoding", metavar="NAME", help="Of the input text.")]
Fields = Annotated[
    str | None,
    Option(
        "--fields",
        "--field",
        metavar="SRC[,TGT]",
        help="What to read of JSON Lines, TMX, WMT's XML or a table: names, languages or columns.",
    ),
]
Format = Annotated[
    str | None,
    Option(
        "--format",
        metavar="SRC[,TGT]",
        help=f"Of the input, if the guess from its content is wrong: {', '.join(FORMATS)}.",
    ),
]
_TOKENIZERS = "moses[:LANG], fugashi, jieba, pythainlp, sentencepiece, a language, auto or none"
Tokenize = Annotated[
    str | None,
    Option(
        "--tokenize", metavar="NAME", help=f"For raw text: {_TOKENIZERS}. A model knows its own."
    ),
]
TokenizeSides = Annotated[
    str | None,
    Option(
        "--tokenize", metavar="SRC[,TGT]", help=f"{_TOKENIZERS}. By default, auto for raw text."
    ),
]
Joined = Annotated[
    bool, Option("--bitext", help="The input has both sides on each line: read only the source.")
]
Strict = Annotated[
    bool, Option("--strict", help=f"Make a sentence of over {MAX_TOKENS} tokens an error.")
]
KeepTogether = Annotated[
    bool | None,
    Option(
        "--keep-together/--no-keep-together",
        help="Keep words in their sentence, brackets, quotes and tags. On, but for older models.",
    ),
]
Device = Annotated[str | None, option(DEVICE)]
Parser = Annotated[str | None, option(PARSER)]
