"""Alpino XML: one tree, several in a row or inside another element, or a folder of files."""

import codecs
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain
from pathlib import Path
from xml.parsers import expat

from reorder_plugin.core.errors import DataError
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.files.lines import File, read_blocks, read_text
from reorder_plugin.formats.constituency import Constituent, Terminal, check_size, sentence_of
from reorder_plugin.formats.text import uncommented

_MAX_TREE_CHARACTERS = 10_000_000
_START = re.compile(r"(?:<[^<>]*>\s*)*<alpino_ds[\s>]|(?:<\?xml[^<>]*>\s*)?<!DOCTYPE[^<>\[]*\[")
_PROLOGUE = re.compile(r"\ufeff|<\?xml\s[^<>]*>|<!DOCTYPE[^<>\[]*>")
_DECLARED_ENCODING = re.compile(rb"\s*<\?xml[^<>]*encoding=[\"']([\w.-]+)")
_HEAD_RELATIONS = "hd", "cmp", "rhd", "whd", "crd", "nucl"
# Older files have no `postag`, but the phrase that a verb heads tells its form.
_VERB_FORMS = {"smain": "Fin", "ssub": "Fin", "sv1": "Fin", "inf": "Inf", "ppart": "Part"}


def looks_like_alpino(opening: Sequence[str]) -> bool:
    """Also true of XML that declares entities, so that it is refused and not taken for text."""
    text = re.sub(r"<!--.{0,2000}?-->", "", " ".join(uncommented(opening, "%%", "#"))[:20_000])
    return bool(_START.match(text.lstrip()))


def declared_encoding(file: File, encoding: str) -> str:
    """What an XML file says of itself, unless the user has named an encoding."""
    if encoding == "utf-8" and file != "-" and Path(file).is_file():
        declared = _DECLARED_ENCODING.match(next(read_blocks(file), b""))
        with suppress(LookupError):
            if declared and not codecs.lookup(name := declared[1].decode()).name.startswith("utf"):
                "".encode(name)
                return name
    return encoding


def read_alpino_folder(folder: File, encoding: str = "utf-8") -> Iterator[Sentence]:
    """The XML files in and below a folder, by name, with `2.xml` before `10.xml`."""
    found = Path(folder).rglob("*.[xX][mM][lL]*")
    files = [f for f in found if re.fullmatch(r"(?i)[^.].*\.xml(\.gz|\.bz2|\.xz)?", f.name)]
    if not files:
        raise DataError("the folder has no .xml files", "Name a file of text or trees.", folder)
    for file in sorted(files, key=_natural_order):
        trees = parse_alpino(read_text(file, declared_encoding(file, encoding)), file)
        if (first := next(trees, None)) is None:
            raise DataError("the file has no <alpino_ds> tree", "Move it elsewhere.", file)
        yield first
        yield from trees


def _natural_order(file: Path) -> list[int | str]:
    parts = re.split(r"([0-9]+)", str(file))
    return [int(part) if index % 2 else part for index, part in enumerate(parts)]


def parse_alpino(blocks: Iterable[str], file: File, *_: object) -> Iterator[Sentence]:
    # The file is read inside an element of ours. That lets documents follow each other, and makes
    # a document type illegal, so no entity can be declared, fetched or expanded.
    reader = _AlpinoReader(file)
    reader.feed("<file>")
    unfinished, number, since_tree = "", 1, 0
    for block in chain(filter(None, blocks), [""]):
        text = unfinished + block
        end = max(0, text.rfind("<")) if block else len(text.rstrip())  # No tag is cut in two.
        text, unfinished = text[:end], text[end:]
        text = _PROLOGUE.sub(lambda found: "\n" * found[0].count("\n"), text)
        if declared := re.search("<!ENTITY|<!DOCTYPE", text):
            cause = "XML document types and entities are not read"
            number += text.count("\n", 0, declared.start())
            raise DataError(cause, "Remove the DOCTYPE, and write the entities out.", file, number)
        sentences, number = reader.feed(text), number + text.count("\n")
        if (since_tree := 0 if sentences else since_tree + len(block)) > _MAX_TREE_CHARACTERS:
            cause = f"no tree ends within {_MAX_TREE_CHARACTERS:,} characters"
            raise DataError(cause, "Check that this is Alpino XML.", file, number)
        yield from sentences
    yield from reader.feed("</file>", is_last=True)


class _AlpinoReader:
    def __init__(self, file: File) -> None:
        self._file = file
        self._parser = expat.ParserCreate()
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._sentences: list[Sentence] = []
        self._open: list[tuple[dict[str, str], list[Constituent]]] = []
        self._words: list[Terminal] = []
        self._unattached: list[Terminal] = []

    def feed(self, text: str, is_last: bool = False) -> list[Sentence]:
        try:
            self._parser.Parse(text, is_last)
        except expat.ExpatError as error:
            cause = f"this is not well-formed XML: {expat.ErrorString(error.code)}"
            remedy = "Correct it, and check that the file is complete."
            raise DataError(cause, remedy, self._file, error.lineno) from error
        finished, self._sentences = self._sentences, []
        return finished

    def _error(self, cause: str, remedy: str) -> DataError:
        return DataError(cause, remedy, self._file, self._parser.CurrentLineNumber)

    def _start(self, _name: str, attributes: dict[str, str]) -> None:
        self._open.append((attributes, []))
        line = self._parser.CurrentLineNumber
        check_size(len(self._open), len(self._words), "Check its nesting.", self._file, line)

    def _end(self, name: str) -> None:
        attributes, children = self._open.pop()
        if name == "alpino_ds":
            if len({word.position for word in self._words}) < len(self._words):
                raise self._error("two words have the same 'begin'", "Number the words from 0.")
            self._sentences.append(sentence_of(_in_parts(self._words), self._unattached))
            self._words, self._unattached = [], []
        elif name == "node" and ("word" in attributes or children):  # Else it is only an index.
            word = self._join(attributes, children) if children else self._word(attributes)
            relation = attributes.get("rel", "--")
            if not children and (
                word.tag in ("LET()", "punct") or attributes.get("pos") == "punct"
            ):
                relation = "punct"
            self._open[-1][1].append(Constituent(attributes.get("cat", ""), relation, word))

    def _word(self, attributes: dict[str, str]) -> Terminal:
        begin = attributes.get("begin", "")
        if not (begin.isdecimal() and len(begin) < 10 and attributes["word"].strip()):
            raise self._error("the word is blank, or has no 'begin'", "Give it both.")
        tag = attributes.get("postag") or attributes.get("pos") or attributes.get("pt") or "_"
        lemma = attributes.get("lemma") or attributes.get("root") or "_"
        tag, lemma = ("_".join(text.split()) or "_" for text in (tag, lemma))
        self._words.append(Terminal(attributes["word"], tag, int(begin), lemma))
        return self._words[-1]

    def _join(self, attributes: dict[str, str], children: list[Constituent]) -> Terminal:
        head = min(children, key=_claim_to_head)
        if head.function == "hd" and (form := _VERB_FORMS.get(attributes.get("cat", ""))):
            head.word.features = f"VerbForm={form}"
        for child in children:
            if child is not head:
                child.word.head, child.word.label = head.word, child.function
                if child.function == "punct" and attributes.get("cat") == "top":
                    self._unattached.append(child.word)
        return head.word


def _claim_to_head(child: Constituent) -> tuple[bool, bool, int]:
    return child.function not in _HEAD_RELATIONS, child.function == "punct", child.word.position


def _in_parts(words: list[Terminal]) -> list[Terminal]:
    """Give each part of a form with spaces its own node, as it has its own index in text."""
    parts = []
    for word in words:
        word.form, *rest = word.form.split()
        parts += [
            word,
            *(Terminal(form, word.tag, word.position, head=word, label="mwp") for form in rest),
        ]
    return parts
