import shutil
from itertools import islice, repeat

import pytest

from reorder_plugin import Bitext, align
from reorder_plugin.aligning import hmm_aligner

NEW = ["the doctor sold the map ."], ["医者 は 地図 を 売った 。"]


def test_a_saved_model_gives_the_same_links_and_aligns_new_pairs(cli, write, synthetic):
    files = synthetic / "train.en", synthetic / "train.ja"
    first = cli("align", *files, "--save", "aligner")
    assert first.out and cli("align", *files, "--model", "aligner").out == first.out
    source = write("source", "\nthe doctor sold the Xanadu .\nalone\n")
    target = write("target", "\n医者 は Xanadu を 売った 。\n\n")
    lines = cli("align", source, target, "--model", "aligner").out.split("\n")
    assert lines[0] == lines[2] == "" and {"1-0", "2-4", "4-2"} <= set(lines[1].split())


def test_a_model_of_format_version_1(saved):
    (links,) = align(Bitext(*NEW), "intersect", model=saved / "aligner-v1")
    assert {(1, 0), (2, 4), (4, 2), (5, 5)} <= set(links)


def test_a_model_streams(saved, monkeypatch):
    monkeypatch.setattr(hmm_aligner, "_TOKENS_A_PART", 100)
    endless = align(repeat(next(iter(Bitext(*NEW)))), model=saved / "aligner-v1")
    assert all(islice(endless, 50))


@pytest.mark.parametrize("name", ["words.json", "model.safetensors"])
@pytest.mark.parametrize("content", [None, b"", b'{"stems": ["a"], "features": []}'])
def test_a_damaged_model_is_one_line(cli, saved, synthetic, tmp_path, name, content):
    file = shutil.copytree(saved / "aligner-v1", tmp_path / "aligner") / name
    file.unlink() if content is None else file.write_bytes(content)
    files = synthetic / "test.en", synthetic / "test.ja"
    assert "the aligner is damaged" in cli("align", *files, "--model", "aligner").error


def test_wrong_flags_are_named(cli, write, saved, synthetic):
    files, model = (synthetic / "test.en", synthetic / "test.ja"), saved / "aligner-v1"
    for flags, message in [
        (["--model", model, "--save=other"], "learns nothing"),
        (["--save=other", "--aligner=eflomal"], "are for the HMM"),
        (["--model", model, "--align-encoder=default"], "learned without an encoder"),
        (["--model", saved / "pointer-v1"], "this is a pointer model"),
        (["--jobs=0"], "in 0 jobs"),
    ]:
        assert message in cli("align", *files, *flags).error
    empty = write("empty", "\n")
    assert "no pair to learn from" in cli("align", empty, empty, "--save=other").error
