"""Repeat published comparisons, and write the manual's tables from their results.

    python benchmarks/results.py [NAME...]

For each configs/experiments/NAME.yaml, it gets the corpora into $REORDER_DATA (by default
corpora/), runs or resumes the comparison in results/NAME, and keeps benchmarks/results/NAME.json.
Then it fills each block of the manual that opens with `<!-- results: TRANSLATOR NAME... -->`.
"""

import argparse
import json
import logging
import os
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from reorder_plugin import Comparison, ReorderError, compare, download_corpus
from reorder_plugin.comparing.config import read_experiment
from reorder_plugin.comparing.report.tables import by_translator, under
from reorder_plugin.files.atomic import write_lines

ROOT = Path(__file__).parents[1]
EXPERIMENTS, KEPT = ROOT / "configs" / "experiments", ROOT / "benchmarks" / "results"
PAGES = ROOT / "README.md", ROOT / "docs" / "results.md"
_BLOCK = re.compile(r"(<!-- results: (.+?) -->\n).*?(<!-- /results -->)", re.DOTALL)
_HEADER = "Comparison", "Order", "BLEU", "Gain", "At best limit", "Gain there", "chrF", "FRS / τ"


def repeat(config: Path, data: Path, output: Path, kept: Path) -> None:
    corpus = read_experiment(config)[0].corpus
    for name in filter(None, [corpus.folder, corpus.human_links]):
        if not (data / name).is_dir():
            download_corpus(name, data / name)
    results = compare(config, output).results
    write_lines(kept / f"{config.stem}.json", [json.dumps(results, indent=1, ensure_ascii=False)])


def with_tables(page: str, kept: Path = KEPT) -> str:
    def block(found: re.Match[str]) -> str:
        translator, *names = found[2].split()
        return (
            found[1] + "".join(f"{line}\n" for line in _table(translator, names, kept)) + found[3]
        )

    return _BLOCK.sub(block, page)


def _table(translator: str, names: list[str], kept: Path) -> Iterator[str]:
    rows = [
        _row(name, system)
        for name in names
        if (kept / f"{name}.json").exists()
        for system in by_translator(Comparison.load(kept / f"{name}.json").results)[translator]
    ]
    if rows:
        filled = [column for column in zip(_HEADER, *rows, strict=True) if any(column[1:])]
        header, *body = (f"| {' | '.join(row)} |" for row in zip(*filled, strict=True))
        yield from (header, "|" + "---|" * len(filled), *body, "")
    if missing := [f"`{name}`" for name in names if not (kept / f"{name}.json").exists()]:
        yield f"Not yet measured with this version: {', '.join(missing)}."


def _row(name: str, system: Mapping[str, Any]) -> list[str]:
    """On tokens, which every corpus has."""

    def gain(*keys: str) -> str:
        if system["baseline"] or not (test := under(system, [*keys, "bootstrap"])):
            return ""
        low, high = test["gain_interval"]
        mark = "**" * (low > 0 or high < 0)
        return f"{mark}{test['gain']:+.2f}{mark} ±{(high - low) / 2:.2f}".replace("-", "−")

    order = "Original" if system["baseline"] else system["reorderer"]
    human = "{frs:.1f} / {tau:.1f}".format(**system["human"]) if system["human"] else ""
    best = system["at_best_limit"]
    return [
        f"`{name}`",
        order,
        f"{system['mean']['bleu']:.2f}",
        gain(),
        "{bleu:.2f} ({distortion_limit})".format(**best) if best else "",
        gain("at_best_limit"),
        f"{system['mean']['chrf']:.2f}",
        human,
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME")
    logging.basicConfig(format="%(message)s")
    logging.getLogger("reorder_plugin").setLevel(logging.INFO)
    data = Path(os.environ.setdefault("REORDER_DATA", str(ROOT / "corpora")))
    for name in parser.parse_args().names:
        try:
            repeat(EXPERIMENTS / f"{name}.yaml", data, ROOT / "results" / name, KEPT)
        except ReorderError as error:
            raise SystemExit(f"error: {error}") from error
    for page in PAGES:
        page.write_text(with_tables(page.read_text(encoding="utf-8")), encoding="utf-8")


if __name__ == "__main__":
    main()
