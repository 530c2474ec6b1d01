from random import Random

import pytest
import sacrebleu

from reorder_plugin import Bitext, reorder, train_tree_rules
from reorder_plugin.methods.tree_rules.estimated_bleu import EstimatedBleu
from reorder_plugin.methods.tree_rules.settings import TreeRuleSettings

ANALYSIS = [(2, "nsubj"), (0, "root"), (2, "dobj"), (2, "advmod"), (2, "punct")]
TARGET_ORDER = [0, 3, 2, 1, 4]


@pytest.fixture
def bitext(write):
    """A synthetic language pair that translates word for word, but for one reversal."""
    random = Random(1)
    sentences = [[f"{label}{random.randrange(5)}" for _, label in ANALYSIS] for _ in range(60)]
    trees = "\n".join(
        "".join(
            f"{index + 1}\t{words[index]}\t_\tX\t_\t_\t{head}\t{label}\t_\t_\n"
            for index, (head, label) in enumerate(ANALYSIS)
        )
        for words in sentences
    )
    target = "".join(" ".join(words[i].upper() for i in TARGET_ORDER) + "\n" for words in sentences)
    links = "0-0 1-3 2-2 3-1 4-4\n" * len(sentences)
    return Bitext(write("trees", trees), write("target", target), write("links", links))


def test_estimated_bleu_is_that_of_the_word_for_word_translation(bitext):
    dev = list(bitext)
    metric = EstimatedBleu(bitext, dev, TreeRuleSettings(distortion_limit=0))
    for right in 30, 60, 15, 30:  # Later calls find some or all of their sentences remembered.
        orders = [TARGET_ORDER] * right + [[0, 1, 2, 3, 4]] * (60 - right)
        lines = [
            " ".join(pair.source.tokens[word].upper() for word in order)
            for pair, order in zip(dev, orders, strict=True)
        ]
        expected = sacrebleu.corpus_bleu(lines, [[str(p.target) for p in dev]], tokenize="none")
        assert metric(orders) == pytest.approx(expected.score)


@pytest.mark.parametrize("variant", [2, 3])
def test_the_bleu_variants_learn_the_reversal(bitext, write, tmp_path, variant):
    config = write("c.yaml", f"variant: {variant}\ndistortion_limit: 0")
    train_tree_rules(bitext, tmp_path / "model", dev=bitext, config=config)
    [result] = reorder(tmp_path / "model", [next(iter(bitext)).source])
    assert result.order == TARGET_ORDER


def test_variant_2_refuses_a_rule_that_only_the_links_favour(bitext, write, tmp_path):
    monotone = "".join(f"{str(pair.source).upper()}\n" for pair in bitext)
    dev = Bitext(bitext.source, write("monotone", monotone), bitext.alignment)
    config = write("c.yaml", "variant: 2\ndistortion_limit: 0")
    assert train_tree_rules(bitext, tmp_path / "model", dev=dev, config=config).rules == ()
