import shutil
import subprocess
import sys

import pytest

from reorder_plugin import ExportedTransformer

pytest.importorskip("ctranslate2")


def test_a_folder_of_format_version_1_translates_without_fairseq(saved):
    """Its source and its output at a beam of 1, by fairseq-interactive, lie beside it."""
    folder = saved / "transformer-v1"
    blocked = "import runpy, sys; sys.modules['fairseq'] = None; "
    blocked += "runpy.run_module('reorder_plugin', run_name='__main__')"
    command = [sys.executable, "-c", blocked, "translate", folder, folder / "sample.en", "--beam=1"]
    assert subprocess.check_output(command) == (folder / "sample.ja").read_bytes()


def test_each_line_gives_one_line_whatever_its_neighbours(saved, caplog):
    model, line = ExportedTransformer(saved / "transformer-v1"), "the cook sold the map."
    (alone,) = model.translate([line])
    found = list(model.translate(["", line, "the cook " * 70, " ", "\u2028😀"]))
    assert (len(found), found[:2], found[3]) == (5, ["", alone], "")
    assert alone and found[2] and "sentence 3 has over 63 subwords" in caplog.text


def test_mistakes_get_one_line(cli, saved):
    folder = shutil.copytree(saved / "transformer-v1", "served")
    assert "no device 'cuda:99'" in cli("translate", folder, "--device=cuda:99").error
    assert "this is a pointer model" in cli("translate", saved / "pointer-v4").error
    with open("served/sentencepiece.model", "ab") as stream:
        stream.write(b"x")
    assert "is not what made the data" in cli("translate", folder).error
    with open("served/ctranslate2/model.bin", "r+b") as stream:
        stream.truncate(500)
    assert "CTranslate2 cannot load this" in cli("translate", folder).error
