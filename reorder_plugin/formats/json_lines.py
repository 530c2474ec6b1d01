"""JSON Lines: one object a line, with the sentence in a named field."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from reorder_plugin.core.errors import DataError
from reorder_plugin.files.lines import File
from reorder_plugin.formats.fields import Wanted, check_distinct, choose
from reorder_plugin.formats.text import uncommented

_START = re.compile(r'\s*\{\s*"[^"]+"\s*:.*\}\s*')
_BROKEN = re.compile("[\0\ud800-\udfff]")


def looks_like_json_lines(opening: Sequence[str]) -> bool:
    """Tokenised text about JSON has a space after each quote."""
    line = next(iter(uncommented(opening, "#", "//", "```")), "")
    return bool(_START.fullmatch(line)) and not line.lstrip().startswith('{ " ')


def read_json_lines(lines: Iterable[str], file: File, sides: Wanted) -> Iterator[list[str]]:
    """A blank line, or null, is an empty sentence. A list of strings is a list of tokens."""
    names: list[str] = []
    for number, line in enumerate(lines, 1):
        if not line.strip():
            yield [""] * len(sides)
            continue
        try:
            texts = dict(_texts(json.loads(line)))
        except (ValueError, RecursionError) as error:
            cause = f"this line is not JSON ({getattr(error, 'msg', 'it nests too deeply')})"
            raise DataError(cause, "Write one object on each line.", file, number) from None
        if not names:
            names = [choose(list(texts), *side, "JSON Lines", file) for side in sides]
            check_distinct(names, file)
        for name in names:
            if name not in texts or _BROKEN.search(texts[name]):
                remedy = "Give each line that field, if only an empty one."
                raise DataError(f"the field '{name}' holds no text", remedy, file, number)
        yield [" ".join(texts[name].split()) for name in names]


def _texts(value: Any, name: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _texts(inner, f"{name}.{key}" if name else key)
    elif value is None or isinstance(value, str):
        yield name, value or ""
    elif isinstance(value, list) and all(isinstance(each, str) for each in value):
        yield name, " ".join(value)
