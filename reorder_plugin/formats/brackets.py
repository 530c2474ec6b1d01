"""Bracketed trees: NEGRA or TIGER with function labels, and the Penn Treebank.

NLTK's reader needs the trees split beforehand, and cannot read the tag `$(`.
"""

import re
from collections.abc import Iterable, Iterator, Sequence

from reorder_plugin.core.errors import DataError
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.files.lines import File
from reorder_plugin.formats.constituency import (
    PUNCTUATION,
    Constituent,
    Terminal,
    check_size,
    is_penn,
    join_negra,
    join_penn,
    sentence_of,
)
from reorder_plugin.formats.text import peek, uncommented

_COMMENT_STARTS = "%%", "#"
_WORD = r"[^\s()]+(?:[\xa0\u2007\u202f]+[^\s()]+)*"  # Stanford's tools write `3 1/2` as one.
_TOKEN = re.compile(rf"(?<=\()\$\([^\s()]*|(?<=\()[^\s()]+|[()]|{_WORD}")
# A bracket is a word where it stands alone after a tag. After a phrase's label it is not.
_BRACKET_WORD = re.compile(
    r"\((?:\$\([^\s()]*|\$?[-*]?[LR][RSC]B[-*]?|PU(?:NCT?)?|SYM|LET|XY|N[NE]\w*|NFP|HYPH|JJ|CD|FW|LS"
    r"|UH|[.,:])[ \t]+[()](?= ?\))"
)
_PHRASE = r"[A-Z][A-Z0-9$]*(?:[-:#=/+^|][^\s()]*)?|[-$.,:`'][^\s()]*|top|root"
_LABEL = rf"(?:{_PHRASE}|\$\([^\s()]*)"
_OPEN = rf"\((?:{_PHRASE})?\s*"  # With the tag `$(` here, `($($($(` would take exponential time.
# A phrase around a tagged word, or more brackets in a row than any sentence opens.
_START = re.compile(
    rf"(?:{_OPEN}){{1,50}}\({_LABEL}\s+(?:{_WORD}|[()])\s*\)|(?:\([^\s()]*\s*){{50}}"
)
_BARE_TREE = re.compile(rf"\({_LABEL} [^\s()]+\)|\(\s*(?:\(\s*\)\s*)?\)")
_FUNCTION = re.compile(r"(-[A-Z]+-|\$[-*][A-Z]+[-*]|.[^-:#=]*)(?:[-:#]([A-Za-z]+\d?))?")
_TRACE = re.compile(r"\*T\d*\*(-\d+)?")
_POSITION = re.compile(r"(\d{1,6})=(.+)")
_MARKS = {"LRB": "(", "RRB": ")", "LSB": "[", "RSB": "]", "LCB": "{", "RCB": "}"}
_ESCAPE = re.compile(r"([-*])([LR][RSC]B)\1", re.IGNORECASE)
_WRAPPERS = "", "ROOT", "VROOT", "TOP"
_REMEDY = "Write each word as (TAG word), and balance the brackets."

# A tree in postfix order: a label with its word, or with the number of its children.
_Nodes = list[tuple[str, str | int]]


def looks_like_brackets(opening: Sequence[str]) -> bool:
    """Whether the first lines start a tree. `( laughter )` and `(EU funds)` are text."""
    lines = (line[:10_000].strip() for line in uncommented(opening, *_COMMENT_STARTS))
    telling = [line for line in lines if not _BARE_TREE.fullmatch(line)]
    return bool(_START.match(" ".join(telling).lstrip()))


def parse_brackets(lines: Iterable[str], file: File, *_: object) -> Iterator[Sentence]:
    """If the file has one tree a line, a blank line is an empty sentence."""
    sample, lines = peek(lines)
    one_a_line = all(map(_is_balanced, sample))
    nodes: _Nodes = []
    pending: list[list[str | int]] = []  # For each open bracket: its children, label and word.
    start = 0
    for number, line in enumerate(lines, 1):
        if not pending and line.startswith(_COMMENT_STARTS):
            continue
        if not pending and one_a_line and not line.strip():
            yield Sentence(())
        for match in _TOKEN.finditer(_escaped(line)):
            token = match[0]
            if token == "(":
                start = start if pending else number
                pending.append([0])
                check_size(len(pending), len(nodes), "Check its brackets.", file, start)
            elif not pending or (token != ")" and (pending[-1][0] or len(pending[-1]) > 2)):
                raise DataError(f"unexpected {token[:20]!r}", _REMEDY, file, number)
            elif token != ")":
                pending[-1].append(token)
            else:
                nodes.append(_node(pending.pop(), file, number))
                if pending:
                    pending[-1][0] = int(pending[-1][0]) + 1
                else:
                    yield _sentence(nodes)
                    nodes = []
    if pending:
        raise DataError("the tree that starts here is never closed", _REMEDY, file, start)


def _escaped(line: str) -> str:
    def escape(match: re.Match[str]) -> str:
        return match[0][:-1] + ("-LRB-" if match[0][-1] == "(" else "-RRB-")

    return _BRACKET_WORD.sub(escape, line)


def _is_balanced(line: str) -> bool:
    plain = _escaped(line).replace("$(", "")
    return plain.count("(") == plain.count(")")


def _node(content: list[str | int], file: File, number: int) -> tuple[str, str | int]:
    children, *texts = content
    if len(texts) == 2 and children:
        raise DataError(f"the word {str(texts[1])[:20]!r} has no tag", _REMEDY, file, number)
    return (str(texts[0]) if texts else "", texts[1] if len(texts) == 2 else children)


def _sentence(nodes: _Nodes) -> Sentence:
    join = join_penn if is_penn([_split(label)[0] for label, _ in nodes]) else join_negra
    words: list[Terminal] = []
    unattached: list[Terminal] = []
    finished: list[Constituent | None] = []
    for label, content in nodes:
        category, function = _split(label)
        word = None
        if isinstance(content, str):
            if not (category == "-NONE-" or _TRACE.fullmatch(content) or _TRACE.match(label)):
                words.append(word := Terminal(content, category, len(words)))
        elif content:
            children = [child for child in finished[-content:] if child]
            del finished[-content:]
            word = join(category, children).word if children else None
            if category.upper() in _WRAPPERS:
                marks = (c.word for c in children if PUNCTUATION.fullmatch(c.category))
                unattached += [mark for mark in marks if mark is not word]
        finished.append(Constituent(category, function, word) if word else None)
    _decode_forms(words)
    return sentence_of(words, unattached)


def _split(label: str) -> tuple[str, str]:
    match = _FUNCTION.match(label)
    return (match[1], match[2] or "") if match else ("", "")


def _decode_forms(words: list[Terminal]) -> None:
    """Discontinuous trees number their words, as in `(NN 3=Haus)`."""
    numbered = [match for word in words if (match := _POSITION.fullmatch(word.form))]
    if sorted(int(match[1]) for match in numbered) == list(range(len(words))):
        for word, match in zip(words, numbered, strict=True):
            word.position, word.form = int(match[1]), match[2]
    for word in words:
        word.form = _ESCAPE.sub(lambda escape: _MARKS[escape[2].upper()], word.form)
