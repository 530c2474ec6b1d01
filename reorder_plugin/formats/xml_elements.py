"""XML as a stream of elements, for the formats that are made of it."""

import re
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from reorder_plugin.core.errors import DataError
from reorder_plugin.files.lines import MAX_LINE_CHARACTERS, File

_ROOT = re.compile(
    r"(?:<\?[^<>]*>\s*|<!DOCTYPE[^<>]*>\s*|<!--(?:(?!-->).)*-->\s*)*<([A-Za-z][\w:.-]*)[\s>]"
)
_LINE = " line"  # No attribute of the file's can have this name.
_MAX_ELEMENT_CHARACTERS = 10 * MAX_LINE_CHARACTERS


def xml_root(opening: Sequence[str]) -> str:
    """The name of the first element, in lower case, if the lines start with one."""
    found = _ROOT.match(" ".join(opening).lstrip() + " ")
    return found[1].lower() if found else ""


def has_root(*names: str) -> Callable[[Sequence[str]], bool]:
    return lambda opening: xml_root(opening) in names


def elements_of(blocks: Iterable[str], file: File, *names: str) -> Iterator[Element]:
    """Stream the finished elements with these names. Their tags have no namespace."""
    reader, pending = _ElementReader(file, names), 0
    for block in blocks:
        finished = reader.feed(block)
        pending = 0 if finished else pending + len(block)
        if pending > _MAX_ELEMENT_CHARACTERS:
            raise reader.error(f"no <{names[-1]}> ends for too long", "Check the file.")
        yield from finished
    yield from reader.feed("", is_last=True)


def line_of(element: Element) -> int:
    return int(element.attrib[_LINE])


def parts_of(element: Element, whole: Container[str] = ()) -> Iterator[str | Element]:
    """The text inside an element, with empty elements and `whole` ones in their places."""
    waiting: list[str | Element] = [element]
    while waiting:
        part = waiting.pop()
        if isinstance(part, str) or part.tag in whole or not (part.text or len(part)):
            yield part
        else:
            for child in reversed(part):
                waiting += child.tail or "", child
            waiting.append(part.text or "")


class _ElementReader:
    """ElementTree's own parser does not say on which line an element is."""

    def __init__(self, file: File, names: Container[str]) -> None:
        self._file, self._names = file, names
        self._parser = expat.ParserCreate("utf-8")
        self._parser.buffer_text = True
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.EntityDeclHandler = self._parser.SkippedEntityHandler = self._refuse_entity
        self._builder, self._depth = TreeBuilder(), 0
        self._finished: list[Element] = []
        self._blank_lines, self._has_started = 0, False

    def feed(self, text: str, is_last: bool = False) -> list[Element]:
        if not self._has_started:  # Nothing may stand before the declaration.
            self._blank_lines += text.count("\n") - text.lstrip().count("\n")
            self._has_started = bool(text := text.lstrip())
        try:
            self._parser.Parse(text, is_last)
        except expat.ExpatError as error:
            cause = f"the XML is not well-formed ({expat.ErrorString(error.code)})"
            raise self.error(cause, "Correct it, or copy it again.") from None
        finished, self._finished = self._finished, []
        return finished

    def error(self, cause: str, remedy: str) -> DataError:
        return DataError(cause, remedy, self._file, self._line())

    def _line(self) -> int:
        return self._parser.CurrentLineNumber + self._blank_lines

    def _refuse_entity(self, name: str, *_: object) -> None:
        raise self.error(f"the XML has entities of its own, such as &{name};", "Write them out.")

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        name = name.rpartition(":")[2]
        if not self._depth and name in self._names:
            self._builder = TreeBuilder()
            self._parser.CharacterDataHandler = self._builder.data
        if self._depth or name in self._names:
            self._depth += 1
            attributes[_LINE] = str(self._line())
            self._builder.start(name, attributes)

    def _end(self, name: str) -> None:
        if self._depth:
            self._depth -= 1
            element = self._builder.end(name.rpartition(":")[2])
            if not self._depth:
                self._parser.CharacterDataHandler = None
                self._finished.append(element)
