"""Sentences from any supported file, whose format is recognised from its content."""

import os
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import Literal

from reorder_plugin.core.errors import DataError, UsageError
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.files.lines import File, in_step, read_lines, warn_once
from reorder_plugin.formats import alpino, brackets, columns, conllu, segments
from reorder_plugin.formats.fields import SOURCE, TARGET, Wanted, wanted
from reorder_plugin.formats.foreign import refuse_foreign, xml_root
from reorder_plugin.formats.json_lines import looks_like_json_lines, read_json_lines
from reorder_plugin.formats.text import composed, parse_text, peek

_LINES_TO_RECOGNISE = 1000
_CHARACTERS_TO_RECOGNISE = 10_000
_CHARACTERS_OF_COMMENTS = 1_000_000

Opened = (
    tuple[Literal["text", "conllu"], Iterator[str]] | tuple[Literal["trees"], Iterator[Sentence]]
)
_Records = Callable[[Iterable[str], File, Wanted], Iterator[list[str]]]
_RECORDS_BY_ROOT: dict[str, _Records] = {
    "tmx": segments.read_tmx,
    "dataset": segments.read_wmt_xml,
    **dict.fromkeys(segments.SGML_ROOTS, segments.read_sgml),
}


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
    if records := _records_in(opening):
        return "text", (row[0] for row in records(lines, file, sides))
    if not joined and (trees := _trees_in(opening, lines, file)):
        return trees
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
    if (records := _records_in(opening)) is None:
        if _trees_in(opening, lines, file):
            raise UsageError("trees hold no target side", "Name the target file too (--tgt).", file)
        refuse_foreign(opening, file)
    return (records or columns.read_columns)(lines, file, wanted(fields, SOURCE, TARGET))


def _records_in(opening: list[str]) -> _Records | None:
    content = [line for line in opening if line.strip()]
    uncommented = (line for line in content if not line.startswith(("#", "//", "```")))
    if looks_like_json_lines(next(uncommented, "")):
        return read_json_lines
    return _RECORDS_BY_ROOT.get(xml_root(content))


def _trees_in(opening: list[str], lines: Iterator[str], file: File) -> Opened | None:
    filled = [line[:_CHARACTERS_TO_RECOGNISE] for line in opening if line.strip()]
    if filled and conllu.DECLARATION.match(filled[0]):
        return "conllu", conllu.in_ten_columns(lines, filled[0], file)
    content = [line for line in filled if not line.startswith(brackets.COMMENT_STARTS)]
    # CoNLL-U of empty sentences has nothing but comments.
    if filled and conllu.looks_like_conllu(first := (content or filled)[0]):
        if not conllu.has_usual_columns(first):
            refuse_foreign(opening, file)
        return "conllu", lines
    if brackets.looks_like_brackets(content):
        return "trees", brackets.parse_brackets(lines, file)
    if alpino.looks_like_alpino(content):
        return "trees", alpino.parse_alpino(lines, file)
    return None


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
    """Stream the sentences of `text`, each with its tree from another file."""
    rows = in_step((text, read_sentences(text, encoding)), (trees, read_sentences(trees, encoding)))
    for number, (sentence, parsed) in enumerate(rows, 1):
        ours, theirs = (composed(each).tokens + ("",) for each in (sentence, parsed))
        if ours != theirs:
            word, other = next(
                pair for pair in zip(ours, theirs, strict=False) if len(set(pair)) > 1
            )
            cause = f"the tokens differ from those of tree {number} in {trees}"
            cause += f", first {word[:20]!r} from {other[:20]!r}"
            raise DataError(cause, "Parse this text without tokenising it again.", text, number)
        yield Sentence(sentence.tokens, parsed.tree)
