"""Sentences in markup: TMX, WMT's XML (since 2021), and the SGML of earlier WMT, NIST and IWSLT."""

import html
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from xml.etree.ElementTree import Element, ParseError, XMLPullParser
from xml.parsers.expat import ErrorString

from reorder_plugin.core.errors import DataError
from reorder_plugin.files.lines import MAX_LINE_CHARACTERS, File
from reorder_plugin.formats.fields import SOURCE, Wanted, check_distinct, choose

SGML_ROOTS = "srcset", "refset", "tstset", "mteval", "seg"
_UNITS_TO_SURVEY = 200
_LANGUAGE = "{http://www.w3.org/XML/1998/namespace}lang"
_SGML_PART = re.compile(
    r"<seg\b[^<>]*?(?:/>|>(?P<text>(?:(?!<seg\b).)*?)</seg\s*>)|<(?:\w+set|doc)\b[^<>]*>|<seg\b",
    re.IGNORECASE | re.DOTALL,
)
_SGML_NAME = re.compile(r"""\b(?:refid|sysid)\s*=\s*["']?([^"'\s>]+)""", re.IGNORECASE)
_ENTITY = re.compile(r"&(?:amp|lt|gt|quot|apos|#\d{1,7}|#x[0-9a-fA-F]{1,6});")


def read_tmx(lines: Iterable[str], file: File, sides: Wanted) -> Iterator[list[str]]:
    """One row a translation unit. The codes inside a segment, such as `<b>`, stay in its text."""
    elements, source = _elements(lines, file, "header", "tu"), ""
    first = list(islice(elements, _UNITS_TO_SURVEY))
    if first and _name(first[0]) == "header":
        source = first.pop(0).get("srclang", "").lower()
    languages = list(dict.fromkeys(chain.from_iterable(map(_variants, first))))
    if not languages:
        return
    source = dict(sides).get(SOURCE) or source
    names: list[str] = []
    for side, asked in sides:
        among = languages
        if asked is None and source not in ("", "*all*"):
            known = source if source in languages else source.partition("-")[0]
            own = choose(languages, SOURCE, known, "TMX", file)
            among = [each for each in languages if (each == own) == (side == SOURCE)]
        names.append(choose(among, side, asked, "TMX", file))
    check_distinct(names, file)
    for variants in map(_variants, chain(first, elements)):
        yield [variants.get(name, "") for name in names]


def _variants(unit: Element) -> dict[str, str]:
    return {
        (variant.get(_LANGUAGE) or variant.get("lang", "")).lower(): _text(segment)
        for variant in unit
        for segment in variant
        if _name(segment) == "seg"
    }


def read_wmt_xml(lines: Iterable[str], file: File, sides: Wanted) -> Iterator[list[str]]:
    """One row a source segment. The target is the first reference, unless another is named."""
    documents = [_versions(document) for document in _elements(lines, file, "doc")]
    names = list(dict.fromkeys(chain.from_iterable(documents)))
    if "src" not in names:
        raise DataError("this XML has no <src> in a <doc>, as WMT's has", "Convert it.", file)
    references = [name for name in names if name.startswith("ref")]
    usual = "src", references[0] if references else "ref"
    chosen = [choose(names, side, asked or usual[side], "WMT's XML", file) for side, asked in sides]
    for versions in documents:
        for key in versions.get("src", ()):
            yield [versions.get(name, {}).get(key, "") for name in chosen]


def _versions(document: Element) -> dict[str, dict[object, str]]:
    """The segments of `src`, `ref.TRANSLATOR` and `hyp.SYSTEM`, by their ids."""
    versions: dict[str, dict[object, str]] = {}
    for version in document:
        if (kind := _name(version)) in ("src", "ref", "hyp"):
            author = kind != "src" and (version.get("translator") or version.get("system"))
            found = [each for each in version.iter() if _name(each) == "seg"]
            ids = [each.get("id") for each in found]
            keys = ids if len(set(ids)) == len(ids) else range(len(ids))
            texts = zip(keys, map(_text, found), strict=True)
            versions[f"{kind}.{author}" if author else kind] = dict(texts)
    return versions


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


def _elements(lines: Iterable[str], file: File, *names: str) -> Iterator[Element]:
    """Stream the finished elements with these names, and forget each afterwards."""
    parser: XMLPullParser[Element] = XMLPullParser(["start", "end"])
    path: list[Element] = []
    pending = 0
    try:
        for number, line in enumerate(lines, 1):
            if "<!ENTITY" in line:
                raise DataError("the XML declares entities", "Write them out.", file, number)
            if (pending := pending + len(line)) > 10 * MAX_LINE_CHARACTERS:
                raise DataError(f"no <{names[-1]}> ends", "Check the file.", file, number)
            parser.feed((line if path else line.lstrip()) + "\n" * bool(path or line.strip()))
            for event, element in parser.read_events():  # type: ignore[misc]
                assert isinstance(element, Element)
                if event == "start":
                    path.append(element)
                elif _name(path.pop()) in names and path:
                    path[-1].remove(element)
                    pending = 0
                    yield element
        parser.close()
    except ParseError as error:
        cause = f"the XML is not well-formed ({ErrorString(error.code)})"
        raise DataError(cause, "Correct it, or copy it again.", file, error.position[0]) from None


def _name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _text(element: Element) -> str:
    return " ".join("".join(element.itertext()).split())
