import json
import logging
import random
import re
import subprocess
import sys

import pytest
import torch
from safetensors.numpy import load_file

from reorder_plugin import Bitext, align, load_reorderer, reorder, score, train_pointer
from reorder_plugin.files.atomic import write_lines
from reorder_plugin.formats.pharaoh import format_links
from reorder_plugin.methods.pointer import preparation, training


@pytest.fixture(scope="module")
def bitext(synthetic, tmp_path_factory):
    sides, links = (
        (synthetic / "train.en", synthetic / "train.ja"),
        tmp_path_factory.mktemp("links") / "links",
    )
    write_lines(links, map(format_links, align(Bitext(*sides), "intersect")))
    return Bitext(*sides, links)


def test_a_bitext_alone_teaches_japanese_order(pointer_model):
    (found,) = reorder(pointer_model, ["the doctor sold the map in the park ."])
    words = [word for word in found.tokens if word in ("doctor", "sold", "map", "park")]
    assert words == ["doctor", "park", "map", "sold"]


def test_the_folder_says_what_made_it(pointer_model):
    config = json.loads((pointer_model / "config.json").read_text())
    assert (config["kind"], config["settings"]["training"]["epochs"]) == ("pointer", 5)
    assert set(config["data"]) == {"train_source", "train_target"}
    assert [file.name for file in pointer_model.parent.iterdir()] == ["model"]


@pytest.mark.parametrize("patience", [5, 1])
def test_the_best_epoch_on_dev_is_kept(cli, write, bitext, small_pointer_config, patience):
    # These dev links ask for the source order, so the epochs get worse and the last is not best.
    lines = bitext.source.read_text().splitlines()[:60]
    write("dev", "\n".join(lines))
    write("links", "\n".join(" ".join(f"{i}-{i}" for i in range(len(x.split()))) for x in lines))
    train = "--src", bitext.source, "--tgt", bitext.target, "--align", bitext.alignment
    dev = "--dev-src=dev", "--dev-tgt=dev", "--dev-align=links"
    config = small_pointer_config.read_text().replace("epochs", f"patience: {patience}, epochs")
    write("config.yaml", config + "search: {int8: false}")  # As on dev.
    result = cli("train", "pointer", *train, *dev, "--config=config.yaml", "-o", "model")
    shown = [float(a) + float(b) for a, b in re.findall(r"FRS (\S+)  tau (\S+)", result.err)]
    assert result.out == ""
    if patience == 5:
        assert len(shown) == 5
    else:
        assert shown.index(max(shown)) == len(shown) - 2 < 3
    cli("apply", "model", "dev", "--output=order", "-o", "order")
    kept = score("order", "links")
    assert kept.frs + kept.tau == pytest.approx(max(shown), abs=0.02)


def test_the_budget_in_updates_ends_an_epoch_early(cli, write, bitext):
    write("config.yaml", "network: {encoder_size: 8}\ntraining: {max_updates: 3}")
    train = "--src", bitext.source, "--tgt", bitext.target, "--align", bitext.alignment
    log = cli("train", "pointer", *train, "--config=config.yaml", "-o", "model").err
    assert re.findall("epoch .* of 3", log) == ["epoch 1, update 3 of 3"]


class InterruptAtEpoch3(logging.Handler):
    def handle(self, record):
        if record.getMessage().startswith("epoch 3"):
            raise KeyboardInterrupt


def test_links_outlast_an_interruption(cli, synthetic, small_pointer_config, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    files = "--src", synthetic / "train.en", "--tgt", synthetic / "train.ja"
    command = "train", "pointer", *files, "--config", small_pointer_config, "-o", "model"
    with monkeypatch.context() as patched:
        patched.setattr(preparation, "write_examples", interrupt)
        first = cli(*command)
    second = cli(*command)
    assert first.status != 0 and "aligning 600" in first.err
    assert second.status == 0 and "aligning" not in second.err
    assert "--align-after precedence" in second.err


def test_an_interrupted_training_resumes_to_the_same_model(
    cli, capsys, tmp_path, bitext, small_pointer_config
):
    interrupted(bitext, tmp_path / "resumed", config=small_pointer_config)
    capsys.readouterr()
    (work,) = tmp_path.iterdir()
    assert work.name.startswith("resumed.training-")
    last = work / "last.safetensors"
    last.write_bytes(last.read_bytes()[:1000])  # The best checkpoint stands in.
    files = "--src", bitext.source, "--tgt", bitext.target, "--align", bitext.alignment
    logs = [
        cli("train", "pointer", *files, "--config", small_pointer_config, "-o", name).err
        for name in ("resumed", "whole")
    ]
    assert ["epoch 1," in log for log in logs] == [False, True]
    resumed, whole = (tmp_path / name / "model.safetensors" for name in ("resumed", "whole"))
    assert resumed.read_bytes() == whole.read_bytes()


def interrupted(bitext, output, **flags):
    logger, interrupt = logging.getLogger("reorder_plugin"), InterruptAtEpoch3()
    logger.setLevel(logging.INFO)
    logger.addHandler(interrupt)
    try:
        with pytest.raises(KeyboardInterrupt):
            train_pointer(bitext, output, **flags)
    finally:
        logger.removeHandler(interrupt)


def test_finish_saves_the_best_so_far(cli, capsys, tmp_path, bitext, small_pointer_config):
    command = "train", "pointer", "--src", bitext.source, "--tgt", bitext.target, "-o", "model"
    command += "--align", bitext.alignment, "--finish"
    assert "no interrupted training" in cli(*command).error
    interrupted(bitext, tmp_path / "model", config=small_pointer_config)
    capsys.readouterr()
    assert "training on" not in cli(*command).err
    assert [file.name for file in tmp_path.iterdir()] == ["model"]
    assert [check["epoch"] for check in load_reorderer("model").history] == [1, 2, 3]
    words = cli("apply", "model", stdin="the doctor sold the map .").out.split()
    assert words.index("map") < words.index("sold")


def test_a_run_on_other_fields_does_not_resume_this_one(cli, write, bitext, small_pointer_config):
    sides = (file.read_text().splitlines()[:150] for file in (bitext.source, bitext.target))
    records = write(
        "both.jsonl", "\n".join(json.dumps({"en": e, "ja": j}) for e, j in zip(*sides, strict=True))
    )
    interrupted(Bitext(records, fields="en,ja"), "model", config=small_pointer_config)
    flags = "--src", records, "--fields=ja,en", "--config", small_pointer_config, "-o", "model"
    assert "resuming" not in cli("train", "pointer", *flags).err
    words = load_reorderer("model").vocabulary.entries["words"]
    assert "は" in words and "the" not in words


def test_a_second_run_is_refused_and_the_first_goes_on(tmp_path, bitext, monkeypatch):
    command = [sys.executable, "-m", "reorder_plugin", "train", "pointer", "-o", tmp_path / "model"]
    command += ["--src", bitext.source, "--tgt", bitext.target]
    seconds, write_examples = [], preparation.write_examples

    def meanwhile(*arguments):
        seconds[:] = seconds or [subprocess.run(command, capture_output=True, text=True)]
        write_examples(*arguments)

    monkeypatch.setattr(preparation, "write_examples", meanwhile)
    train_pointer(bitext, tmp_path / "model", max_updates=1)
    assert seconds[0].returncode == 2 and "another run is writing" in seconds[0].stderr
    assert [file.name for file in tmp_path.iterdir()] == ["model"]


def test_the_seed_decides_the_weights_and_the_budget_outlasts_the_epochs(write, bitext):
    config = write(
        "tiny.yaml", "network: {encoder_size: 8}\ntraining: {epochs: 1, batch_size: 500}"
    )
    state = torch.get_rng_state()
    models = [train_pointer(bitext, config=config, seed=seed, max_updates=60) for seed in (7, 7, 8)]
    first, again, other = (each.weights[0]["decoder.start"].tolist() for each in models)
    assert first == again != other
    assert (models[0].history[-1]["epoch"], models[0].history[-1]["update"]) == (2, 60)
    assert torch.get_rng_state().equal(state)


def test_dev_scores_stand_beside_those_of_the_unchanged_order(cli, write, bitext):
    write("dev", "a b c\n")
    write("links", "0-2 1-0 2-1\n")
    train = "--src", bitext.source, "--tgt", bitext.target, "--align", bitext.alignment
    dev = "--dev-src=dev", "--dev-tgt=dev", "--dev-align=links"
    log = cli("train", "pointer", *train, *dev, "--max-updates=1", "-o", "model").err
    assert "(unchanged order: 25.00 and 33.33)" in log


def test_the_cpu_is_enough_beside_a_gpu_and_without_fairseq(bitext, monkeypatch):
    monkeypatch.setattr(torch.cuda, "is_available", lambda: True)  # Any use of it would now fail.
    for name in {"fairseq", *(name for name in sys.modules if name.startswith("fairseq"))}:
        monkeypatch.setitem(sys.modules, name, None)
    assert train_pointer(bitext, device="cpu", max_updates=2).history[-1]["update"] == 2


@pytest.mark.skipif(not torch.cuda.is_available(), reason="there is no GPU")
@pytest.mark.parametrize(("first", "second"), [("cuda", "cpu"), ("cpu", "cuda"), ("cuda", "cuda")])
def test_a_run_moves_between_devices(bitext, small_pointer_config, tmp_path, first, second):
    interrupted(bitext, tmp_path / "model", config=small_pointer_config, device=first)
    model = train_pointer(bitext, tmp_path / "model", config=small_pointer_config, device=second)
    assert [check["epoch"] for check in model.history] == [1, 2, 3, 4, 5]
    (found,) = reorder(model, ["the doctor sold the map ."])
    assert found.tokens.index("map") < found.tokens.index("sold")


@pytest.mark.parametrize(("length", "step", "added"), [(6, 1, 2.5), (6, -1, 0), (14, 1, 0)])
def test_only_short_close_text_gets_a_bias_against_swaps(write, tmp_path, length, step, added):
    lines = [random.Random(seed).sample("abcdefghijklmnopqrst", length) for seed in range(100)]
    sides = ("\n".join(" ".join(words[::way]) for words in lines) for way in (1, step))
    biases, bitext = [], Bitext(*map(write, ("source", "target"), sides))
    for changes in "{max_updates: 1}", "{max_updates: 1, caution: 0}":
        config = write("config.yaml", f"network: {{encoder_size: 8}}\ntraining: {changes}")
        train_pointer(bitext, tmp_path / "model", config=config)
        biases += [*load_file(tmp_path / "model" / "model.safetensors")["precedence.output.bias"]]
    assert biases[0] - biases[1] == pytest.approx(added, abs=1e-5)


@pytest.mark.parametrize(
    ("many_pairs", "asked", "expected"),
    [
        (40, {}, (0, 5000)),
        (41, {}, (0.2, 0)),
        (40, {"max_updates": 9000}, (0.2, 9000)),
        (40, {"config": {"training": {"max_updates": 9000}}}, (0.2, 9000)),
    ],
)
def test_by_default_a_cpu_makes_one_quick_pass_over_many_pairs(
    bitext, monkeypatch, many_pairs, asked, expected
):
    def stop(run, _device):
        raise InterruptedError(run.settings.network.dropout, run.settings.training.max_updates)

    monkeypatch.setattr(training, "_MANY_PAIRS", many_pairs)
    monkeypatch.setitem(training.learn_pointer.__kwdefaults__, "trainer", stop)
    with pytest.raises(InterruptedError) as stopped:
        train_pointer(bitext[:40], device="cpu", **asked)
    assert stopped.value.args == expected
