import json
import logging
import random
import re

import pytest
import torch
from safetensors.numpy import load_file

from reorder_plugin import Bitext, align, reorder, score, train_pointer
from reorder_plugin.files.atomic import write_lines
from reorder_plugin.formats.pharaoh import format_links
from reorder_plugin.methods.pointer import preparation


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
    logger, interrupt = logging.getLogger("reorder_plugin"), InterruptAtEpoch3()
    logger.setLevel(logging.INFO)
    logger.addHandler(interrupt)
    with pytest.raises(KeyboardInterrupt):
        try:
            train_pointer(bitext, tmp_path / "resumed", config=small_pointer_config)
        finally:
            logger.removeHandler(interrupt)
    capsys.readouterr()
    (work,) = tmp_path.iterdir()
    assert work.name.startswith("resumed.training-")
    last = work / "checkpoint_last.pt"
    last.write_bytes(last.read_bytes()[:1000])  # As if killed while fairseq was copying it.
    files = "--src", bitext.source, "--tgt", bitext.target, "--align", bitext.alignment
    logs = [
        cli("train", "pointer", *files, "--config", small_pointer_config, "-o", name).err
        for name in ("resumed", "whole")
    ]
    assert ["epoch 1," in log for log in logs] == [False, True]
    resumed, whole = (tmp_path / name / "model.safetensors" for name in ("resumed", "whole"))
    assert resumed.read_bytes() == whole.read_bytes()


@pytest.mark.skipif(not torch.cuda.is_available(), reason="there is no GPU")
def test_training_on_cuda(synthetic, small_pointer_config, tmp_path):
    bitext = Bitext(synthetic / "train.en", synthetic / "train.ja")
    model = train_pointer(bitext, tmp_path / "model", config=small_pointer_config, device="cuda")
    (found,) = reorder(model, ["the doctor sold the map ."])
    assert found.tokens.index("map") < found.tokens.index("sold")


@pytest.mark.parametrize(("length", "step", "added"), [(6, 1, 2.5), (6, -1, 0), (14, 1, 0)])
def test_only_short_close_text_gets_a_bias_against_swaps(write, tmp_path, length, step, added):
    lines = [random.Random(seed).sample("abcdefghijklmnopqrst", length) for seed in range(100)]
    sides = ("\n".join(" ".join(words[::way]) for words in lines) for way in (1, step))
    biases, bitext = [], Bitext(*map(write, ("source", "target"), sides))
    for training in "{max_updates: 1}", "{max_updates: 1, caution: 0}":
        config = write("config.yaml", f"network: {{encoder_size: 8}}\ntraining: {training}")
        train_pointer(bitext, tmp_path / "model", config=config)
        biases += [*load_file(tmp_path / "model" / "model.safetensors")["precedence.output.bias"]]
    assert biases[0] - biases[1] == pytest.approx(added, abs=1e-5)
