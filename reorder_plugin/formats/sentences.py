"""Sentences from any supported file. This is the one place where a format is decided."""

import os
from collections.abc import Iterable, Iterator
from itertools import chain, zip_longest
from typing import Any, Literal, cast
from unicodedata import normalize

from reorder_plugin.core.arguments import checks_types
from reorder_plugin.core.errors import DataError, UsageError
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.files.lines import (
    MAX_LINE_CHARACTERS,
    File,
    in_step,
    known_format,
    lines_in,
    read_text,
    warn_once,
)
from reorder_plugin.formats import alpino, columns, conllu
from reorder_plugin.formats.fields import SOURCE, TARGET, Wanted, wanted
from reorder_plugin.formats.foreign import refuse_foreign
from reorder_plugin.formats.table import FORMATS, TABLE, TEXT, Format, named_format
from reorder_plugin.formats.text import composed, parse_text, peek, uncommented

_LINES_TO_RECOGNISE, _CHARACTERS_TO_RECOGNISE = 1000, 50_000

Opened = (
    tuple[Literal["text", "conllu"], Iterator[str]] | tuple[Literal["trees"], Iterator[Sentence]]
)


@checks_types
def read_sentences(
    file: File, encoding: str = "utf-8", *, fields: str | None = None, format: str | None = None
) -> Iterator[Sentence]:
    """Stream the sentences of tokenised text, of a corpus's source side, or of trees.

    Args:
        file: A path, which may be compressed, or `-` for standard input.
        encoding: That of the text, unless it has a byte-order mark.
        fields: The key, language or column to read, if the file has several.
        format: Such as `text`, `tsv` or `tmx`. By default it is recognised from the content.

    >>> sentence = next(read_sentences("test.en.conllu"))
    >>> len(sentence.tokens) == len(sentence.tree.heads)
    True
    """
    yield from sentences_in(open_sentences(file, encoding, fields, format=format), file)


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
    format: str | None = None,
) -> Opened:
    """The raw lines of text or CoNLL-U, for workers to parse, or else finished sentences.

    If each line is `joined` from two sides, only `side` is read. None means if it looks so.
    """
    named = named_format(format, side)
    if file != "-" and os.path.isdir(file) and named in (None, "alpino"):
        return "trees", alpino.read_alpino_folder(file, encoding)
    found, content = _read(file, encoding, wanted(fields, side), joined, named)
    if found.gives == "rows":
        return "text", (row[0] for row in content)
    return cast(Opened, (found.gives, content))


def read_both_sides(
    file: File, encoding: str = "utf-8", fields: str | None = None, format: str | None = None
) -> Iterator[list[str]]:
    """The source and the target text of each pair in one file."""
    sides = wanted(fields, SOURCE, TARGET)
    found, rows = _read(file, encoding, sides, True, named_format(format, SOURCE))
    if found.gives != "rows":
        what = "trees" if found.holds_trees else "these lines"
        raise UsageError(f"{what} hold no target side", "Name the target file too (--tgt).", file)
    return rows


def _read(
    file: File, encoding: str, sides: Wanted, joined: bool | None, named: str | None
) -> tuple[Format, Iterator[Any]]:
    opening, blocks = _opening(read_text(file, alpino.declared_encoding(file, encoding)))
    if named == TEXT and joined:
        named = TABLE
    found = FORMATS[known_format(file) or named or _guess(opening, file, sides, joined)]
    return found, found.read(blocks if found.in_blocks else lines_in(blocks, file), file, sides)


def _guess(opening: list[str], file: File, sides: Wanted, joined: bool | None) -> str:
    for name, each in FORMATS.items():
        is_barred = each.holds_trees and joined and len(sides) == 1  # By --bitext.
        if each.recognises and not is_barred and each.recognises(opening):
            return name
    refuse_foreign(opening, file)
    sample = peek(opening)[0]
    if joined or (sides[0][1] and columns.separator_of(sample, named=True)):
        return TABLE
    if not columns.is_joined(sample):
        return TEXT
    if joined is None:
        return TABLE
    warn_once(file, "each line has two sides, and both are read as one sentence. Add --bitext?")
    return TEXT


def _opening(blocks: Iterator[str]) -> tuple[list[str], Iterator[str]]:
    """The first lines, and all the text. Only a line beyond the limit is cut short."""
    seen, size, enough = [], 0, _CHARACTERS_TO_RECOGNISE
    for block in blocks:
        seen.append(block if size else block.removeprefix("\ufeff"))
        if (size := size + len(block)) > enough:
            *lines, unfinished = _first_lines(seen)
            if len(lines) == _LINES_TO_RECOGNISE or len(uncommented(lines, "#", "%")) > 1:
                break
            if size > MAX_LINE_CHARACTERS:
                lines.append(unfinished)
                break
            enough = min(4 * size, MAX_LINE_CHARACTERS)
    else:
        *lines, unfinished = _first_lines(seen)
        lines += [unfinished] if unfinished and len(lines) < _LINES_TO_RECOGNISE else []
    return lines, chain(seen, blocks)


def _first_lines(blocks: list[str]) -> list[str]:
    lines = "".join(blocks).split("\n", _LINES_TO_RECOGNISE)
    return [line.removesuffix("\r").lstrip("\ufeff") for line in lines]


def read_with_trees(
    text: File, trees: File, encoding: str = "utf-8", *, format: str | None = None
) -> Iterator[Sentence]:
    return with_trees(text, read_sentences(text, encoding, format=format), trees, encoding)


def with_trees(
    text: File, sentences: Iterable[Sentence], trees: File, encoding: str = "utf-8"
) -> Iterator[Sentence]:
    """The `sentences` of `text`, each with its tree from another file."""
    rows = in_step((text, sentences), (trees, read_sentences(trees, encoding)))
    for number, (sentence, parsed) in enumerate(rows, 1):
        ours, theirs = (composed(each).tokens for each in (sentence, parsed))
        for word, other in zip_longest(ours, theirs, fillvalue=""):
            # sentencepiece normalises the text that it splits.
            if word != other and normalize("NFKC", word) != normalize("NFKC", other):
                cause = f"the tokens differ from those of tree {number} in {trees}"
                cause += f", first {word[:20]!r} from {other[:20]!r}"
                raise DataError(cause, "Parse this text without tokenising it again.", text, number)
        yield Sentence(sentence.tokens, parsed.tree)
