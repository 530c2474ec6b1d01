"""Sentences from any supported file, whose format is recognised from its content."""

import os
from collections.abc import Iterable, Iterator
from itertools import chain, zip_longest
from typing import Literal, cast
from unicodedata import normalize

from reorder_plugin.core.errors import DataError, UsageError
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.files.lines import File, in_step, read_lines, warn_once
from reorder_plugin.formats import alpino, columns, conllu
from reorder_plugin.formats.fields import SOURCE, TARGET, wanted
from reorder_plugin.formats.foreign import refuse_foreign
from reorder_plugin.formats.table import FORMATS, Format
from reorder_plugin.formats.text import parse_text, peek

_LINES_TO_RECOGNISE = 1000
_CHARACTERS_TO_RECOGNISE = 10_000
_CHARACTERS_OF_COMMENTS = 1_000_000

Opened = (
    tuple[Literal["text", "conllu"], Iterator[str]] | tuple[Literal["trees"], Iterator[Sentence]]
)


def read_sentences(
    file: File, encoding: str = "utf-8", *, fields: str | None = None
) -> Iterator[Sentence]:
    """Stream tokenised text, one sentence a line, or trees.

    Of a file with several fields, such as TMX or JSON Lines, `fields` names the one to read.
    """
    yield from sentences_in(open_sentences(file, encoding, fields), file)


def sentences_in(opened: Opened, file: File) -> Iterator[Sentence]:
    if opened[0] == "trees":
        return opened[1]
    return (conllu.parse_conllu if opened[0] == "conllu" else parse_text)(opened[1], file)


def open_sentences(
    file: File,
    encoding: str = "utf-8",
    fields: str | None = None,
    *,
    side: int = SOURCE,
    joined: bool | None = False,
) -> Opened:
    """The raw lines of text or CoNLL-U, for workers to parse, or else finished sentences.

    If each line is `joined` from two sides, only `side` is read. None means if it looks so.
    """
    if file != "-" and os.path.isdir(file):
        return "trees", alpino.read_alpino_folder(file, encoding)
    sides = wanted(fields, side)
    opening, lines = _opening(file, encoding)
    found = _format_of(opening)
    if found and found.gives == "rows":
        return "text", (row[0] for row in found.read(lines, file, sides))
    if found and not joined:
        return cast(Opened, (found.gives, found.read(lines, file, sides)))
    refuse_foreign(opening, file)
    sample, lines = peek(lines)
    named = sides[0][1] is not None and columns.separator_of(sample, named=True) is not None
    if joined or named or (joined is None and columns.is_joined(sample)):
        return "text", (row[0] for row in columns.read_columns(lines, file, sides))
    if columns.is_joined(sample):
        warn_once(file, "each line has two sides, and both are read as one sentence. Add --bitext?")
    return "text", lines


def read_both_sides(
    file: File, encoding: str = "utf-8", fields: str | None = None
) -> Iterator[list[str]]:
    """The source and the target text of each pair in one file."""
    opening, lines = _opening(file, encoding)
    if (found := _format_of(opening)) is None:
        refuse_foreign(opening, file)
    elif found.gives != "rows":
        raise UsageError("trees hold no target side", "Name the target file too (--tgt).", file)
    read = found.read if found else columns.read_columns
    return read(lines, file, wanted(fields, SOURCE, TARGET))


def _format_of(opening: list[str]) -> Format | None:
    return next((each for each in FORMATS.values() if each.recognises(opening)), None)


def _opening(file: File, encoding: str) -> tuple[list[str], Iterator[str]]:
    """The first lines, and all the lines."""
    lines = read_lines(file, alpino.declared_encoding(file, encoding))
    seen, size, enough = [], 0, _CHARACTERS_OF_COMMENTS
    for line in lines:
        seen.append(line)
        if enough == _CHARACTERS_OF_COMMENTS and line.strip()[:1] not in ("", "#", "%"):
            enough = size + _CHARACTERS_TO_RECOGNISE
        size += len(line)
        if len(seen) == _LINES_TO_RECOGNISE or size > enough:
            break
    return seen, chain(seen, lines)


def read_with_trees(text: File, trees: File, encoding: str = "utf-8") -> Iterator[Sentence]:
    return with_trees(text, read_sentences(text, encoding), trees, encoding)


def with_trees(
    text: File, sentences: Iterable[Sentence], trees: File, encoding: str = "utf-8"
) -> Iterator[Sentence]:
    """The `sentences` of `text`, each with its tree from another file."""
    rows = in_step((text, sentences), (trees, read_sentences(trees, encoding)))
    for number, (sentence, parsed) in enumerate(rows, 1):
        for word, other in zip_longest(sentence.tokens, parsed.tokens, fillvalue=""):
            # sentencepiece normalises the text that it splits.
            if word != other and normalize("NFKC", word) != normalize("NFKC", other):
                cause = f"the tokens differ from those of tree {number} in {trees}"
                cause += f", first {word[:20]!r} from {other[:20]!r}"
                raise DataError(cause, "Parse this text without tokenising it again.", text, number)
        yield Sentence(sentence.tokens, parsed.tree)
