import json
from pathlib import Path

import pytest

from reorder_plugin import Bitext, ReorderError, align


class Reversing:
    """Reverses what follows the subject."""

    needs_trees = False

    def __init__(self):
        self.seen = 0

    def orders(self, sentences):
        self.seen += len(sentences)
        return [[*range(len(each))[:2], *range(len(each))[:1:-1]] for each in sentences]


@pytest.fixture(scope="module")
def files(synthetic):
    return synthetic / "train.en", synthetic / "train.ja"


@pytest.mark.parametrize("aligner", ["hmm", "eflomal"])
def test_links_come_out_in_the_original_indices(write, files, aligner):
    extra = "\nthe doctor sold the map .\n", "alone\n医者 は 地図 を 売った 。\n"
    sides = (write(f.name, more + f.read_text()) for f, more in zip(files, extra, strict=True))
    first = Reversing()
    found = list(align(iter(Bitext(*sides)), "intersect", aligner=aligner, align_after=first))
    assert (len(found), first.seen, found[0]) == (602, 601, [])
    assert {(1, 0), (2, 4), (4, 2)} <= set(found[1])


def test_the_parser_is_needed_only_for_training(cli, files, small_pointer_config, spacy_parser):
    flags = "--src", files[0], "--tgt", files[1], "--config", small_pointer_config, "-o", "model"
    command = "train", "pointer", *flags, "--align-after=precedence"
    assert "needs trees" in cli(*command).error
    assert not list(Path().iterdir())
    log = cli(*command, "--parser", spacy_parser).err
    assert "reordering the source" in log
    words = cli("apply", "model", stdin="the doctor sold the map .").out.split()
    assert words.index("doctor") < words.index("map") < words.index("sold")
    made = json.loads(Path("model/config.json").read_text())["links"]
    assert made == {"aligner": "hmm", "after": "PrecedenceReorderer", "rounds": 1}
    assert [file.name for file in Path().iterdir()] == ["model"]


def test_each_round_trains_a_network_for_the_next(cli, write, files):
    write("tiny.yaml", "network: {encoder_size: 8}\ntraining: {max_updates: 2}")
    flags = "--src", files[0], "--tgt", files[1], "--config=tiny.yaml", "--rounds=3", "-o", "model"
    log = cli("train", "pointer", *flags).err
    assert (log.count("training on"), log.count("reordering the source")) == (3, 2)
    assert sorted(file.name for file in Path().iterdir()) == ["model", "tiny.yaml"]


@pytest.mark.parametrize("learner", ["tree-rules", "swap-rules"])
def test_rules_are_learnt_in_rounds(cli, write, files, spacy_parser, learner):
    sides = [write(f.name, "\n".join(f.read_text().splitlines()[:100])) for f in files]
    flags = "--src", sides[0], "--tgt", sides[1], "--parser", spacy_parser, "-o", "model"
    result = cli("train", learner, *flags, "--align-after=head-final", "--rounds=2")
    assert result.status == 0 and result.err.count("reordering the source") == 2


def test_each_further_round_of_align_trains_a_network(cli, write, files):
    sides = [write(f.name, "\n".join(f.read_text().splitlines()[:12])) for f in files]
    result = cli("align", *sides, "--rounds=2")
    assert len(result.out.splitlines()) == 12
    assert (result.err.count("training on"), result.err.count("reordering the source")) == (1, 1)


def test_wrong_flags_are_named_before_any_work(cli, files):
    assert "in 0 rounds" in cli("align", *files, "--rounds=0").error
    assert "Did you mean 'eflomal'" in cli("align", *files, "--aligner=eflomall").error
    assert "Did you mean 'precedence'" in cli("align", *files, "--align-after=precedance").error
    flags = "--src", files[0], "--tgt", files[1], "--align", files[0], "-o", "model"
    for learner in "pointer", "tree-rules", "swap-rules":
        assert "brings its own" in cli("train", learner, *flags, "--align-after=none").error
    with pytest.raises(ReorderError, match="Pass a Bitext"):
        align([], rounds=2)
