"""Sentences from any supported file, whose format is recognised from its content."""

import os
from collections.abc import Iterator
from itertools import chain
from typing import Literal

from reorder_plugin.core.errors import DataError
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.formats import alpino, brackets
from reorder_plugin.formats.conllu import looks_like_conllu, parse_conllu
from reorder_plugin.formats.lines import File, in_step, read_lines
from reorder_plugin.formats.text import composed, parse_text

_LINES_TO_RECOGNISE = 1000
_CHARACTERS_TO_RECOGNISE = 10_000
_CHARACTERS_OF_COMMENTS = 1_000_000

Opened = (
    tuple[Literal["text", "conllu"], Iterator[str]] | tuple[Literal["trees"], Iterator[Sentence]]
)


def read_sentences(file: File, encoding: str = "utf-8") -> Iterator[Sentence]:
    """Stream tokenised text, one sentence a line, or trees."""
    opened = open_sentences(file, encoding)
    if opened[0] == "trees":
        yield from opened[1]
    else:
        yield from (parse_conllu if opened[0] == "conllu" else parse_text)(opened[1], file)


def open_sentences(file: File, encoding: str = "utf-8") -> Opened:
    """The raw lines of text or CoNLL-U, for workers to parse, or else finished sentences."""
    if file != "-" and os.path.isdir(file):
        return "trees", alpino.read_alpino_folder(file, encoding)
    content, lines = _opening(read_lines(file, alpino.declared_encoding(file, encoding)))
    if content and looks_like_conllu(content[0]):
        return "conllu", lines
    if brackets.looks_like_brackets(content):
        return "trees", brackets.parse_brackets(lines, file)
    if alpino.looks_like_alpino(content):
        return "trees", alpino.parse_alpino(lines, file)
    return "text", lines


def _opening(lines: Iterator[str]) -> tuple[list[str], Iterator[str]]:
    """The first lines that are neither blank nor comments, and all the lines."""
    seen, content, size = [], [], 0
    for line in lines:
        seen.append(line)
        if line.strip() and not line.startswith(brackets.COMMENT_STARTS):
            content.append(line[:_CHARACTERS_TO_RECOGNISE])
            if not content[0].lstrip().startswith(("(", "<")):
                break  # Only brackets and XML take more than one line to recognise.
        size += len(line)
        enough = _CHARACTERS_TO_RECOGNISE if content else _CHARACTERS_OF_COMMENTS
        if len(seen) == _LINES_TO_RECOGNISE or size > enough:
            break
    # CoNLL-U of empty sentences has nothing but comments.
    return content or list(filter(looks_like_conllu, seen[:1])), chain(seen, lines)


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
