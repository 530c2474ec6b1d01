import json
from dataclasses import asdict
from pathlib import Path

import pytest

from reorder_plugin import Bitext, load_reorderer, reorder
from reorder_plugin.aligning.metrics import score_orders
from reorder_plugin.files.yaml_file import read_mapping
from reorder_plugin.methods.training import train_tree_rules
from reorder_plugin.methods.tree_rules.settings import TreeRuleSettings

QUICK = "max_window: 3\nmax_conditions: 2\nmax_rules: 12\n"
TREE = (
    "1\tI\t_\t_\tPRP\t_\t2\tnsubj\t_\t_\n"
    "2\tsee\t_\t_\tVBP\t_\t0\troot\t_\t_\n"
    "3\thim\t_\t_\tPRP\t_\t2\tdobj\t_\t_\n\n"
)


@pytest.fixture
def flags(write):
    write("trees", TREE * 10)
    write("target", "watashi kare miru\n" * 10)
    write("crossed", "0-0 1-2 2-1\n" * 10)
    write("straight", "0-0 1-1 2-2\n" * 10)
    write("no-links", "\n" * 10)
    return "train", "tree-rules", "--src", "trees", "--tgt", "target", "-o", "model"


def test_from_trees_and_links_to_a_rule_that_can_be_edited(cli, flags, tmp_path, write):
    assert cli(*flags, "--align", "crossed").status == 0
    assert "1: +10 in 10 phrases" in (tmp_path / "model/rules.txt").read_text()
    assert cli("apply", "model", stdin=TREE).out == "I him see\n"
    write("model/rules.txt", (tmp_path / "model/rules.txt").read_text() + "1L:nsubj -> 2,1\n")
    assert cli("apply", "model", stdin=TREE).out == "him I see\n"
    config = json.loads((tmp_path / "model/config.json").read_text())
    assert config["settings"] == asdict(TreeRuleSettings())
    assert "train_alignment" in config["data"]


def test_nothing_to_learn_warns(cli, flags):
    assert "warning: no rule improves" in cli(*flags, "--align", "straight").err
    assert cli("apply", "model", stdin=TREE).out == "I see him\n"


def test_rules_that_harm_dev_are_dropped(cli, flags, tmp_path):
    dev = "--dev-src", "trees", "--dev-tgt", "target", "--dev-align", "straight"
    assert cli(*flags, "--align", "crossed", *dev).status == 0
    assert load_reorderer(tmp_path / "model").rules == ()


@pytest.mark.parametrize(
    ("config", "more", "message"),
    [
        ("", ["--align", "no-links"], "no sentence pair has 3 links"),
        ("", ["--src", "target"], "name a --parser"),
        ("variant: 2", [], "Give --dev-src"),
        ("variant: 4", [], "'variant' must be from 1 to 3"),
        ("aligner: giza", [], "eflomal or model1"),
    ],
)
def test_mistakes_leave_no_model(cli, flags, write, tmp_path, config, more, message):
    assert message in cli(*flags, "--config", write("c.yaml", config), *more).error
    assert not (tmp_path / "model").exists()


@pytest.mark.parametrize("aligner", ["hmm", "model1"])
def test_from_plain_text(synthetic, spacy_parser, write, tmp_path, aligner):
    bitext = Bitext(synthetic / "train.en", synthetic / "train.ja")
    config = write("c.yaml", f"{QUICK}aligner: {aligner}")
    model = train_tree_rules(bitext, tmp_path / "model", config=config, parser=spacy_parser)
    [result] = reorder(model, ["the teacher bought the book ."], parser=spacy_parser)
    assert result.tokens.index("book") < result.tokens.index("bought")


def test_real_rules_carry_over_and_are_the_same_on_every_run(data, write, tmp_path):
    dev, test = (
        Bitext(
            *(data / f"tanaka-en-ja/{split}.{end}" for end in ["en.conllu.gz", "ja", "intersect"])
        )
        for split in ("dev", "test")
    )
    config = write("c.yaml", f"{QUICK}sample_size: 300")
    model, again = (train_tree_rules(dev, tmp_path / name, config=config) for name in "ab")
    assert model.rules == again.rules
    orders = model.orders([pair.source for pair in test])
    assert score_orders(zip(orders, [p.links for p in test], strict=True)).tau > 82  # From 79.


def test_learning_ends_once_dev_stays_below_its_best(cli, flags, write):
    write("trees", "".join(TREE.replace("PRP", f"P{n}").replace("VBP", f"V{n}") for n in range(10)))
    write("mixed", "0-0 1-2 2-1\n0-1 1-0 2-2\n" * 5)
    dev = "--dev-src", "trees", "--dev-tgt", "target", "--dev-align", "straight"
    for rounds in 1, 2:
        write("c.yaml", f"{{min_gain: 1, rules_a_round: 1, dev_patience: {rounds}}}")
        log = cli(*flags, "--align", "mixed", *dev, "--config", "c.yaml").err
        assert log.count("dev crossings") == 1 + rounds


def test_the_example_config_holds_the_defaults():
    file = Path(__file__).parents[3] / "configs/tree-rules.yaml"
    assert read_mapping(file) == asdict(TreeRuleSettings())
