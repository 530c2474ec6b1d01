"""The formats that sentences come in. A new one is one file, and one line here."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any, Literal, NamedTuple

from reorder_plugin.core.errors import UsageError
from reorder_plugin.files.lines import File
from reorder_plugin.formats import alpino, brackets, columns, conllu, json_lines, sgml, tmx, wmt_xml
from reorder_plugin.formats.fields import TARGET, Wanted
from reorder_plugin.formats.xml_elements import has_root

TEXT, TABLE, CONLLU, _GUESS = "text", "table", "conllu", "auto"


class Format(NamedTuple):
    read: Callable[[Iterable[str], File, Wanted], Iterator[Any]]
    recognises: Callable[[Sequence[str]], bool] | None = None
    """By the first lines of a file, with the blank ones."""
    gives: Literal["rows", "text", "conllu", "trees"] = "rows"
    """For each pair the text of each wanted side, or lines of text or CoNLL-U, or sentences."""
    in_blocks: bool = False
    """Whether `read` takes blocks of text, not lines: markup may be one line of any length."""

    @property
    def holds_trees(self) -> bool:
        return self.gives in ("conllu", "trees")


FORMATS = {  # The first that recognises a file reads it. Any other file is a table or text.
    TEXT: Format(lambda lines, *_: iter(lines), gives="text"),
    TABLE: Format(columns.read_table),
    "tsv": Format(partial(columns.read_table, separators="\t")),
    "csv": Format(partial(columns.read_table, separators=",;")),
    "tabs": Format(partial(columns.read_table, separators="\t", literal=True)),
    "bars": Format(partial(columns.read_table, separators=[columns.BARS], literal=True)),
    "jsonl": Format(json_lines.read_json_lines, json_lines.looks_like_json_lines),
    "tmx": Format(tmx.read_tmx, has_root("tmx"), in_blocks=True),
    "wmt-xml": Format(wmt_xml.read_wmt_xml, has_root("dataset"), in_blocks=True),
    "sgml": Format(sgml.read_sgml, has_root(*sgml.ROOTS), in_blocks=True),
    CONLLU: Format(conllu.in_ten_columns, conllu.looks_like_conllu, "conllu"),
    "brackets": Format(brackets.parse_brackets, brackets.looks_like_brackets, "trees"),
    "alpino": Format(alpino.parse_alpino, alpino.looks_like_alpino, "trees", in_blocks=True),
}


def named_format(given: str | None, side: int) -> str | None:
    """From `--format SRC[,TGT]`. One name is for both sides, but one of trees for the source."""
    names = [name.strip().lower() or _GUESS for name in (given or "").split(",")]
    if len(names) > 2 or not {*names} <= {*FORMATS, _GUESS}:
        remedy = f"Use {', '.join(FORMATS)} or {_GUESS}, or two of them as SOURCE,TARGET."
        raise UsageError(f"unknown format '{given}'", remedy)
    name = names[-1 if side == TARGET else 0]
    if name == _GUESS or (side == TARGET and len(names) == 1 and FORMATS[name].holds_trees):
        return None
    return name
