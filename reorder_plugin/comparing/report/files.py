"""Writing the files of a comparison."""

import json
from itertools import islice
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader

from reorder_plugin.comparing.comparison import RESULTS_NAME
from reorder_plugin.comparing.corpus import SharedCorpus
from reorder_plugin.comparing.orders import Orders
from reorder_plugin.comparing.report.charts import charts
from reorder_plugin.comparing.report.rendering import (
    summary_html,
    summary_markdown,
    to_html,
    to_latex,
    to_markdown,
)
from reorder_plugin.comparing.report.tables import (
    Results,
    by_order,
    detail_tables,
    headline_tables,
    label,
)
from reorder_plugin.files.atomic import write_lines
from reorder_plugin.files.lines import read_lines
from reorder_plugin.formats.orders import read_orders

_SENTENCES_ON_THE_PAGE = 3000


def write_report(
    folder: Path, results: Results, corpus: SharedCorpus, orders: list[Orders]
) -> None:
    headline, details = headline_tables(results), detail_tables(results)
    markdown = [summary_markdown(results), *map(to_markdown, headline + details)]
    write_lines(folder / "results.md", ["\n\n".join(markdown)])
    write_lines(folder / "results.tex", ["\n\n".join(map(to_latex, headline + details))])
    templates = Environment(loader=PackageLoader(__package__, "page"), autoescape=True)
    page = templates.get_template("report.html").render(
        results=results,
        summary=summary_html(results),
        headline=map(to_html, headline),
        details=map(to_html, details),
        charts=charts(results),
        sentences=_sentences(folder, results, corpus, {each.name: each for each in orders}),
    )
    write_lines(folder / "report.html", [page])
    write_lines(folder / RESULTS_NAME, [json.dumps(results, indent=2, ensure_ascii=False)])


def _sentences(
    folder: Path, results: Results, corpus: SharedCorpus, orders: dict[str, Orders]
) -> dict[str, Any]:
    def first(entries: Any) -> list[Any]:
        return list(islice(entries, _SENTENCES_ON_THE_PAGE))

    def translations(name: str) -> dict[str, list[str]]:
        systems = (s for s in results["systems"] if s["reorderer"] == name and s["hypotheses"])
        return {s["translator"]: first(read_lines(folder / s["hypotheses"])) for s in systems}

    pairs = first(corpus.bitext("test", {"test": corpus.test_links}))
    return {
        "pairs": [[pair.source.tokens, pair.target.tokens, pair.links] for pair in pairs],
        "reorderers": [
            {
                "label": label(system),
                "baseline": system["baseline"],
                "ceiling": system["ceiling"],
                "orders": first(read_orders(orders[system["reorderer"]].files["test"])),
                "translations": translations(system["reorderer"]),
            }
            for system in by_order(results)
        ],
    }
