import json
import shutil
from dataclasses import asdict, replace
from itertools import product
from pathlib import Path

import pytest
import sacrebleu
import yaml

from reorder_plugin import (
    Bitext,
    Comparison,
    compare,
    compare_files,
    load_reorderer,
    read_sentences,
    reorder,
    score,
    write_reorderings,
)
from reorder_plugin.comparing.cache import code_key
from reorder_plugin.comparing.config import read_experiment
from reorder_plugin.core.errors import DataError
from reorder_plugin.files.atomic import write_lines
from reorder_plugin.files.lines import read_lines
from reorder_plugin.files.locks import locked
from reorder_plugin.methods.entries import Flag
from reorder_plugin.methods.table import LEARNERS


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
    assert list(pointer["by_distortion_limit"]) == ["0", "2", "12"]
    assert sum(group["sentences"] for group in pointer["by_length"].values()) == 24


def test_each_limit_is_tuned_by_itself_and_chosen_on_dev(compared):
    baseline, pointer, _ = Comparison.load(compared).systems
    for system in baseline, pointer:
        limits, best = system["by_distortion_limit"], system["at_best_limit"]
        chosen = limits[str(best["distortion_limit"])]
        assert chosen["dev_bleu"] == max(each["dev_bleu"] for each in limits.values())
        assert best["bleu"] == chosen["bleu"]
        assert limits["2"]["bleu"] == pytest.approx(system["mean"]["bleu"])
    assert baseline["at_best_limit"]["distortion_limit"] == 12
    gain = pointer["at_best_limit"]["bleu"] - baseline["at_best_limit"]["bleu"]
    assert pointer["at_best_limit"]["bootstrap"]["gain"] == pytest.approx(gain)
    assert gain < pointer["bootstrap"]["gain"]


def test_new_links_and_permuted_ones_are_shown_apart(experiment, compared, corpus, tmp_path):
    """The corpus's own links are useless here, and only permuting uses them."""
    folder, copy = (shutil.copytree(each, tmp_path / each.name) for each in (compared, corpus))
    (copy / "train.align").write_text("0-0\n" * len((copy / "train.en").read_text().splitlines()))
    phrasal = experiment["phrasal"] | {"other_distortion_limits": []}
    changes = {"corpus": str(copy), "ceiling": False, "seeds": [1], "phrasal": phrasal}
    found = compare(experiment | changes | {"translators": ["phrasal", "phrasal-permuted"]}, folder)
    _, _, new, permuted = found.systems
    assert (new["translator"], permuted["translator"]) == ("phrasal", "phrasal-permuted")
    assert new["bleu"] == Comparison.load(compared).systems[1]["seeds"][0]["bleu"] > 50
    assert permuted["bleu"] < 20
    row = str(found).partition("Permuted links against new ones")[2].splitlines()[3].split()
    assert (row[-4], row[-2]) == (f"{permuted['bleu']:.2f}", f"{new['bleu']:.2f}")


def test_a_hierarchical_system_shares_the_links_and_runs_as_its_command_does(
    rerun, cli, write, experiment, corpus, tmp_path
):
    before = steps(tmp_path / "out")
    changes = {"translators": ["phrasal", "hierarchical"], "seeds": [1], "ceiling": False}
    assert "Translation: hierarchical" in rerun(**changes).out
    assert not [s for s in steps(tmp_path / "out").keys() - before if s.startswith("phrase-links")]
    phrasal, baseline, _, pointer = Comparison.load("out").systems
    assert (baseline["translator"], baseline["distortion_limit"]) == ("hierarchical", None)
    assert baseline["bleu"] > phrasal["bleu"]  # That may jump only two words.
    settings = {k: v for k, v in experiment["phrasal"].items() if k != "other_distortion_limits"}
    flags = "--config", write("system.yaml", yaml.safe_dump(settings)), "--hierarchical"
    flags += "--src", corpus / "train.en", "--tgt", corpus / "train.ja"
    flags += "--dev-src", corpus / "dev.en", "--dev-tgt", corpus / "dev.ja"
    cli("phrasal", "train", *flags, "--reorderer", experiment["reorderers"][0]["method"], "-o", "s")
    found = cli("phrasal", "translate", "s", corpus / "test.en").out
    assert found == Path("out", pointer["hypotheses"]).read_text()


def test_human_links_score_every_kind_of_entry(rerun, experiment, corpus, saved, write, tmp_path):
    """These links reverse each sentence, and the corpus's own do not."""
    lines = (corpus / "dev.en").read_text().splitlines()
    orders = [list(range(len(line.split())))[::-1] for line in lines]
    write("people.en", "\n".join(lines))
    links = [" ".join(f"{i}-{j}" for i, j in enumerate(order)) for order in orders]
    write("people.align", "\n".join(links))
    write("people.order", "\n".join(" ".join(map(str, order)) for order in orders))
    write_reorderings("test.order", reorder("none", read_sentences(corpus / "test.en")), "order")
    write_reorderings("pointer.order", reorder(saved / "pointer-v1", lines), "order")
    outside = {"name": "outside", "orders": "{split}.order", "human_orders": "people.order"}
    changes = {
        "corpus": {"folder": str(corpus), "human_links": "people"},
        "reorderers": [*experiment["reorderers"], outside],
        "translators": ["none"],
    }
    assert "Human FRS" in rerun(**changes).out
    baseline, pointer, outside, ceiling = Comparison.load(tmp_path / "out").systems
    assert (baseline["human"]["tau"], outside["human"]["tau"], ceiling["human"]) == (0, 100, None)
    assert outside["tau"] == baseline["tau"] > 0
    assert pointer["human"] == asdict(score("pointer.order", "people.align"))
    write("people.align", "\n".join(["99-0", *links[1:]]))
    assert "people.align:1" in rerun(**changes).error
    (tmp_path / "people.align").unlink()
    assert "has no sentences with links" in rerun(**changes).error


def test_links_are_turned_round_for_the_other_direction(tmp_path):
    for split in "train", "dev", "test":
        for ending, line in {"nl": "a b", "en": "x y z", "align": "0-2 1-0"}.items():
            write_lines(tmp_path / f"toy-nl-en/{split}.{ending}.gz", [line])
    folder = str(tmp_path / "toy-nl-en")
    corpus = {"folder": folder, "languages": "en-nl", "human_links": folder}
    config = {"corpus": corpus, "reorderers": [], "translators": ["none"]}
    baseline, ceiling = compare(config, tmp_path / "out").systems
    assert (baseline["tau"], baseline["human"]["tau"], ceiling["changed"]) == (0, 0, 100)


@pytest.mark.parametrize("space", ["\u3000", "\xa0"])
def test_human_links_that_may_count_a_space_as_a_word_are_left_out(space, tmp_path, caplog):
    for split in "train", "dev", "test":
        for ending, line in {"ja": "a b", "en": "x y", "align": "0-0 1-1"}.items():
            write_lines(tmp_path / f"toy-en-ja/{split}.{ending}", [line])
    write_lines(tmp_path / "people-en-ja/dev.ja", [f"a {space} b", f"a b {space}", f"a{space}b"])
    write_lines(tmp_path / "people-en-ja/dev.align", ["0-2 1-0", "0-0 1-1", "0-0 1-1"])
    corpus = {"folder": "toy-en-ja", "languages": "ja-en", "human_links": "people-en-ja"}
    config = {"corpus": corpus, "reorderers": [], "translators": ["none"], "ceiling": False}
    (tmp_path / "c.yaml").write_text(json.dumps(config))
    (baseline,) = compare(tmp_path / "c.yaml", tmp_path / "out").systems
    assert (baseline["human"]["scored"], baseline["human"]["tau"]) == (2, 100)
    assert "stands as a word" in caplog.text


def test_a_second_run_repeats_no_step(rerun, tmp_path):
    before = steps(tmp_path / "out")
    result = rerun()
    assert steps(tmp_path / "out") == before
    assert "oracle (ceiling)" in result.out
    assert "warning: 1 test sentences also occur in the training data" in result.err
    assert "left after it: oracle" in result.err
    before_any_work = result.err[: result.err.index("[1 of 3]")]
    assert "24 test sentences can show a gain from about" in before_any_work
    assert "roughly a minute of CPU time" in before_any_work


def test_an_interrupted_run_repeats_only_what_is_missing(rerun, tmp_path):
    before = steps(tmp_path / "out")
    lost = next(name for name in before if name.startswith("tuning-"))
    (tmp_path / "out/comparison-cache" / lost).rename(tmp_path / "out/comparison-cache/.partial")
    assert rerun().err.count("tuning") == 1
    assert set(steps(tmp_path / "out")) == {*before, ".partial"}


def test_a_second_run_on_one_folder_is_refused_and_changes_nothing(rerun, cli, corpus, tmp_path):
    before, sides = (
        steps(tmp_path / "out"),
        ["--src", corpus / "dev.en", "--tgt", corpus / "dev.ja"],
    )
    with locked(tmp_path / "out"):
        assert "another run is writing" in rerun(seeds=[7]).error
        assert "another run is writing" in cli("compare", *sides, "-o", "out").error
    assert steps(tmp_path / "out") == before


def test_a_change_of_the_code_is_a_change_of_the_key_unless_it_only_shows_results(tmp_path):
    def key_after(name):
        write_lines(tmp_path / name, ["changed"])
        return code_key.__wrapped__(tmp_path)

    first = key_after("phrasal/tuning.py")
    assert first == key_after("comparing/report/tables.py") == key_after("__pycache__/tuning.pyc")
    assert len({first, key_after("methods/rules.yaml"), key_after("phrasal/_native.so")}) == 3


def test_other_fields_or_another_encoding_are_another_corpus(write, tmp_path):
    file = write("pairs.tsv", "".join(f"ä{n} .\tx{n} y{n} .\n" for n in range(60)))

    def references(**reading):
        compare_files(["none"], Bitext(file, **reading), tmp_path / "out", translators=["none"])
        return (tmp_path / "out/references.txt").read_text()[0]

    assert references(fields="1,2") == "x"
    assert references(fields="2,1") == "ä"
    assert references(fields="2,1", encoding="latin-1") == "Ã"


def test_sentences_that_look_like_another_format_stay_sentences(write, tmp_path):
    rows = ({"en": f'{{"a": "{n}"}}', "ja": f"<tmx> {n} ||| は|P"} for n in range(60))
    file = write("pairs.jsonl", "".join(json.dumps(row) + "\n" for row in rows))
    text = Bitext(file, fields="en,ja", tokenize="none")
    found = compare_files(["none"], text, tmp_path / "out", translators=["none"])
    assert found.results["setup"]["pairs"] == {"train": 51, "dev": 3, "test": 6}
    assert {line[:6] for line in read_lines(tmp_path / "out/references.txt")} == {"<tmx> "}


def test_a_learner_gets_its_own_flags_and_a_file_among_them_counts_by_its_content(
    corpus, saved, write, monkeypatch, tmp_path
):
    calls = []

    def learn(lesson, **flags):
        calls.append(flags)
        assert lesson.config == {"training": {"epochs": 3}}
        return load_reorderer(saved / "pointer-v4")

    flags = Flag("depth", int, "N", ""), Flag("lexicon", str, "FILE", "")
    monkeypatch.setitem(LEARNERS, "own", replace(LEARNERS["pointer"], learn=learn, flags=flags))
    for depth, words in (0, "a"), (0, "a"), (1, "a"), (1, "b"):
        entry = {"name": "own", "depth": depth, "lexicon": write("words", words)}
        entry["config"] = {"training": {"epochs": 3}}
        config = {"corpus": str(corpus), "reorderers": [entry], "translators": ["none"]}
        found = compare(config | {"ceiling": False}, tmp_path / "out")
    assert calls == [{"depth": depth, "lexicon": str(tmp_path / "words")} for depth in (0, 1, 1)]
    assert found.results["settings"]["reorderers"][0]["depth"] == 1


def test_two_files_are_compared_with_objects_as_with_names(corpus, saved, tmp_path):
    model, text = saved / "pointer-v1", Bitext(corpus / "train.en", corpus / "train.ja")
    given = [model, load_reorderer(model), load_reorderer(model)]
    _, named, *objects = compare_files(given, text, tmp_path / "out", translators=["none"]).systems
    assert [(each["reorderer"], each["tau"]) for each in objects] == [
        ("PointerReorderer", named["tau"]),
        ("PointerReorderer 3", named["tau"]),
    ]


def test_adding_outside_orders_runs_only_those(rerun, experiment, corpus, write, tmp_path):
    for split in "train", "dev", "test":
        lengths = [len(line.split()) for line in (corpus / f"{split}.en").read_text().splitlines()]
        write(f"{split}.order", "".join(" ".join(map(str, range(n)[::-1])) + "\n" for n in lengths))
    outside = {"name": "reversed", "orders": "{split}.order"}
    absent = {"name": "absent", "orders": "no.{split}", "optional": True}
    untrained = {"name": "untrained", "method": "no-model", "optional": True}
    result = rerun(reorderers=[*experiment["reorderers"], outside, absent, untrained])
    tuned = [line for line in result.err.splitlines() if line.startswith("tuning")]
    assert tuned == [
        f"tuning the phrasal system of reversed, seed {seed}, limit {limit}"
        for seed in (1, 2)
        for limit in (2, 0, 12)
    ]
    assert "absent is left out" in result.err
    assert "untrained is left out" in result.err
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
        ({"phrasal": {"aligner": "giza"}}, "eflomal"),
        ({"reorderers": [{"name": "mindep", "rounds": 2}]}, "takes no rounds"),
        ({"reorderers": [{"name": "tree-rules", "folds": 2}]}, "takes no folds"),
        ({"reorderers": [{"name": "pointer", "fold": 2}]}, "Did you mean 'folds'?"),
        ({"reorderers": [{"name": "pointer", "folds": "two"}]}, "must be a whole number"),
        ({"reorderers": [{"name": "pointer", "align_after": "precedense"}]}, "'precedence'?"),
        ({"reorderers": [{"name": "pointer", "align": "corpus", "rounds": 2}]}, "its own"),
        ({"reorderers": [{"name": "pointer", "align": "no.{split}"}]}, "'no.train' is not"),
        ({"reorderers": [{"name": "pointer", "lattice": "so"}]}, "makes no lattices"),
        ({"combinations": [{"name": "both", "of": ["none", "other"]}]}, "unknown member 'other'"),
        ({"combinations": [{"name": "both", "of": ["none", "none"]}]}, "two or more different"),
        ({"reorderers": [{"name": "pointer", "init": "nowhere"}]}, "'nowhere' is not"),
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


def test_learners_lattices_and_combinations_run_as_their_commands_do(
    cli, experiment, corpus, saved, spacy_parser, tmp_path
):
    phrasal = experiment["phrasal"] | {"other_distortion_limits": []}
    pointer = str(saved / "pointer-v1")
    config = {
        "corpus": {"folder": str(corpus), "parser": spacy_parser},
        "reorderers": [
            {"name": "pointer", "method": pointer},
            {"name": "four", "method": pointer, "nbest": 4},
            {"name": "swap-rules", "align_after": "precedence", "lattice": "so"},
        ],
        "combinations": [
            {"name": method, "method": method, "of": ["none", "pointer"]}
            for method in ("multi-input", "consensus")
        ],
        "ceiling": False,
        "seeds": [1],
        "phrasal": phrasal,
    }
    systems = {each["reorderer"]: each for each in compare(config, "out").systems}
    assert {each["bootstrap"]["comparisons"] for each in systems.values()} == {5}
    assert [each["distortion_limit"] for each in systems.values()] == [2, 2, 2, 0, 2, 2]
    model = Path("out", systems["swap-rules"]["model"])
    assert "alignment" not in json.dumps(json.loads((model / "config.json").read_text())["data"])

    del phrasal["other_distortion_limits"]
    Path("phrasal.yaml").write_text(yaml.safe_dump(phrasal))
    dev = "--dev-src", corpus / "dev.en", "--dev-tgt", corpus / "dev.ja"
    train = "--src", corpus / "train.en", "--tgt", corpus / "train.ja", "--config", "phrasal.yaml"
    for name, flags in {
        "none": [],
        "pointer": ["--reorderer", pointer],
        "four": ["--reorderer", pointer, "--orders", 4],
        "swap-rules": ["--reorderer", model, "--lattice", "so", "--parser", spacy_parser],
    }.items():
        assert cli("phrasal", "train", *train, *dev, *flags, "-o", f"{name}.system").status == 0
    for name in "multi-input", "consensus":
        members = "none.system", "pointer.system"
        cli("phrasal", "combine", *members, *dev, "--method", name, "-o", f"{name}.system")
        assert systems[name]["dev_bleu"] >= systems["pointer"]["dev_bleu"] - 1e-6
    for name, system in systems.items():
        found = cli("phrasal", "translate", f"{name}.system", corpus / "test.en").out
        assert found == Path("out", system["hypotheses"]).read_text(), name


def test_links_for_the_test_set_alone_spare_aligning_the_corpus(corpus, tmp_path):
    folder = tmp_path / corpus.name
    for split, side in product(("train", "dev", "test"), ("en", "ja")):
        write_lines(folder / f"{split}.{side}", read_lines(corpus / f"{split}.{side}"))
    swapped = ("0-1 1-0" if line else "" for line in read_lines(corpus / "test.en"))
    write_lines(folder / "test.intersect", swapped)
    config = {"corpus": str(folder), "reorderers": [], "ceiling": False, "translators": ["none"]}
    (baseline,) = compare(config, tmp_path / "out").systems
    assert baseline["tau"] == pytest.approx(100 / 24)  # Only the empty line is in order.
    assert not list(tmp_path.glob("out/*/links-*"))


def test_a_transformer_translates_every_test_sentence(experiment, compared, corpus, tmp_path):
    pytest.importorskip("fairseq")
    zipped = tmp_path / corpus.name
    for file in corpus.iterdir():
        write_lines(zipped / f"{file.name}.gz", file.read_text().splitlines())
    sizes = {"updates": 3, "layers": 1, "width": 16, "feed_forward": 16, "ceiling_modes": []}
    changes = {"reorderers": [], "translators": ["transformer"], "seeds": [1], "transformer": sizes}
    folder = shutil.copytree(compared, tmp_path / "out")
    baseline, ceiling = compare(experiment | changes | {"corpus": str(zipped)}, folder).systems
    assert (baseline["translator"], ceiling["translator"]) == ("transformer", "none")
    assert len((folder / baseline["hypotheses"]).read_text().splitlines()) == 24


@pytest.mark.parametrize("key", ["train_flags", "generate_flags"])
def test_flags_with_an_open_quote_are_refused_before_any_training(key):
    config = {"corpus": "any", "reorderers": [], "transformer": {key: "--seed '1"}}
    with pytest.raises(DataError, match=f"'{key}' cannot be split"):
        read_experiment(config)


@pytest.mark.parametrize("version", [1, 2, 3])
def test_results_of_each_format_version(version, saved):
    comparison = Comparison.load(saved / f"comparison-v{version}")
    baseline, other = comparison.systems
    assert ("leave out the luck of the seeds" in str(comparison)) == (version == 1)
    assert (baseline["reorderer"], bool(other["standard"])) == ("none", version == 3)
    assert other["verdict"].startswith(f"{other['reorderer']} helps: +")
    assert "Translation: phrasal" in str(comparison)
