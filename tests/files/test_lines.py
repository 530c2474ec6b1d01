import bz2
import gzip
import io
import lzma

import pytest

from reorder_plugin import ReorderError
from reorder_plugin.files.lines import MAX_LINE_CHARACTERS, read_lines

TEXT = "ä b\n\nc\rd\u2028e\n"


@pytest.mark.parametrize(
    "content",
    [
        TEXT.encode(),
        TEXT[:-1].encode(),
        TEXT.replace("\n", "\r\n").encode("utf-8-sig"),
        gzip.compress(TEXT.encode("utf-16"), mtime=0),
    ],
)
def test_only_a_line_feed_ends_a_line(write, content):
    assert list(read_lines(write("text", content))) == ["ä b", "", "c\rd\u2028e"]


def test_a_bad_byte_is_reported_with_its_line(write):
    with pytest.raises(ReorderError, match=r"text:30001: .* not UTF-8.*--encoding"):
        list(read_lines(write("text", b"fine\n" * 30_000 + b"caf\xe9\n"), "utf-8"))


def test_a_cut_gzip_file_is_an_error(write):
    with pytest.raises(ReorderError, match="damaged"):
        list(read_lines(write("text.gz", gzip.compress(b"a b\n" * 100)[:-6])))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a\n猫\n".encode("shift-jis"), "text:2: the bytes are not UTF-8.*--encoding"),
        ("a\n猫".encode()[:-1], "text:2: the bytes are not UTF-8"),
        ("a b\n".encode("utf-16-le"), "text:1: the line holds NUL.*--encoding utf-16-le"),
        (b"\x28\xb5\x2f\xfd....", "damaged"),
        (b"PK\x03\x04....", "ZIP.*Unpack"),
        (bz2.compress(b"a b\n")[:-3], "damaged"),
        (lzma.compress(b"a b\n")[:-3], "damaged"),
    ],
)
def test_bytes_that_are_not_text_are_named(write, content, message):
    with pytest.raises(ReorderError, match=message):
        list(read_lines(write("text", content), "utf-8"))


def test_a_file_that_no_flag_covers_must_be_saved_again(write):
    with pytest.raises(ReorderError, match="Save the file as UTF-8"):
        list(read_lines(write("rules.yaml", b"# caf\xe9\n")))


def test_joined_files_read_as_one(write):
    parts = (gzip.compress(text.encode("utf-8-sig")) for text in ("a\n", "b\n"))
    assert list(read_lines(write("text", b"".join(parts)))) == ["a", "b"]


def test_the_longest_line_is_exact(write):
    longest = "a" * MAX_LINE_CHARACTERS
    assert list(read_lines(write("text", f"b\n{longest}\n"))) == ["b", longest]
    with pytest.raises(ReorderError, match="text:2: the line is longer"):
        list(read_lines(write("text", f"b\n{longest}a\n")))


def test_compression_is_recognised_in_a_pipe_that_drips(monkeypatch):
    class Dripping(io.RawIOBase):
        content = io.BytesIO(lzma.compress(b"a b\n"))

        def readable(self):
            return True

        def readinto(self, buffer):
            return self.content.readinto(memoryview(buffer)[:1])

    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BufferedReader(Dripping())))
    assert list(read_lines("-")) == ["a b"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_block_may_end_inside_a_character_or_a_line_end(write, encoding):
    lines = ["😀ä"] * 30_000
    for padding in range(8):
        text = "\r\n".join(["x" * padding, *lines])
        assert list(read_lines(write("text", text.encode(encoding)))) == ["x" * padding, *lines]
