"""JSON Lines: one object a line, with the sentence in a named field."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

from reorder_plugin.core.errors import DataError
from reorder_plugin.files.lines import File
from reorder_plugin.formats.fields import Wanted, check_distinct, choose, misleading
from reorder_plugin.formats.left_out import LeftOut
from reorder_plugin.formats.text import uncommented

_RECORDS_TO_SURVEY = 200
_START = re.compile(r'\{\s*"[^"]*"\s*:.*\}')
_EMPTY = re.compile(r"\s*(?:\{\s*\}|null)\s*")
_BROKEN = re.compile("[\0\ud800-\udfff]")
_REMEDY = "Write one object on each line."


def looks_like_json_lines(opening: Sequence[str]) -> bool:
    """Tokenised text about JSON has a space after each quote."""
    lines = uncommented(opening, "#", "//", "```")
    line = next((each for each in lines if not _EMPTY.fullmatch(each)), "").strip()
    return bool(_START.fullmatch(line)) and not line.startswith('{ " ')


def read_json_lines(lines: Iterable[str], file: File, sides: Wanted) -> Iterator[list[str]]:
    """A blank line, `{}` or null is an empty sentence. A list of strings is a list of tokens."""
    records = ((n, _record(line, file, n)) for n, line in enumerate(lines, 1))
    opening, samples, filled = [], dict[str, list[str]](), 0
    for number, texts in records:
        opening.append((number, texts))
        for name, text in (texts or {}).items():
            samples.setdefault(name, []).append(text)
        if (filled := filled + bool(texts)) == _RECORDS_TO_SURVEY:
            break
    doubted, left_out = misleading(samples), LeftOut(file)
    names = [choose([*samples], *side, "JSON Lines", file, doubted) for side in sides if samples]
    check_distinct(names, file)
    for number, texts in chain(opening, records):
        if not texts or not (any(texts.values()) or names[0] in texts):
            left_out.add("record(s) without text", number, texts is not None)
            yield [""] * len(sides)
            continue
        for name in names:
            if name not in texts or _BROKEN.search(texts[name]):
                remedy = "Give each line that field, if only an empty one."
                raise DataError(f"the field '{name}' holds no text", remedy, file, number)
        yield [" ".join(texts[name].split()) for name in names]
    left_out.warn()


def _record(line: str, file: File, number: int) -> dict[str, str] | None:
    """The text of each field. None for a blank line."""
    if not line.strip():
        return None
    try:
        record = json.loads(line)
        if isinstance(record, dict | None):
            return dict(_texts(record or {}))
    except (ValueError, RecursionError) as error:
        cause = f"this line is not JSON ({getattr(error, 'msg', 'it nests too deeply')})"
        raise DataError(cause, _REMEDY, file, number) from None
    raise DataError("this line is not a JSON object", _REMEDY, file, number)


def _texts(value: Any, name: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _texts(inner, f"{name}.{key}" if name else key)
    elif value is None or isinstance(value, str):
        yield name, value or ""
    elif isinstance(value, list) and all(isinstance(each, str) for each in value):
        yield name, " ".join(value)
