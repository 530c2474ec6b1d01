"""Noisy text and real treebanks through every command, with their line counts intact.

Each file is cut to its first sentences. REORDER_WHOLE_CORPORA=1 takes all, for several minutes.
"""

import gzip
import json
import os
import tarfile

import pytest

from reorder_plugin import read_sentences
from reorder_plugin.methods.table import BUILT_IN

WHOLE = bool(os.environ.get("REORDER_WHOLE_CORPORA"))
TINY = {
    "pointer": "network: {word_size: 8, affix_size: 4, encoder_size: 8, encoder_layers: 1,"
    " pair_size: 8, decoder_size: 8}\ntraining: {epochs: 1, max_length: 20}",
    "tree-rules": "{max_rules: 3, sample_size: 200, candidates: 10, min_gain: 1}",
    "swap-rules": "{max_rules: 3, max_tokens: 3000, optimizations: 0}",
    "phrasal": "table: {max_source_words: 2, max_target_words: 2}\ntuning: {rounds: 1}\n"
    "search: {beam: 3, pop_limit: 10, translations: 3}",
}


def first(file, count, end=b"\n"):
    """The first lines or trees of a file, cut without the readers under test."""
    content = gzip.decompress(file.read_bytes()) if file.suffix == ".gz" else file.read_bytes()
    return [each + end for each in content.split(end)[:-1][: None if WHOLE else count]]


@pytest.fixture
def lines_of(cli):
    def run(*arguments, **options):
        result = cli(*arguments, **options)
        assert result.status == 0, result.err
        assert "not tokenised" not in result.err
        return result.out.split("\n")[:-1]

    return run


def words(lines):
    return [sorted(line.split()) for line in lines]


def test_the_wmt_sample_goes_through_every_command(lines_of, write, data, spacy_parser):
    english, german = (first(data / f"wmt-sample-de-en/train.{each}", 60) for each in ("en", "de"))
    for name, lines in ("en", english), ("de", german):
        write(name, b"".join(lines))
        write(f"dev.{name}", b"".join(lines[:10]))
    expected = words(line.decode() for line in english)
    count = len(expected)

    links = lines_of("align", "en", "de", "--symmetrize", "intersect")
    assert len(links) == count
    write("links", "\n".join([*links, ""]))
    assert words(lines_of("oracle", "--src", "en", "--align", "links")) == expected
    lines_of("oracle", "--src", "en", "--align", "links", "--output", "order", "-o", "orders")
    (scores,) = map(
        json.loads, lines_of("score", "--order", "orders", "--align", "links", "--json")
    )
    assert (scores["frs"], scores["scored"]) == (100, count)

    parse = "--parser", spacy_parser, "--output", "conllu"
    lines_of("apply", "precedence", "en", *parse, "-o", "reordered.conllu")
    assert words(lines_of("apply", "none", "reordered.conllu")) == expected
    assert words(lines_of("apply", "none", "de")) == words(line.decode() for line in german)

    config = "--config", write("pointer.yaml", TINY["pointer"])
    both = b"".join(a[:-1] + b" ||| " + b for a, b in zip(english, german, strict=True)).decode()
    lines_of("train", "pointer", "--src", "-", "--align", "links", *config, "-o", "ptr", stdin=both)
    assert words(lines_of("apply", "ptr", "en")) == expected

    # The reordered trees serve as a parsed source, which saves parsing again.
    trees = "reordered.conllu"
    moved = [
        " ".join(f"{positions[s]}-{t}" for s, t in (link.split("-") for link in line.split()))
        for line, positions in zip(links, new_positions(trees), strict=True)
    ]
    write("moved", "\n".join([*moved, ""]))
    for method in "tree-rules", "swap-rules":
        config = "--config", write("config.yaml", TINY[method])
        bitext = "--src", trees, "--tgt", "de", "--align", "moved"
        lines_of("train", method, *bitext, *config, "-o", method)
        assert words(lines_of("apply", method, trees)) == expected
    assert len(lines_of("apply", "swap-rules", trees, "--output", "plf")) == count

    bitext = "--src", "en", "--tgt", "de", "--align", "links"
    config = "--config", write("config.yaml", TINY["phrasal"])
    dev = "--dev-src", "dev.en", "--dev-tgt", "dev.de"
    lines_of("phrasal", "train", *bitext, *dev, *config, "-o", "system")
    translations = lines_of("phrasal", "translate", "system", "en")
    assert [bool(line) for line in translations] == [bool(each) for each in expected]


def new_positions(trees):
    with open(trees, encoding="utf-8", newline="\n") as stream:
        for tree in stream.read().split("\n\n")[:-1]:
            rows = tree.split("\n")[1:]
            yield {row.rpartition("=")[2]: position for position, row in enumerate(rows)}


def test_every_treebank_goes_through_every_built_in_reorderer(lines_of, write, data):
    files = sorted(data.glob("ud-*/*.conllu.gz"))
    assert len(files) == 20
    for file in files:
        trees = first(file, 15, b"\n\n")
        expected = words(lines_of("apply", "none", write("trees", b"".join(trees))))
        assert len(expected) == len(trees)
        for name in BUILT_IN.keys() - {"none"}:
            assert words(lines_of("apply", name, "trees")) == expected, (file, name)
        lines_of("apply", "precedence", "trees", "--output", "conllu", "-o", "again")
        assert words(map(str, read_sentences("again"))) == expected


def test_alpino_trees_go_through_every_built_in_reorderer(lines_of, write, data, tmp_path):
    (tmp_path / "trees").mkdir()
    with tarfile.open(data / "alpino-nl/cdb-400.tar.gz") as archive:
        members = [each for each in archive if each.isfile()][: None if WHOLE else 15]
        for number, member in enumerate(members):
            write(f"trees/{number}.xml", archive.extractfile(member).read())
    expected = words(lines_of("apply", "none", "trees"))
    assert len(expected) == len(members)
    for name in BUILT_IN:
        assert words(lines_of("apply", name, "trees")) == expected


def test_parallel_treebanks_are_aligned_and_trained_on(lines_of, write, data):
    english, turkish = (
        first(data / f"ud-pud/{each}.conllu.gz", 40, b"\n\n") for each in ("en", "tr")
    )
    source, target = write("en", b"".join(english)), write("tr", b"".join(turkish))
    lines_of("align", source, target, "-o", "links")
    expected = words(lines_of("oracle", "--src", source, "--align", "links"))
    assert len(expected) == len(english)
    for method in "pointer", "tree-rules", "swap-rules":
        bitext = "--src", source, "--tgt", target, "--align", "links"
        lines_of("train", method, *bitext, "--config", write("tiny", TINY[method]), "-o", method)
        assert words(lines_of("apply", method, source)) == expected
