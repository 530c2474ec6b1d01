"""Text with both sides on a line: between `|||`, tabs, or the commas of a spreadsheet."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from reorder_plugin.core.errors import DataError, UsageError
from reorder_plugin.files.lines import MAX_LINE_CHARACTERS, File, warn_once
from reorder_plugin.formats.fields import USUAL_NAMES, Wanted, choose
from reorder_plugin.formats.text import peek

BARS = "|||"
_SPACED_BARS = re.compile(r"(?<!\S)\|\|\|(?!\S)")
_NAMES = {BARS: "' ||| '", "\t": "tab", ",": "comma", ";": "semicolon"}
_ROWS_OF_TITLES = 8
_QUOTED = re.compile(r'"(?:[^"]|"")*"')
_LANGUAGE = re.compile(
    r"((text|sentence)[_ ])?(ar|bg|bn|cs|da|de|el|en|es|et|fa|fi|fr|he|hi|hu|it|ja|km|ko|lt|lv|nl"
    r"|pl|pt|ro|ru|sv|ta|th|tr|uk|ur|vi|zh|ara|ces|deu|eng|fra|hin|ita|jpn|kor|nld|por|rus|spa|tur"
    r"|zho|arabic|chinese|czech|danish|dutch|english|french|german|hindi|italian|japanese|korean"
    r"|polish|portuguese|russian|spanish|thai|turkish)([-_]\w{2,4})?([_ ](text|sentence))?",
    re.IGNORECASE,
)
# A number, links, an identifier, an address or a licence.
_NO_SENTENCE = re.compile(
    r"[-+]?[\d.,]+(e[-+]?\d+)?|(\d+[-p?]\d+ ?)+|[!-~]*\d[!-~]*|https?://\S+|CC[- ]BY.*|"
)


def separator_of(sample: Sequence[str], named: bool = False) -> str | None:
    """Either of `|||` and a tab may occur inside a sentence, so the more regular one wins.

    Commas are only believed with a header, with quotes around every cell, or if fields are `named`.
    """
    present = [each for each in (BARS, "\t") if any(each in line for line in sample)]
    for comma in ",;" if sample and (not present or present[0] not in sample[0]) else "":
        quoted = re.compile(f"{_QUOTED.pattern}({comma}{_QUOTED.pattern})+")
        is_plain_header = _is_header(sample[0].split(comma)) and f"{comma} " not in sample[0]
        if is_plain_header or all(map(quoted.fullmatch, sample)):
            return comma
    if named and not present and sample:
        return next((each for each in ";," if all(each in line for line in sample)), None)
    return max(present, key=lambda each: _regularity(sample, each), default=None)


def is_joined(sample: Sequence[str]) -> bool:
    """Whether each of these lines has two sides, and not just tabs between its tokens."""
    if (separator := separator_of(sample)) not in (BARS, "\t"):
        return separator is not None
    if _is_quoted(sample, separator):
        return True
    rows = [_split(line, separator) for line in sample]
    if min(map(len, rows)) < 2 or 2 * _regularity(sample, separator)[0] <= len(sample):
        return False
    has_two = 2 * sum(sum(bool(cell.strip()) for cell in row) > 1 for row in rows) > len(rows)
    spaced = any(" " in cell.strip() for row in rows for cell in row)
    return has_two and (separator == BARS or spaced or _is_header(rows[0]))


def read_columns(lines: Iterable[str], file: File, sides: Wanted) -> Iterator[list[str]]:
    """The wanted cells of each row. A blank line is an empty pair, and a header is left out."""
    sample, lines = peek(lines)
    if not sample:
        yield from ([""] * len(sides) for _ in lines)
        return
    asked = [name for _, name in sides if name]
    if (separator := separator_of(sample, bool(asked))) is None:
        cause = "there is no target side: the lines hold neither ' ||| ' nor a tab"
        raise UsageError(cause, "Name the target file too (TGT, --tgt or --dev-tgt).", file)
    rows, opening = _rows(lines, separator, _is_quoted(sample, separator), file), []
    for row in rows:
        opening.append(row)
        if row[0] >= len(sample) and any(row[1]):
            break
    opening = _without_titles(opening)
    filled = [cells for _, cells in opening if any(cells)] or [["", ""]]
    header = filled[0] if _is_header(filled[0]) or any(not n.isdecimal() for n in asked) else []
    body = filled[bool(header) :]
    width = max(2, len(header) or Counter(map(_width, body)).most_common(1)[0][0])
    columns = _chosen(header, body, width, sides, file)
    for number, cells in chain(opening, rows):
        if cells is header:
            continue
        if not any(cells):
            yield [""] * len(sides)
        elif len(cells) > max(1, *columns) and all(map(_NO_SENTENCE.fullmatch, cells[width:])):
            yield [cells[column] for column in columns]
        else:
            expected = "one" if width == 2 else f"{width - 1} times a"
            cause = (
                f"expected {expected} {_NAMES[separator]} between the sides, not {len(cells) - 1}"
            )
            remedy = "Give each line the same columns, or put each side in a file of its own."
            raise DataError(cause, remedy, file, number)


def _without_titles(rows: list[tuple[int, list[str]]]) -> list[tuple[int, list[str]]]:
    """A spreadsheet may have a title, or some notes, above its header."""
    for index, (_, cells) in enumerate(rows[:_ROWS_OF_TITLES]):
        if _is_header(cells):
            return rows[index:]
        if sum(map(bool, cells)) > 1:
            break
    return rows


def _chosen(
    header: list[str], body: list[list[str]], width: int, sides: Wanted, file: File
) -> list[int]:
    texts = list(range(width))
    if width > 2:
        found = [n for n in texts if _holds_sentences([row[n] for row in body if n < len(row)])]
        texts = found if len(found) > 1 else texts
    if len(by_language := [n for n, name in enumerate(header) if _LANGUAGE.fullmatch(name)]) > 1:
        texts = by_language
    usual = [[n for n, name in enumerate(header) if each.fullmatch(name)] for each in USUAL_NAMES]
    if all(len(each) == 1 for each in usual):
        texts = [each[0] for each in usual]
    columns: list[int] = []
    for side, asked in sides:
        if asked is None:
            free = [n for n in texts if n not in columns]
            columns.append(free[0] if columns else free[side])
            if len(texts) > 2:
                taken = f"columns {texts[0] + 1} and {texts[1] + 1}"
                warn_once(
                    file, f"{taken} of {width} are taken as the sides. --fields names others."
                )
        else:
            names = header if not asked.isdecimal() else [str(n + 1) for n in range(width)]
            columns.append(names.index(choose(names, side, asked, "a table", file)))
    return columns


def _holds_sentences(cells: list[str]) -> bool:
    is_label = len(cells) > 3 and len(set(cells)) == 1 or all(map(_LANGUAGE.fullmatch, cells))
    return not is_label and 2 * sum(not _NO_SENTENCE.fullmatch(each) for each in cells) > len(cells)


def _rows(
    lines: Iterable[str], separator: str, quoted: bool, file: File
) -> Iterator[tuple[int, list[str]]]:
    if not quoted:
        for number, line in enumerate(lines, 1):
            yield number, [_unquoted(cell.strip()) for cell in _split(line, separator)]
        return
    csv.field_size_limit(MAX_LINE_CHARACTERS)
    ended = (line.replace("\r", " ") + "\n" for line in lines)
    reader = csv.reader(ended, delimiter=separator, strict=True)
    try:
        for cells in reader:
            yield reader.line_num, [" ".join(cell.split()) for cell in cells]
    except csv.Error as error:
        remedy = "Put quotes around a cell that holds one, and double those inside."
        raise DataError(
            f"the quotes do not pair ({error})", remedy, file, reader.line_num
        ) from None


def _is_quoted(sample: Sequence[str], separator: str) -> bool:
    """Whether a spreadsheet wrote the quotes. In most corpora they are part of the sentences."""
    if separator not in (BARS, "\t"):
        return True
    text = "\n".join(sample)
    cells = re.findall(rf"(?:^|(?<=[\t\n])){_QUOTED.pattern}(?=[\t\n]|$)", text)
    if separator == BARS or not cells or sum(each.count('"') for each in cells) < text.count('"'):
        return False
    needs_quotes = any(re.search('["\n]', each[1:-1]) for each in cells)
    return needs_quotes or len(cells) >= 2 * len(sample) or any("\t" in each for each in cells)


def _unquoted(cell: str) -> str:
    """Doubled quotes give a spreadsheet away, however late the first of them come."""
    return cell[1:-1].replace('""', '"') if '""' in cell[1:-1] and _QUOTED.fullmatch(cell) else cell


def _split(line: str, separator: str) -> list[str]:
    if separator == BARS and len(cells := _SPACED_BARS.split(line)) > 1:
        return cells
    return line.split(separator)


def _width(cells: Sequence[str]) -> int:
    """Without empty cells at the end, but for the target's."""
    return max((n for n, cell in enumerate(cells, 1) if cell.strip() or n == 2), default=0)


def _regularity(sample: Sequence[str], separator: str) -> tuple[int, int]:
    """How many lines have the most common number of columns, and how many have two."""
    widths = Counter(_width(_split(line, separator)) for line in sample)
    return max((count for width, count in widths.items() if width > 1), default=0), widths[2]


def _is_header(cells: Sequence[str]) -> bool:
    names = [cell.strip().strip('"') for cell in cells]
    known = {name for name in names if any(e.fullmatch(name) for e in (*USUAL_NAMES, _LANGUAGE))}
    return len(known) > 1 and all(len(name.split()) < 4 for name in names)
