"""A table as text, Markdown, LaTeX or HTML. Whatever a cell holds stays text."""

import re
from collections.abc import Iterable
from html import escape

from rich.cells import cell_len

from reorder_plugin.comparing.report.tables import Table

_LATEX = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    **{character: f"{{{character}}}" for character in "[*"},  # After \\ they would be options.
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "τ": r"$\tau$",
    "≤": r"$\leq$",
    "–": "--",
}


def to_text(table: Table) -> str:
    rows = [list(map(_one_line, row)) for row in (table.header, *table.rows)]
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])

    def line(row: list[str]) -> str:
        gaps = [" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)]
        return "  ".join([row[0] + gaps[0], *map(str.__add__, gaps[1:], row[1:])])

    return "\n".join([_one_line(table.title), *map(line, rows), table.note]).rstrip()


def to_markdown(table: Table) -> str:
    def text(cell: str) -> str:
        return re.sub(r"([\\`*_\[\]|$~])", r"\\\1", escape(_one_line(cell), quote=False))

    def line(cells: Iterable[str]) -> str:
        return f"| {' | '.join(cells)} |"

    rule = line(["---", *["--:"] * (len(table.header) - 1)])
    header, *rows = (line(map(text, row)) for row in (table.header, *table.rows))
    return "\n".join(
        [f"### {text(table.title)}", "", header, rule, *rows, "", text(table.note)]
    ).rstrip()


def to_latex(table: Table) -> str:
    """It needs the packages booktabs and graphicx. A table wider than the line shrinks to fit."""

    def text(cell: str) -> str:
        return "".join(_LATEX.get(character, character) for character in _one_line(cell))

    header, *rows = (" & ".join(map(text, row)) + r" \\" for row in (table.header, *table.rows))
    opening = rf"\begin{{tabular}}{{l{'r' * (len(table.header) - 1)}}}"
    body = [opening, r"\toprule", header, r"\midrule", *rows, r"\bottomrule", r"\end{tabular}"]
    caption = rf"\caption{{{text(f'{table.title}. {table.note}')}}}"
    caption = caption.replace(_LATEX["|"], _LATEX["|"] + r"\allowbreak{}")  # Signatures are long.
    box = [r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%", *body[:-1]]
    closing = [body[-1] + "}", caption, r"\end{table}"]
    return "\n".join([r"\begin{table}", r"\centering", *box, *closing])


def to_html(table: Table) -> str:
    def line(tag: str, row: list[str]) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in row)}</tr>"

    body = "".join(line("td", row) for row in table.rows)
    note = f'<p class="note">{escape(table.note)}</p>' if table.note else ""
    head = f"<caption>{escape(table.title)}</caption><thead>{line('th', table.header)}</thead>"
    return f"<table>{head}<tbody>{body}</tbody></table>{note}"


def _one_line(cell: str) -> str:
    return " ".join("".join(c if c.isprintable() else " " for c in cell).split())
