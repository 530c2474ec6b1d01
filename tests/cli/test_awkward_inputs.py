"""Tags, factors and a memory full of codes give each command what the clean text gives it."""

import json
from pathlib import Path
from xml.sax.saxutils import escape

import pytest

LIKE_MARKUP = "<tmx> is a format ."


@pytest.fixture
def sources(write, synthetic):
    """Writes one corpus as two clean files and as a memory, and gives the memory's sources."""
    english, japanese = (
        (synthetic / f"train.{each}").read_text().splitlines()[:80] for each in ("en", "ja")
    )
    english = [LIKE_MARKUP, *(f">>jpn<< {line}" for line in english[1:])]
    write("clean.en", "\n".join(english))
    write("clean.ja", "\n".join(japanese))
    english[1:] = [line.replace(" ", "|X ").replace("<<|X", "<<") + "|X" for line in english[1:]]
    code = r"<ph>\line</ph>"
    units = (
        f'<tu><tuv xml:lang="{["en-US", "EN", "en-GB"][n % 3]}">'
        f"<seg>{escape(source).replace(' ', code)}</seg></tuv>"
        f'<tuv xml:lang="ja"><seg>{target}</seg></tuv></tu>'
        for n, (source, target) in enumerate(zip(english, japanese, strict=True))
    )
    write("memory", f'<tmx><header srclang="en-US"/><body>{"".join(units)}</body></tmx>')
    return english


def test_align(cli, sources):
    result = cli("align", "memory")
    assert result.out == cli("align", "clean.en", "clean.ja", "--format", "text").out
    assert (result.out.count("\n"), result.err.count("inline codes")) == (80, 1)
    assert cli("align", "clean.en", "clean.ja").status != 0
    cli("align", "memory", "-o", "links")
    ordered = cli("oracle", "--src", "memory", "--align", "links").out.splitlines()
    assert {line.split()[0] for line in ordered[1:]} == {">>jpn<<"}


def test_train_and_apply(cli, sources, small_pointer_config):
    flags = "--config", small_pointer_config, "--max-updates", 5, "-o", "model"
    assert cli("train", "pointer", "--src", "memory", *flags).status == 0
    known = json.loads(Path("model/config.json").read_text())["text"]["source"]["words"].split()
    assert "the" in known
    orders = cli("apply", "model", "memory", "--output", "order").out
    assert orders == cli("apply", "model", "clean.en", "--format", "text", "--output", "order").out
    lines = cli("apply", "model", "memory").out.splitlines()
    assert [sorted(line.split()) for line in lines] == [sorted(line.split()) for line in sources]
    assert {line.split()[0] for line in lines[1:]} == {">>jpn<<"}


def test_compare(cli, sources, saved):
    splits = "--src", "memory", "--dev-src", "memory", "--test-src", "memory"
    result = cli("compare", saved / "pointer-v1", *splits, "--translator", "none", "-o", "report")
    assert (result.status, result.err.count("inline codes")) == (0, 1)
    assert Path("report/references.txt").read_text() == Path("clean.ja").read_text() + "\n"
