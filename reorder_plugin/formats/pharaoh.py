"""Pharaoh alignments: a line of `source-target` index pairs for each sentence."""

import math
import operator
import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import islice

from reorder_plugin.core.alignment import Links
from reorder_plugin.core.errors import DataError
from reorder_plugin.files.lines import File, as_file, is_pipe, read_lines, warn_once
from reorder_plugin.formats.foreign import GIZA_LINKS

_LINK = re.compile(r"([0-9]{1,9})[-p?]([0-9]{1,9})")  # `p` and `?` mark possible links.
_ZERO = re.compile(r"(?<![0-9])0(?![0-9])")
_ONE_BASED = "The links seem to be 1-based: subtract 1 from each index, to make them 0-based."
_OTHER_LINKS = [
    (rf"{GIZA_LINKS}|NULL \(\{{", "GIZA's A3 links, not Pharaoh's"),
    (r"\d+\s+\d+\s+\d+(\s+[SP])?(\s+[01]\.\d+)?\s*$", "links in the NAACL format, one a line"),
]
_LINES_TO_WARN, _LINES_TO_DIAGNOSE = 20, 1000


def read_alignments(file: File) -> Iterator[Links]:
    lines_without_zero: int | None = 0  # None once an index 0 has shown the links to be 0-based.
    for number, line in enumerate(read_lines(file), 1):
        try:
            links = sorted(set(map(_link, line.split())))
        except ValueError as error:
            remedy = "Write links as 0-based source-target indices, such as 0-0 1-2."
            named = (f"these are {name}" for sign, name in _OTHER_LINKS if re.match(sign, line))
            raise DataError(next(named, f"{error} is not a link"), remedy, file, number) from None
        if lines_without_zero is not None and links:
            lines_without_zero = (
                None if any(0 in each for each in links) else lines_without_zero + 1
            )
            if lines_without_zero == _LINES_TO_WARN:
                warn_once(file, f"no index is 0 in the first {number} lines. {_ONE_BASED}")
        yield links


def links_file(links: object, name: str = "alignment") -> File:
    """A path as it is, or as a file a list with the links of each sentence pair."""
    return as_file(links, name, "Pharaoh lines or of lists of (source, target) indices", _as_line)


def _as_line(links: str | Iterable[tuple[int, int]]) -> str:
    if isinstance(links, str):
        return " ".join(links.split())
    return format_links([(operator.index(i), operator.index(j)) for i, j in links])


def format_links(links: Links) -> str:
    return " ".join(map(_field, links))


def check_links(
    links: Links, source_length: int, target_length: int | None, file: File, line: int
) -> None:
    """Refuse a link that points past the end of its sentence, and say what is likely wrong."""
    lengths = source_length, math.inf if target_length is None else target_length
    for source, target in links:
        if source >= source_length or target >= lengths[1]:
            side = f"source has {source_length}"
            if source < source_length:
                side = f"target has {target_length}"
            cause = f"link {source}-{target} is out of range: the {side} tokens"
            raise DataError(cause, _diagnosis(links, *lengths, file), file, line)


def _diagnosis(links: Links, source_length: int, target_length: float, file: File) -> str:
    if all(0 < s <= source_length and 0 < t <= target_length for s, t in links):
        opening = [] if is_pipe(file) else islice(read_lines(file), _LINES_TO_DIAGNOSE)
        if not any(_ZERO.search(line) for line in opening):
            return _ONE_BASED
    if all(t < source_length and s < target_length for s, t in links):
        return (
            "The links fit in the other direction: swap the two numbers of each, to put the source"
            " first. Or they were made on subwords: align these same tokens."
        )
    return "The links seem made on subwords or on other lines: align these same tokens."


@lru_cache(maxsize=1 << 14)
def _field(link: tuple[int, int]) -> str:
    return f"{link[0]}-{link[1]}"


@lru_cache(maxsize=1 << 14)  # A corpus repeats the same few thousand links.
def _link(field: str) -> tuple[int, int]:
    if not (match := _LINK.fullmatch(field)):
        raise ValueError(repr(field[:40]))
    return int(match[1]), int(match[2])
