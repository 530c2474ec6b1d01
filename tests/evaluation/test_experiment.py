import json
import shutil

import pytest
import sacrebleu
import yaml

from reorder_plugin import Comparison, compare
from reorder_plugin.evaluation.config import read_experiment


def steps(folder):
    return {step.name: step.stat().st_mtime_ns for step in (folder / "comparison-cache").iterdir()}


@pytest.fixture
def rerun(cli, write, compared, experiment, tmp_path):
    """`reorder compare` with some keys changed, on a copy of the finished comparison."""
    shutil.copytree(compared, tmp_path / "out")

    def run(**changes):
        return cli(
            "compare", write("config.yaml", yaml.safe_dump(experiment | changes)), "-o", "out"
        )

    return run


def test_each_bleu_is_that_of_its_hypotheses(compared):
    results = json.loads((compared / "results.json").read_text())
    references = [(compared / results["references"]).read_text().splitlines()]
    for system in results["systems"]:
        for run in system, *system["seeds"]:
            lines = (compared / run["hypotheses"]).read_text().splitlines()
            found = sacrebleu.corpus_bleu(lines, references, tokenize=results["bleu_tokenize"])
            assert (len(lines), run["bleu"]) == (24, pytest.approx(found.score))
        assert system["mean"]["bleu"] == pytest.approx(sum(s["bleu"] for s in system["seeds"]) / 2)


def test_a_reorderer_lies_between_the_baseline_and_the_ceiling(compared):
    baseline, pointer, ceiling = Comparison.load(compared).systems
    assert (baseline["baseline"], baseline["changed"], baseline["on_changed"]) == (True, 0, None)
    assert (ceiling["ceiling"], ceiling["tau"], ceiling["exact_match"]) == (True, 100, 100)
    assert baseline["tau"] < pointer["tau"] <= 100
    assert pointer["bootstrap"]["gain"] > 0
    assert 0 < baseline["mean"]["dev_bleu"] < pointer["mean"]["dev_bleu"] <= 100.001
    assert list(pointer["by_distortion_limit"]) == ["0", "2", "3", "12"]
    assert sum(group["sentences"] for group in pointer["by_length"].values()) == 24


def test_a_second_run_repeats_no_step(rerun, tmp_path):
    before = steps(tmp_path / "out")
    result = rerun()
    assert steps(tmp_path / "out") == before
    assert "oracle (ceiling)" in result.out
    assert "warning: 1 test sentences also occur in the training data" in result.err
    assert "left after it: oracle" in result.err


def test_an_interrupted_run_repeats_only_what_is_missing(rerun, tmp_path):
    before = steps(tmp_path / "out")
    lost = next(name for name in before if name.startswith("tuning-"))
    (tmp_path / "out/comparison-cache" / lost).rename(tmp_path / "out/comparison-cache/.partial")
    assert rerun().err.count("tuning") == 1
    assert set(steps(tmp_path / "out")) == {*before, ".partial"}


def test_adding_outside_orders_runs_only_those(rerun, experiment, corpus, write, tmp_path):
    for split in "train", "dev", "test":
        lengths = [len(line.split()) for line in (corpus / f"{split}.en").read_text().splitlines()]
        write(f"{split}.order", "".join(" ".join(map(str, range(n)[::-1])) + "\n" for n in lengths))
    outside = {"name": "reversed", "orders": "{split}.order"}
    absent = {"name": "absent", "orders": "no.{split}", "optional": True}
    result = rerun(reorderers=[*experiment["reorderers"], outside, absent])
    tuned = [line for line in result.err.splitlines() if line.startswith("tuning")]
    assert tuned == [f"tuning the phrasal system of reversed, seed {seed}" for seed in (1, 2)]
    assert "absent is left out" in result.err
    (tmp_path / "train.order").unlink()
    assert "reversed is not translated" in rerun(reorderers=[outside]).err
    write("test.order", "0\n" * 24)
    assert "test.order:1: the order has 1 indices" in rerun(reorderers=[outside]).error


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"translator": ["phrasal"]}, "Did you mean 'translators'?"),
        ({"translators": ["phrasel"]}, "Did you mean 'phrasal'?"),
        ({"reorderers": ["precedense"]}, "Did you mean 'precedence'?"),
        ({"reorderers": ["precedence"]}, "Set corpus.parser"),
        ({"reorderers": ["mindep", "mindep"]}, "used twice"),
        ({"phrasal": {"search": {"bean": 5}}}, "Did you mean 'beam'?"),
        ({"seeds": []}, "'seeds' must list"),
        ({"corpus": "nowhere"}, "reorder data get"),
    ],
)
def test_a_mistake_in_the_config_is_named(rerun, changes, message):
    assert message in rerun(**changes).error


def test_a_folder_of_other_files_is_left_alone(cli, write, experiment):
    write("results.json", "mine")
    assert "other data" in cli("compare", write("c", yaml.safe_dump(experiment)), "-o", ".").error


def test_order_figures_alone_with_parsing_and_learning(rerun, corpus, spacy_parser, tmp_path):
    parsed = {"folder": str(corpus), "parser": spacy_parser}
    assert (
        rerun(corpus=parsed, reorderers=["mindep", "tree-rules"], translators=["none"]).status == 0
    )
    baseline, mindep, learned, _ = Comparison.load(tmp_path / "out").systems
    assert (learned["translator"], learned["bleu"]) == ("none", None)
    assert learned["tau"] > baseline["tau"]
    assert mindep["dependency_distances"]["3"] >= baseline["dependency_distances"]["3"]


def test_a_transformer_translates_every_test_sentence(experiment, compared, tmp_path):
    sizes = {"updates": 3, "layers": 1, "width": 16, "feed_forward": 16, "ceiling_modes": []}
    changes = {"reorderers": [], "translators": ["transformer"], "seeds": [1], "transformer": sizes}
    folder = shutil.copytree(compared, tmp_path / "out")
    baseline, ceiling = compare(experiment | changes, folder).systems
    assert (baseline["translator"], ceiling["translator"]) == ("transformer", "none")
    assert len((folder / baseline["hypotheses"]).read_text().splitlines()) == 24


def test_the_shipped_experiments_are_valid(saved):
    for_any_language = "tree-readoff mindep mindep-limited tree-rules swap-rules pointer"
    methods = {
        file.stem: " ".join(e.method or e.name for e in read_experiment(file)[0].reorderers)
        for file in (saved.parents[1] / "configs" / "experiments").glob("*.yaml")
    }
    assert methods == {
        "de-en": f"clause-de {for_any_language} btg",
        "en-da": f"{for_any_language} btg",
        "en-ja": f"precedence head-final {for_any_language} btg",
        "en-ja-pointers": "fast-pointer folded-pointer student-pointer btg",
        "en-ja-transformer": "pointer",
        "nl-en": f"clause-nl {for_any_language} btg",
    }


def test_results_of_format_version_1(saved):
    comparison = Comparison.load(saved / "comparison-v1")
    assert [system["reorderer"] for system in comparison.systems] == ["none", "oracle"]
    assert "Translation: phrasal" in str(comparison)
