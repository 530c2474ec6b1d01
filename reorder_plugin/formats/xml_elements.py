"""XML as a stream of elements, for the formats that are made of it."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from xml.etree.ElementTree import Element, ParseError, XMLPullParser
from xml.parsers.expat import ErrorString

from reorder_plugin.core.errors import DataError
from reorder_plugin.files.lines import MAX_LINE_CHARACTERS, File

_PROLOGUE = r"(?:<\?[^<>]*>\s*|<!DOCTYPE[^<>]*>\s*|<!--(?:(?!-->).)*-->\s*)*"


def xml_root(opening: Sequence[str]) -> str:
    """The name of the first element, in lower case, if the lines start with one."""
    found = re.match(_PROLOGUE + r"<([A-Za-z][\w:.-]*)[\s>]", " ".join(opening).lstrip() + " ")
    return found[1].lower() if found else ""


def has_root(*names: str) -> Callable[[Sequence[str]], bool]:
    return lambda opening: xml_root(opening) in names


def elements_of(lines: Iterable[str], file: File, *names: str) -> Iterator[Element]:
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
                elif name_of(path.pop()) in names and path:
                    path[-1].remove(element)
                    pending = 0
                    yield element
        parser.close()
    except ParseError as error:
        cause = f"the XML is not well-formed ({ErrorString(error.code)})"
        raise DataError(cause, "Correct it, or copy it again.", file, error.position[0]) from None


def name_of(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def text_of(element: Element) -> str:
    return " ".join("".join(element.itertext()).split())
