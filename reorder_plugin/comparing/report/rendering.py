"""A table as text, Markdown, LaTeX or HTML. Whatever a cell holds stays text."""

import re
from collections.abc import Iterable
from html import escape

from rich.cells import cell_len

from reorder_plugin.comparing.report.summary import cautions, setup_lines
from reorder_plugin.comparing.report.tables import Results, Table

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
    def line(cells: Iterable[str]) -> str:
        return f"| {' | '.join(cells)} |"

    rule = line(["---", *["--:"] * (len(table.header) - 1)])
    header, *rows = (line(map(_markdown, row)) for row in (table.header, *table.rows))
    return "\n".join(
        [f"### {_markdown(table.title)}", "", header, rule, *rows, "", _markdown(table.note)]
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
    """Each cell knows its heading, so that a narrow page can show a row as a list."""

    def cell(heading: str, text: str) -> str:
        return f'<td data-heading="{escape(heading)}">{escape(text)}</td>'

    head = "".join(f"<th>{escape(heading)}</th>" for heading in table.header)
    body = "".join(f"<tr>{''.join(map(cell, table.header, row))}</tr>" for row in table.rows)
    inside = f"<caption>{escape(table.title)}</caption><thead><tr>{head}</tr></thead>"
    note = f'<p class="note">{escape(table.note)}</p>' if table.note else ""
    return f"<table>{inside}<tbody>{body}</tbody></table>{note}"


def summary_text(results: Results) -> str:
    setup = [f"{heading}: {text}" for heading, text in setup_lines(results).items()]
    parts = [*setup, *_cautions(results)], _verdicts(results)
    return "\n\n".join("\n".join(map(_one_line, lines)) for lines in parts if lines)


def summary_markdown(results: Results) -> str:
    setup = [f"{heading}: {text}" for heading, text in setup_lines(results).items()]
    parts = {"Verdict": [*_verdicts(results), *_cautions(results)], "Setup": setup}
    return "\n\n".join(
        "\n".join([f"### {title}", "", *(f"- {_markdown(line)}" for line in lines)])
        for title, lines in parts.items()
        if lines
    )


def summary_html(results: Results) -> str:
    verdicts = "".join(f"<li>{escape(line)}</li>" for line in _verdicts(results))
    warned = "".join(f'<p class="caution">{escape(line)}</p>' for line in _cautions(results))
    setup = "".join(f"<dt>{h}</dt><dd>{escape(t)}</dd>" for h, t in setup_lines(results).items())
    return f'<ul class="verdicts">{verdicts}</ul>{warned}<dl class="setup">{setup}</dl>'


def _verdicts(results: Results) -> list[str]:
    return [system["verdict"] for system in results["systems"]]


def _cautions(results: Results) -> list[str]:
    return [f"Warning: {line}." for line in cautions(results)]


def _markdown(text: str) -> str:
    return re.sub(r"([\\`*_\[\]|$~])", r"\\\1", escape(_one_line(text), quote=False))


def _one_line(cell: str) -> str:
    return " ".join("".join(c if c.isprintable() else " " for c in cell).split())
