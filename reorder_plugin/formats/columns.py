"""Text with both sides on a line: between `|||`, tabs, or the commas of a spreadsheet."""

import csv
import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

from reorder_plugin.core.errors import DataError, UsageError
from reorder_plugin.files.lines import MAX_LINE_CHARACTERS, File, warn_once
from reorder_plugin.formats.fields import LANGUAGE, USUAL_NAMES, Wanted, choose, misleading
from reorder_plugin.formats.left_out import LeftOut
from reorder_plugin.formats.text import peek

BARS = "|||"
_SPACED_BARS = re.compile(r"(?<!\S)\|\|\|(?!\S)")
_NAMES = {BARS: "' ||| '", "\t": "tab", ",": "comma", ";": "semicolon"}
_ROWS_OF_TITLES, _LINES_IN_A_ROW = 8, 100
_QUOTED = re.compile(r'"[^"]*(?:""[^"]*)*"')
# A quote with a space after it is a token of the sentence.
_CELL = rf'(?!" ){_QUOTED.pattern}|(?!")[^\t\n]*'
_SPREADSHEET_ROW = re.compile(rf"(?:{_CELL})(?:\t(?:{_CELL}))*(?=\n|\Z)")
_NEXT_CELL = re.compile(rf"\t({_CELL})")
# A number, links, an identifier, an address or a licence.
_NO_SENTENCE = re.compile(
    r"[-+]?[\d.,]+(e[-+]?\d+)?|\d+[-p?]\d+( \d+[-p?]\d+)*|(?=\D*\d)[!-~]+|https?://\S+|CC[- ]BY.*|"
)

_Rows = Iterator[tuple[int, list[str]]]
"""The number of each row's line, and its cells."""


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
    rows = [_split(line, separator) for line in sample]
    if separator == "\t" and _is_from_a_spreadsheet(sample):
        return True
    if min(map(len, rows)) < 2 or 2 * _regularity(sample, separator)[0] <= len(sample):
        return False
    has_two = 2 * sum(sum(bool(cell.strip()) for cell in row) > 1 for row in rows) > len(rows)
    spaced = any(" " in cell.strip() for row in rows for cell in row)
    return has_two and (separator == BARS or spaced or _is_header(rows[0]))


def read_table(
    lines: Iterable[str],
    file: File,
    sides: Wanted,
    separators: Sequence[str] = (),
    literal: bool = False,
) -> Iterator[list[str]]:
    """The wanted cells of each row. A blank line is an empty pair.

    A `literal` table has no quoted cells, and no header unless its columns are asked for by name.
    """
    sample, lines = peek(lines)
    if not sample:
        yield from ([""] * len(sides) for _ in lines)
        return
    asked, left_out = [name for _, name in sides if name], LeftOut(file)
    outside_quotes = [_QUOTED.sub("x", line) for line in sample]
    separator = max(separators, key=lambda each: _regularity(outside_quotes, each), default=None)
    if (separator := separator or separator_of(sample, bool(asked))) is None:
        cause = "there is no target side: the lines hold neither ' ||| ' nor a tab"
        remedy = "Name the target file too (TGT, --tgt or --dev-tgt), or add --format csv."
        raise UsageError(cause, remedy, file)
    rows, opening = _rows(lines, separator, sample, literal, file), []
    for row in rows:
        opening.append(row)
        if row[0] >= len(sample) and any(row[1]):
            break
    titles = 0 if literal else _count_titles(opening)
    left_out.add("line(s) above the header", 1, titles)
    filled = [cells for _, cells in opening[titles:] if any(cells)] or [["", ""]]
    has_header = any(not n.isdecimal() for n in asked) or (not literal and _is_header(filled[0]))
    header, body = filled[0] if has_header else [], filled[has_header:]
    width = max(2, len(header) or Counter(map(_width, body)).most_common(1)[0][0])
    columns = _chosen(header, body, width, sides, file)
    for number, cells in chain(opening[titles:], rows):
        if cells is header:
            way = None if asked else {BARS: "bars", "\t": "tabs"}.get(separator)
            remedy = f", which --format {way} would keep" if way else ""
            left_out.add(f"header, {' / '.join(header)[:60]!r}{remedy}", number)
        elif not any(cells):
            yield [""] * len(sides)
        elif len(cells) > max(1, *columns) and all(map(_NO_SENTENCE.fullmatch, cells[width:])):
            if len(cells) > width:
                left_out.add(f"cell(s) after column {width}", number, sum(map(bool, cells[width:])))
            yield [cells[column] for column in columns]
        else:
            expected = "one" if width == 2 else f"{width - 1} times a"
            cause = (
                f"expected {expected} {_NAMES[separator]} between the sides, not {len(cells) - 1}"
            )
            remedy = "Give each line the same columns, or put each side in a file of its own."
            raise DataError(cause, remedy, file, number)
    left_out.warn()


def _count_titles(rows: list[tuple[int, list[str]]]) -> int:
    """A spreadsheet may have a title, or some notes, above its header."""
    for index, (_, cells) in enumerate(rows[:_ROWS_OF_TITLES]):
        if _is_header(cells):
            return index
        if sum(map(bool, cells)) > 1:
            break
    return 0


def _chosen(
    header: list[str], body: list[list[str]], width: int, sides: Wanted, file: File
) -> list[int]:
    texts = list(range(width))
    if width > 2:
        found = [n for n in texts if _holds_sentences([row[n] for row in body if n < len(row)])]
        texts = found if len(found) > 1 else texts
    if len(by_language := [n for n, name in enumerate(header) if LANGUAGE.fullmatch(name)]) > 1:
        texts = by_language
    values = {name: [row[n] for row in body if n < len(row)] for n, name in enumerate(header)}
    doubted = misleading(values)
    names = ["" if name in doubted else name for name in header]
    usual = [[n for n, name in enumerate(names) if each.fullmatch(name)] for each in USUAL_NAMES]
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
    is_label = len(cells) > 3 and len(set(cells)) == 1 or all(map(LANGUAGE.fullmatch, cells))
    return not is_label and 2 * sum(not _NO_SENTENCE.fullmatch(each) for each in cells) > len(cells)


def _rows(
    lines: Iterable[str], separator: str, sample: Sequence[str], literal: bool, file: File
) -> _Rows:
    if separator not in (BARS, "\t"):
        return _comma_rows(lines, separator, file)
    rows: _Rows = ((number, _split(line, separator)) for number, line in enumerate(lines, 1))
    if literal:
        return ((number, [cell.strip() for cell in cells]) for number, cells in rows)
    quoted = separator == "\t" and _is_from_a_spreadsheet(sample)
    rows = _tab_rows(lines, sample) if separator == "\t" else rows
    return ((n, [_unquoted(cell.strip(), quoted) for cell in cells]) for n, cells in rows)


def _comma_rows(lines: Iterable[str], separator: str, file: File) -> _Rows:
    csv.field_size_limit(MAX_LINE_CHARACTERS)
    ended = (line.replace("\r", " ") + "\n" for line in lines)
    reader = csv.reader(ended, delimiter=separator, strict=True)
    has_warned = False
    try:
        for cells in reader:
            # It is sound CSV, but so are two rows of which one opens a quotation and one ends it.
            if not has_warned and "\n" in (row := separator.join(cells)):
                counts = {line.count(separator) for line in row.split("\n")}
                if has_warned := counts == {len(cells) - 1}:
                    joined = f"quotes join line {reader.line_num} to the one before it"
                    warn_once(file, f"{joined}. If they are a sentence's, double them in a cell.")
            yield reader.line_num, [" ".join(cell.split()) for cell in cells]
    except csv.Error as error:
        remedy = "Put quotes around a cell that holds one, and double those inside."
        raise DataError(
            f"the quotes do not pair ({error})", remedy, file, reader.line_num
        ) from None


def _tab_rows(lines: Iterable[str], sample: Sequence[str]) -> _Rows:
    """With the quotes still on the cells. In most corpora those are part of the sentences.

    So a quoted cell takes in a tab or a line break only where the lines are not rows as they stand.
    """
    widths = Counter(n for line in sample if (n := len(_spreadsheet_cells(line))) > 1)
    width = max(widths, key=widths.__getitem__, default=max(2, sample[0].count("\t") + 1))
    remaining = enumerate(lines, 1)
    ahead: deque[tuple[int, str]] = deque()
    while numbered := (ahead.popleft() if ahead else next(remaining, None)):
        number, text = numbered
        cells = text.split("\t")
        if (quotes := text.count('"')) % 2:
            ahead.extend(islice(remaining, _LINES_IN_A_ROW - len(ahead)))
            text = "\n".join([text, *(line for _, line in ahead)])
        if quotes and len(whole := _spreadsheet_cells(text)) >= width:
            its_lines = "\t".join(whole).split("\n")
            is_short = any(line.strip() and line.count("\t") + 1 < width for line in its_lines)
            if is_short or (len(its_lines) == 1 and len(cells) > width):
                cells = whole
                for _ in its_lines[1:]:
                    ahead.popleft()
        yield number, cells


def _spreadsheet_cells(text: str) -> list[str]:
    """Of the first row, if its quotes are as a spreadsheet writes them."""
    row = _SPREADSHEET_ROW.match(text)
    return _NEXT_CELL.findall("\t" + row[0]) if row else []


def _is_from_a_spreadsheet(sample: Sequence[str]) -> bool:
    """That shows in quotes around every cell, or around one that needs them."""
    cells = [cell for _, row in _tab_rows(sample, sample) for cell in row]
    quoted = [cell for cell in cells if '"' in cell]
    if not quoted or not all(map(_QUOTED.fullmatch, quoted)):
        return False
    are_all_quoted = sum(not cell.startswith('" ') for cell in quoted) >= 2 * len(sample)
    return are_all_quoted or any(map(_needs_quotes, quoted))


def _needs_quotes(cell: str) -> bool:
    return '""' in cell[1:-1] or "\t" in cell or "\n" in cell


def _unquoted(cell: str, quoted: bool) -> str:
    """A cell that needs its quotes gives a spreadsheet away, however late it comes."""
    if cell.startswith('"') and (quoted or _needs_quotes(cell)) and _QUOTED.fullmatch(cell):
        return " ".join(cell[1:-1].replace('""', '"').split())
    return cell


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
    known = {name for name in names if any(e.fullmatch(name) for e in (*USUAL_NAMES, LANGUAGE))}
    return len(known) > 1 and all(len(name.split()) < 4 for name in names)
