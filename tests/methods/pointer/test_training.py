import json
import logging
import re

import pytest
import torch

from reorder_plugin import Bitext, align, reorder, score, train_pointer
from reorder_plugin.formats.atomic import write_lines
from reorder_plugin.formats.pharaoh import format_links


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


def test_the_best_epoch_on_dev_is_kept(cli, write, bitext, small_pointer_config):
    # These dev links ask for the source order, so the epochs get worse and the last is not best.
    lines = bitext.source.read_text().splitlines()[:60]
    write("dev", "\n".join(lines))
    write("links", "\n".join(" ".join(f"{i}-{i}" for i in range(len(x.split()))) for x in lines))
    train = "--src", bitext.source, "--tgt", bitext.target, "--align", bitext.alignment
    dev = "--dev-src=dev", "--dev-tgt=dev", "--dev-align=links"
    write("config.yaml", small_pointer_config.read_text() + "search: {int8: false}")  # As on dev.
    result = cli("train", "pointer", *train, *dev, "--config=config.yaml", "-o", "model")
    shown = [float(a) + float(b) for a, b in re.findall(r"FRS (\S+)  tau (\S+)", result.err)]
    assert (len(shown), result.out) == (5, "")
    cli("apply", "model", "dev", "--output=order", "-o", "order")
    kept = score("order", "links")
    assert kept.frs + kept.tau == pytest.approx(max(shown), abs=0.02)


class InterruptAtEpoch3(logging.Handler):
    def handle(self, record):
        if record.getMessage().startswith("epoch 3"):
            raise KeyboardInterrupt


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
    assert ["epoch 1 of 5" in log for log in logs] == [False, True]
    resumed, whole = (tmp_path / name / "model.safetensors" for name in ("resumed", "whole"))
    assert resumed.read_bytes() == whole.read_bytes()


@pytest.mark.skipif(not torch.cuda.is_available(), reason="there is no GPU")
def test_training_on_cuda(synthetic, small_pointer_config, tmp_path):
    bitext = Bitext(synthetic / "train.en", synthetic / "train.ja")
    model = train_pointer(bitext, tmp_path / "model", config=small_pointer_config, device="cuda")
    (found,) = reorder(model, ["the doctor sold the map ."])
    assert found.tokens.index("map") < found.tokens.index("sold")
