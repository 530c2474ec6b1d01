"""The Transformers of a comparison: when they stop, what translates, and how they resume."""

import json
import runpy
import sys
from itertools import product
from pathlib import Path

import pytest
import torch

from reorder_plugin import Comparison, compare
from reorder_plugin.comparing import fairseq_commands, from_files
from reorder_plugin.comparing.transformer_config import TransformerConfig
from reorder_plugin.comparing.transformer_recipe import training_flags
from reorder_plugin.comparing.transformer_training import has_converged, train_with_checks

SCORES = [1, 5, 4, 7, 6, 7, 2, 9, 9]


def scripted(work, fails_at=None, **settings):
    """The curve, the updates of the checkpoints to average, and those that it trained to."""
    last, asked = work / fairseq_commands.CHECKPOINT, []
    last.parent.mkdir(exist_ok=True)

    def train_to(updates):
        asked.append(updates)
        last.write_text(str(updates))

    def dev_bleu():
        if (updates := int(last.read_text())) == fails_at:
            raise KeyboardInterrupt
        return SCORES[(updates - 1) // 10]

    config = TransformerConfig(check_every=10, patience=3, average=2, **settings)
    curve, best = train_with_checks(work, config, train_to, dev_bleu)
    assert set(last.parent.iterdir()) == {last, *best}
    return curve, [int(file.read_text()) for file in best], asked


@pytest.mark.parametrize(
    ("settings", "end", "best", "converged"),
    [
        ({}, 70, [60, 40], True),  # A tie is no new best.
        ({"max_updates": 35}, 35, [35, 20], False),
        ({"updates": 70}, 70, [70], True),
        ({"updates": 85}, 85, [85], False),
        ({"updates": 20, "train_flags": "--max-update 30"}, 30, [30], False),
    ],
)
def test_where_training_stops_and_what_translates(tmp_path, settings, end, best, converged):
    curve, found, asked = scripted(tmp_path, **settings)
    assert curve == list(zip([*range(10, end, 10), end], SCORES, strict=False))
    assert (found, asked[-1], has_converged(curve, 3)) == (best, end, converged)


def test_patience_outlives_an_interruption_and_no_update_is_made_twice(tmp_path):
    with pytest.raises(KeyboardInterrupt):
        scripted(tmp_path, fails_at=60)
    assert scripted(tmp_path)[1:] == ([60, 40], [70])
    assert scripted(tmp_path)[1:] == ([60, 40], [])


def test_the_schedule_follows_an_overridden_budget():
    flags = training_flags(TransformerConfig(updates=3000, train_flags="--max-update=20000"))
    assert "--total-num-update=20000" in flags


@pytest.fixture
def config_with(fairseq, synthetic, monkeypatch):
    """A comparison whose fairseq commands run in this process, to spare their start-up."""

    briefly = {"preprocess": [], "train": [], "generate": ["--max-len-a=0", "--max-len-b=4"]}

    def in_process(folder, command, *flags):
        fairseq(command, "--task=preordered_translation", *flags, *briefly[command], cwd=folder)

    monkeypatch.setattr(fairseq_commands, "_run", in_process)

    def config(**settings):
        sizes = {"layers": 1, "width": 16, "feed_forward": 16, "max_tokens": 200}
        return {
            "corpus": {"folder": str(synthetic), "held_out": 11, "training_pairs": 50},
            "reorderers": [],
            "ceiling": False,
            "translators": ["transformer"],
            "seeds": [1],
            "transformer": sizes | settings,
        }

    return config


@pytest.fixture
def run(config_with, tmp_path):
    def compared(name, **settings):
        (baseline,) = compare(config_with(**settings), tmp_path / name).systems
        (work,) = tmp_path.glob(f"{name}/*/transformer-training-*")
        return baseline, work

    return compared


def weights(file):
    return torch.load(file)["model"]


def test_the_average_of_the_best_checkpoints_translates(run, tmp_path):
    _, work = run("out", check_every=2, max_updates=6, average=2, learning_rate=1.0)
    (seed,) = json.loads((tmp_path / "out/results.json").read_text())["systems"][0]["seeds"]
    assert (seed["updates"], seed["converged"], "dev_bleu" in seed) == (6, False, True)
    assert [updates for updates, _ in seed["dev_curve"]] == [2, 4, 6]
    best = sorted(seed["dev_curve"], key=lambda check: check[::-1])[1:]
    first, second = (weights(work / f"checkpoints/checkpoint_at_{n}.pt") for n, _ in best)
    name = "encoder.embed_tokens.weight"
    assert not torch.equal(first[name], second[name])
    average = weights(work / "checkpoints/final.pt")[name]
    torch.testing.assert_close(average, (first[name] + second[name]) / 2)


def test_a_parallel_transformer_on_subwords_translates_held_out_pairs(run, tmp_path):
    flags = {"train_flags": "--encoder-layers 2", "generate_flags": "--print-step"}
    baseline, work = run("out", model="nat", pieces=150, updates=3, check_every=2, **flags)
    translated = (tmp_path / "out" / baseline["hypotheses"]).read_text()
    assert (len(translated.splitlines()), "▁" in translated) == (11, False)
    final = torch.load(work / "checkpoints/final.pt")
    model, (history,) = final["cfg"]["model"], final["optimizer_history"][-1:]
    assert history["num_updates"] == final["cfg"]["lr_scheduler"]["total_num_update"] == 3
    assert (model.arch, model.encoder_layers) == ("nonautoregressive_transformer", 2)
    assert "\nI-0\t" in (work / "generate-test.txt").read_text()
    source, target = (each.read_text() for each in work.glob("data-bin/dict.*"))
    assert "▁" in source and source == target


@pytest.fixture
def neural_dev(monkeypatch):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["", *map(str, arguments)])
        runpy.run_path(str(Path(__file__).parents[2] / "benchmarks/neural_dev.py"))["main"]()

    return run


def test_a_comparison_reuses_the_models_that_were_tuned_on_dev(
    config_with, small_pointer_config, smallest_encoder, write, neural_dev, capsys, tmp_path
):
    learner = {"name": "pointer", "config": str(small_pointer_config)}
    values = config_with(updates=1) | {"reorderers": [learner], "align_encoder": smallest_encoder}
    config, output = write("tuned.yaml", json.dumps(values)), tmp_path / "out"
    neural_dev(config, output)
    assert "pointer, text: dev BLEU" in capsys.readouterr().out
    assert not list(output.glob("*/*/generate-test.txt"))
    tuned = {*output.glob("*/pointer-*"), *output.glob("*/transformer-training-*")}
    compare(config, output)
    assert {*output.glob("*/pointer-*"), *output.glob("*/transformer-training-*")} == tuned
    assert list(output.glob("*/*/generate-test.txt"))


def test_tuning_takes_another_seed_than_the_configs_first(config_with, write, neural_dev, tmp_path):
    config = write("tuned.yaml", json.dumps(config_with(updates=1)))
    neural_dev(config, tmp_path / "out", "--only=none", "--seed=7")
    [model] = tmp_path.glob(f"out/*/*/{fairseq_commands.CHECKPOINT}")
    assert torch.load(model, weights_only=False)["cfg"]["common"]["seed"] == 7


def test_one_flag_adds_a_transformer_to_a_comparison_of_two_raw_files(
    cli, write, monkeypatch, tmp_path
):
    """With the default pieces, which are far more than this text has."""
    sizes = {"width": 32, "feed_forward": 32, "check_every": 20, "patience": 1, "max_updates": 40}
    defaults = from_files._ONE_QUESTION
    monkeypatch.setitem(defaults, "transformer", defaults["transformer"] | sizes)
    monkeypatch.setitem(defaults, "phrasal", {"tuning": {"rounds": 0}})
    monkeypatch.setitem(defaults, "seeds", [1])
    rows = list(product(["Anna", "Ben", "Carl", "Dora", "Emil", "Finn"], range(10, 20)))
    source = write("en", "".join(f"Yes, {who} has sold {count}.\n" for who, count in rows))
    target = write("de", "".join(f"Ja, {who} hat {count} verkauft.\n" for who, count in rows))
    cli(
        "compare", "none", "--src", source, "--tgt", target, "--translator=transformer", "-o", "out"
    )
    phrasal, neural = Comparison.load(tmp_path / "out").systems
    assert (phrasal["translator"], neural["translator"]) == ("phrasal", "transformer")
    assert [updates for updates, _ in neural["seeds"][0]["dev_curve"]] == [20, 40]
    lines = (tmp_path / "out" / neural["standard"]["hypotheses"]).read_text().splitlines()
    assert len(lines) == 6 and not any("▁" in line or " ." in line for line in lines)
    assert "Dev BLEU in training" in (tmp_path / "out/report.html").read_text()
