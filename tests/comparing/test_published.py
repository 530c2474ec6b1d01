"""The shipped experiments, and the manual's tables that follow from their results."""

import json
import re
import runpy
import shutil
from pathlib import Path

import pytest

from reorder_plugin import Comparison
from reorder_plugin.comparing.config import read_experiment
from reorder_plugin.comparing.table import TRANSLATORS
from reorder_plugin.corpora.catalogue import CORPORA
from reorder_plugin.methods.pointer.ready_made import READY_MADE
from reorder_plugin.methods.table import BUILT_IN, LEARNERS

SCRIPT = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks" / "results.py"))


def test_each_shipped_experiment_needs_nothing_that_a_reader_cannot_get():
    files = list(SCRIPT["EXPERIMENTS"].glob("*.yaml"))
    assert len(files) > 10
    for experiment in (read_experiment(file)[0] for file in files):
        assert {experiment.corpus.folder, experiment.corpus.human_links} <= {*CORPORA, ""}
        assert {e.method or e.name for e in experiment.reorderers} <= {
            *BUILT_IN,
            *LEARNERS,
            *READY_MADE,
        }
        assert set(experiment.translators) <= set(TRANSLATORS)


@pytest.mark.parametrize("page", SCRIPT["PAGES"], ids=lambda page: page.name)
def test_the_manuals_tables_are_those_of_the_kept_results(page):
    text = page.read_text(encoding="utf-8")
    assert SCRIPT["with_tables"](text) == text, "Run: python benchmarks/results.py"
    for translator, *names in map(str.split, re.findall("<!-- results: (.+?) -->", text)):
        for name in names:
            experiment = read_experiment(SCRIPT["EXPERIMENTS"] / f"{name}.yaml")[0]
            assert translator in experiment.translators


@pytest.mark.parametrize("kept", sorted(SCRIPT["KEPT"].glob("*.json")), ids=lambda file: file.stem)
def test_kept_results_have_the_settings_that_make_results_would_use(kept):
    experiment = read_experiment(SCRIPT["EXPERIMENTS"] / f"{kept.stem}.yaml")[0]
    settings = Comparison.load(kept).results["settings"]
    assert settings == json.loads(json.dumps(experiment.as_written()))


def test_a_table_is_written_from_results_and_names_what_is_missing(saved, tmp_path):
    shutil.copy(saved / "comparison-v2" / "results.json", tmp_path / "toy.json")
    page = "Before\n<!-- results: phrasal toy other -->\n| stale |\n<!-- /results -->\nAfter\n"
    assert SCRIPT["with_tables"](page, tmp_path).splitlines()[2:-2] == [
        "| Comparison | Order | BLEU | Gain | At best limit | Gain there | chrF |",
        "|---|---|---|---|---|---|---|",
        "| `toy` | oracle | 88.98 | **+39.11** ±11.62 | 88.98 (0) | **+39.11** ±11.62 | 91.23 |",
        "| `toy` | Original | 49.87 |  | 49.87 (6) |  | 63.06 |",
        "",
        "Not yet measured with this version: `other`.",
    ]


def test_repeating_a_comparison_keeps_its_figures(synthetic, write, monkeypatch, tmp_path):
    monkeypatch.setenv("REORDER_DATA", str(synthetic.parent))
    config = write("toy.yaml", f"{{corpus: {synthetic.name}, reorderers: [], translators: [none]}}")
    SCRIPT["repeat"](config, synthetic.parent, tmp_path / "out", tmp_path / "kept")
    assert Comparison.load(tmp_path / "kept/toy.json") == Comparison.load(tmp_path / "out")
