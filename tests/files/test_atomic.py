import bz2
import gzip
import lzma

import pytest

from reorder_plugin import ReorderError
from reorder_plugin.files.atomic import write_lines
from reorder_plugin.files.model_folder import new_model_folder, write_config


def test_a_failure_keeps_the_earlier_file(tmp_path, write):
    def failing():
        yield from ["new"] * 20_000
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_lines(write("out", "old\n"), failing())
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {"out": "old\n"}


@pytest.mark.parametrize(("name", "module"), [("a.gz", gzip), ("a.bz2", bz2), ("a.xz", lzma)])
def test_the_name_chooses_the_compression(tmp_path, name, module):
    write_lines(tmp_path / name, ["a", ""])
    assert module.decompress((tmp_path / name).read_bytes()) == b"a\n\n"


def test_a_model_replaces_only_a_model(tmp_path, write):
    write("thesis.tex", "precious")
    with pytest.raises(ReorderError, match="other data"), new_model_folder(tmp_path, "toy"):
        pass
    for content in "first", "second":
        with new_model_folder(tmp_path / "model", "toy") as draft:
            (draft / "weights").write_text(content)
            write_config(draft, "toy", 1)
    assert (tmp_path / "model" / "weights").read_text() == "second"
