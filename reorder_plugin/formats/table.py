"""The formats that sentences come in. A new one is one file, and one line here."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Literal, NamedTuple

from reorder_plugin.files.lines import File
from reorder_plugin.formats import alpino, brackets, conllu, json_lines, sgml, tmx, wmt_xml
from reorder_plugin.formats.fields import Wanted
from reorder_plugin.formats.xml_elements import has_root


class Format(NamedTuple):
    recognises: Callable[[Sequence[str]], bool]
    """By the first lines of a file, with the blank ones."""
    read: Callable[[Iterable[str], File, Wanted], Iterator[Any]]
    gives: Literal["rows", "conllu", "trees"] = "rows"
    """For each pair the text of each wanted side, or lines of CoNLL-U, or sentences."""


FORMATS = {  # The first that recognises a file reads it.
    "jsonl": Format(json_lines.looks_like_json_lines, json_lines.read_json_lines),
    "tmx": Format(has_root("tmx"), tmx.read_tmx),
    "wmt-xml": Format(has_root("dataset"), wmt_xml.read_wmt_xml),
    "sgml": Format(has_root(*sgml.ROOTS), sgml.read_sgml),
    "conllu": Format(conllu.looks_like_conllu, conllu.in_ten_columns, "conllu"),
    "brackets": Format(brackets.looks_like_brackets, brackets.parse_brackets, "trees"),
    "alpino": Format(alpino.looks_like_alpino, alpino.parse_alpino, "trees"),
}
