"""The SGML of WMT's earlier test sets, and of NIST's and IWSLT's."""

import html
import re
from collections.abc import Iterable, Iterator

from reorder_plugin.core.errors import DataError
from reorder_plugin.files.lines import File
from reorder_plugin.formats.fields import Wanted, choose

ROOTS = "srcset", "refset", "tstset", "mteval", "seg"
_SGML_PART = re.compile(
    r"<seg\b[^<>]*?(?:/>|>(?P<text>(?:(?!<seg\b).)*?)</seg\s*>)|<(?:\w+set|doc)\b[^<>]*>|<seg\b",
    re.IGNORECASE | re.DOTALL,
)
_SGML_NAME = re.compile(r"""\b(?:refid|sysid)\s*=\s*["']?([^"'\s>]+)""", re.IGNORECASE)
_ENTITY = re.compile(r"&(?:amp|lt|gt|quot|apos|#\d{1,7}|#x[0-9a-fA-F]{1,6});")


def read_sgml(lines: Iterable[str], file: File, sides: Wanted) -> Iterator[list[str]]:
    """These files are seldom well-formed: `&` and `<` stand bare. They are read whole."""
    text, name = "\n".join(lines), ""
    versions: dict[str, list[str]] = {}
    for part in _SGML_PART.finditer(text):
        if part[0].lower() == "<seg":
            line = text.count("\n", 0, part.start()) + 1
            raise DataError("this <seg> is never closed", "Add </seg>.", file, line)
        if part[0][:4].lower() == "<seg":
            plain = _ENTITY.sub(lambda entity: html.unescape(entity[0]), part["text"] or "")
            versions.setdefault(name, []).append(" ".join(plain.split()))
        elif named := _SGML_NAME.search(part[0]):
            name = named[1]
    if len(sides) > 1:
        raise DataError("WMT's SGML holds one side only", "Name the other side's file too.", file)
    side, asked = sides[0]
    if len(versions) > 1 and asked:
        name = choose(list(versions), side, asked, "SGML with several translations", file)
    else:
        name = next(iter(versions), "")
    yield from ([each] for each in versions.get(name, ()))
