"""The SGML of WMT's earlier test sets, and of NIST's and IWSLT's.

These files are seldom well-formed: `&` and `<` stand bare. So they are read whole, by patterns.
"""

import html
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from reorder_plugin.core.errors import DataError
from reorder_plugin.files.lines import File
from reorder_plugin.formats.fields import Wanted, unclear
from reorder_plugin.formats.left_out import LeftOut

ROOTS = "srcset", "refset", "tstset", "mteval", "seg"
_PART = re.compile(
    r"<seg\b[^<>]*?(?:/>|>(?P<text>(?:(?!<seg\b).)*?)</seg\s*>)"
    r"|<(?P<ends>/)?(?P<tag>(?:src|ref|tst)set|doc|mteval)\b[^<>]*>|(?P<stray></?seg\b)",
    re.IGNORECASE | re.DOTALL,
)
_ID = re.compile(r"""\b(set|doc|ref|sys)id\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]*))""", re.I)
_ENTITY = re.compile(r"&(?:amp|lt|gt|quot|apos|#\d{1,7}|#x[0-9a-fA-F]{1,6});")
_CUT_SHORT = "The file is cut short: copy it again."


class _Document(NamedTuple):
    """One translation of a document."""

    id: tuple[str, str]
    names: tuple[str, ...]
    """Its `refid` and its `sysid`, in lower case."""
    line: int
    segments: list[str]


def read_sgml(blocks: Iterable[str], file: File, sides: Wanted) -> Iterator[list[str]]:
    """Each document once: in the named translation, or else in the first one."""
    if len(sides) > 1:
        raise DataError("WMT's SGML holds one side only", "Name the other side's file too.", file)
    (side, asked), left_out = sides[0], LeftOut(file)
    documents = [each for each in _documents("".join(blocks), file) if each.segments]
    versions: dict[object, list[_Document]] = {}
    seen = Counter[object]()  # Where files were joined, an id comes again under the same name.
    for each in documents:
        seen[each.id, each.names] += 1
        versions.setdefault((each.id, seen[each.id, each.names]), []).append(each)
    names = list(dict.fromkeys(name for each in documents for name in each.names))
    if asked and asked.lower() not in names:
        if any(len(its) > 1 for its in versions.values()):
            raise unclear(names, side, asked, "SGML with several translations", file)
        asked = None  # It was meant for the other side's file.
    for its in versions.values():
        found: _Document | None
        if asked is None:
            found = next((e for e in its if e.names == documents[0].names), its[0])
            for other in (each for each in its if each is not found):
                left_out.add("further translation(s) of a document", other.line)
        elif not (found := next((e for e in its if asked.lower() in e.names), None)):
            left_out.add(f"document(s) without '{asked}'", its[0].line)
        yield from ([each] for each in (found.segments if found else [""] * len(its[0].segments)))
    left_out.warn()


def _documents(text: str, file: File) -> list[_Document]:
    documents, line, done = [_Document(("", ""), (), 1, [])], 1, 0
    opened: dict[str, tuple[str, int]] = {}
    of_set: dict[str, str] = {}
    for part in _PART.finditer(text):
        line, done = line + text.count("\n", done, part.start()), part.start()
        if part["stray"]:
            cause = f"this <seg> is never {'opened' if '/' in part[0] else 'closed'}"
            raise DataError(cause, "Complete it, or copy the file again.", file, line)
        if not (tag := (part["tag"] or "").lower()):
            plain = _ENTITY.sub(lambda entity: html.unescape(entity[0]), part["text"] or "")
            documents[-1].segments.append(" ".join(plain.split()))
            continue
        kind = "set" if tag.endswith("set") else tag  # Some open one kind of set and close another.
        if part["ends"] or part[0].endswith("/>"):
            opened.pop(kind, None)
            if kind == "set":
                opened.pop("doc", None)
            continue
        if kind == "set" and kind in opened:
            break
        opened[kind] = tag, line
        ids = {key.lower(): "".join(value).lower() for key, *value in _ID.findall(part[0])}
        of_set = ids if kind == "set" else of_set
        ids = of_set | ids
        names = tuple(ids[key] for key in ("ref", "sys") if key in ids)
        documents.append(_Document((ids.get("set", ""), ids.get("doc", "")), names, line, []))
    for tag, start in opened.values():
        raise DataError(f"this <{tag}> is never closed", _CUT_SHORT, file, start)
    if text.rfind("<") > text.rfind(">"):
        raise DataError("the last tag does not end", _CUT_SHORT, file, text.count("\n") + 1)
    return documents
