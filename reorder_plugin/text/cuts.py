"""From a tool's tokens to cuts in the user's own line.

Tokenisers drop, normalise and split characters as they please. So a tool only ever sees a stand-in
for the line, and decides where the cuts go. The tokens are then slices of the line itself.
"""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from itertools import accumulate, chain, pairwise

import regex

from reorder_plugin.formats.annotations import split_tags, without_factors
from reorder_plugin.zones.markup import PLACEHOLDER

Tool = Callable[[str], Iterable[str]]
"""Splits text at its spaces and elsewhere, and changes the length of nothing else."""

_URL_PART = r"[!#-&*-;=?-Z_a-z~\u00c0-\u052f]"
_UNBREAKABLE = re.compile(
    r"</?[A-Za-z0-9][\w:.-]*(?: [\w: -]{1,80}=[^<>]{0,2000})? ?/?>"
    rf"|(?<![A-Za-z])(?:(?:https?|ftp)://|www\.)(?:{_URL_PART}|\({_URL_PART}*\))+(?<![.,:;?!])"
    r"|(?<![\w.+-])(?a:[\w.+-]+@[\w-]+(?:\.[\w-]+)+)|&(?:[a-z]{2,8}|#\d+|#x[\da-fA-F]+);"
    rf"|{PLACEHOLDER}"
)
_MAY_BE_UNBREAKABLE = re.compile(r"[<%{$@&]|://|www\.")
# A letter with its accents or an emoji with its parts, and the invisible characters around it.
# \X alone takes quadratic time on a run of flags.
_CLUSTER = regex.compile(r"\p{Cf}*(?:\p{RI}{2}(?=\p{RI})|\X)(?:\p{Cf}\p{M}*)*|\p{Cf}+")
_JOINS = regex.compile(r"[\p{M}\p{Cf}\p{So}\p{Sk}\u1100-\u11ff\u0e33\u0eb3\uff9e\uff9f]")
_CONTROLS = re.compile("[\x00-\x1f]")
# The tools crash on a very long line, or take quadratic time. It goes to them in parts.
_LONG_LINE, _PART_ENDS = 20_000, " 。"
_PART = re.compile(f".{{0,999}}[{_PART_ENDS}]|.{{1,1000}}")


def cut(line: str, tool: Tool) -> tuple[str, ...]:
    words = line.split()
    text = " ".join(words)
    if without_factors(words, text):
        return tuple(words)
    tags, rest = split_tags(text)
    return (*tags, *_cut(rest.split(), rest, tool)) if tags else _cut(words, text, tool)


def _cut(words: list[str], text: str, tool: Tool) -> tuple[str, ...]:
    solid = "".join(words)
    places = None  # From an offset in the stand-in to that in `solid`, where a cut is allowed.
    if not text.isascii() and (_JOINS.search(text) or not unicodedata.is_normalized("NFC", text)):
        clusters = [_CLUSTER.findall(word) for word in words]
        composed = [[unicodedata.normalize("NFC", each) for each in its] for its in clusters]
        text = " ".join(map("".join, composed))
        places = dict(zip(_ends(chain(*composed)), _ends(chain(*clusters)), strict=True))
    stand_in, inside = text if text.isprintable() else _CONTROLS.sub("\\\\", text), set[int]()
    if _MAY_BE_UNBREAKABLE.search(text):
        stand_in, inside = _masked(stand_in)
    tokens = tuple(_in_parts(stand_in, tool) if len(text) > _LONG_LINE else tool(stand_in))
    if places is None and not inside and "".join(tokens) == solid:
        return tokens  # They are the line's own already.
    ends = _ends("".join(token.split()) for token in tokens)
    if ends[-1:] != [len(text) - text.count(" ")]:
        return tuple(words)  # The tool lost a character, so its cuts cannot be placed.
    found = set(ends) - inside
    if places is not None:
        found = {places[end] for end in found if end in places}
    return tuple(solid[a:b] for a, b in pairwise(sorted({0, *found, *_ends(words)})))


def _in_parts(text: str, tool: Tool) -> Iterator[str]:
    """Where a part has to end inside a word, that is no cut."""
    unfinished: list[str] = []
    for part in _PART.findall(text):
        for index, token in enumerate(" ".join(tool(part)).split()):
            if unfinished and (index or part[0] == " "):
                yield "".join(unfinished)
                unfinished = []
            unfinished.append(token)
        if unfinished and part[-1] in _PART_ENDS:
            yield "".join(unfinished)
            unfinished = []
    yield from filter(None, ["".join(unfinished)])


def _masked(text: str) -> tuple[str, set[int]]:
    """With a plain word for each address, tag and placeholder, and the offsets inside those."""
    parts, inside, done, offset = list[str](), set[int](), 0, 0
    for match in _UNBREAKABLE.finditer(text):
        before = text[done : match.start()]
        offset += len(before) - before.count(" ")
        size, done = len(match[0]) - match[0].count(" "), match.end()
        inside.update(range(offset + 1, offset + size))
        offset += size
        parts += before, " ", "X" * size, "" if re.match("['’]s\\b", text[done : done + 3]) else " "
    return "".join([*parts, text[done:]]), inside


def _ends(pieces: Iterable[str]) -> list[int]:
    return list(accumulate(map(len, pieces)))
