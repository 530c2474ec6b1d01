import json
import random
from itertools import combinations

import numpy as np
import pytest

from reorder_plugin import Bitext, Sentence, load_reorderer
from reorder_plugin.aligning.metrics import score_orders
from reorder_plugin.core.alignment import SentencePair
from reorder_plugin.files.yaml_file import read_settings
from reorder_plugin.formats.conllu import format_conllu
from reorder_plugin.methods.swap_rules.examples import build_examples
from reorder_plugin.methods.swap_rules.features import extract_features
from reorder_plugin.methods.swap_rules.reorderer import SwapRuleMatcher
from reorder_plugin.methods.swap_rules.ripper import RuleGrower, learn_rules
from reorder_plugin.methods.swap_rules.settings import SwapRuleSettings
from reorder_plugin.methods.swap_rules.training import named_rule, sample_pairs
from reorder_plugin.methods.training import train_swap_rules

ADVERBS = ["however", "however", "now", "then", "here", "there", "soon", "often", "still", "thus"]


@pytest.fixture(scope="module")
def verb_second(parsed):
    """A synthetic language that inverts after any adverb but `however`."""
    choose = random.Random(1).choice

    def pair():
        adverb = choose(ADVERBS)
        sentence = parsed(
            f"{adverb}/RB/4/advmod ,/,/4/punct {choose('abcde')}/PRP/4/nsubj"
            f" {choose('fghij')}/VBD/0/ROOT k/NN/4/dobj of/IN/5/prep l/NN/6/pobj"
        )
        targets = range(7) if adverb == "however" else [0, 1, 3, 2, 4, 5, 6]
        return SentencePair(sentence, sentence, list(enumerate(targets)))

    return [pair() for _ in range(150)]


@pytest.fixture
def files(verb_second, write):
    trees = (format_conllu(pair.source, list(range(7))) for pair in verb_second)
    links = (" ".join(f"{i}-{j}" for i, j in pair.links) for pair in verb_second)
    write("trees", "\n".join(trees) + "\n")
    write("text", "\n".join(str(pair.source) for pair in verb_second))
    write("links", "\n".join(links))


def test_the_command_learns_a_rule_and_its_exception(cli, files, verb_second, tmp_path):
    flags = ["--src", "trees", "--tgt", "text", "--align", "links"]
    dev = [flag.replace("--", "--dev-") for flag in flags]
    assert "dev, best path: FRS 100.00" in cli("train", "swap-rules", *flags, *dev, "-o", "m").err
    orders = load_reorderer(tmp_path / "m").orders([pair.source for pair in verb_second])
    assert orders == [[target for _, target in pair.links] for pair in verb_second]
    rules = (tmp_path / "m" / "rules.txt").read_text()
    assert "! LC WORD: " in rules and "however" in rules
    assert "train_source" in json.loads((tmp_path / "m" / "config.json").read_text())["data"]
    cli("train", "swap-rules", *flags, "-o", "m")
    assert (tmp_path / "m" / "rules.txt").read_text() == rules


def test_text_needs_a_parser(cli, files, tmp_path):
    assert (
        "--parser" in cli("train", "swap-rules", "--src", "text", "--tgt", "text", "-o", "m").error
    )
    assert not (tmp_path / "m").exists()


def test_it_parses_and_aligns_for_itself(synthetic, spacy_parser, tmp_path):
    bitext = Bitext(synthetic / "train.en", synthetic / "train.ja")
    assert train_swap_rules(bitext, tmp_path / "model", parser=spacy_parser).rules


@pytest.mark.parametrize(
    ("links", "message"), [("0-0 1-1", "no rule was"), ("", "no sentence has")]
)
def test_nothing_to_learn(cli, files, write, links, message):
    write("links", f"{links}\n" * 150)
    flags = ["--src", "trees", "--tgt", "text", "--align", "links"]
    assert message in cli("train", "swap-rules", *flags, "-o", "m").err


def test_a_feature_counts_once_where_two_phrases_end_together(verb_second):
    assert extract_features(verb_second[0].source).left_contexts[7].count("PS: NP") == 2
    for slot in build_examples(verb_second, 1).slots:
        for one, other in combinations(slot.table, 2):
            assert not ((one == other) & (one > 0)).any()


def test_a_probability_is_the_share_of_true_swaps_among_a_rules_matches(verb_second):
    monotone = [(word, word) for word in range(7)]
    pairs = [*verb_second, *(SentencePair(p.source, p.target, monotone) for p in verb_second[:40])]
    examples = build_examples(pairs, 3)
    learned = learn_rules(examples, SwapRuleSettings())[0]
    matcher = SwapRuleMatcher([named_rule("1", learned, examples)])
    matched = [pair.links for pair in pairs for _ in matcher.swaps(extract_features(pair.source))]
    assert 0.5 < learned.probability == sum(m != monotone for m in matched) / len(matched) < 1


def test_the_first_test_has_the_highest_gain_of_all(verb_second):
    examples = build_examples(verb_second[:20], 1)
    labels, grower = examples.swapped, RuleGrower(examples, 1, np.random.default_rng(1))

    def gain(slot, feature, negated):
        part = examples.slots[slot]
        covered = labels[(part.table[:, part.rows] == feature).any(axis=0) != negated]
        return covered.sum() * np.log2(covered.mean() / labels.mean()) if covered.any() else 0

    gains = [
        gain(slot, feature, negated)
        for slot, part in enumerate(examples.slots)
        for feature in range(1, len(part.names))
        for negated in (False, True)
    ]
    assert gain(*grower.grow((), np.ones_like(labels))[0]) == pytest.approx(max(gains))


def test_a_large_corpus_is_sampled_throughout():
    sentences = (Sentence((str(number), "w")) for number in range(1000))
    pairs = (SentencePair(each, each, [(0, 0), (1, 1)]) for each in sentences)
    sample = sample_pairs(pairs, SwapRuleSettings(max_tokens=200))
    assert len(sample) == 100
    assert 35 < sum(int(pair.source.tokens[0]) < 500 for pair in sample) < 65


def test_the_example_config_holds_the_defaults(request):
    file = request.config.rootpath / "configs" / "swap-rules.yaml"
    assert read_settings(SwapRuleSettings, file) == SwapRuleSettings()


def test_danish_rules_beat_the_original_order(data, write, tmp_path):
    train, test = (
        Bitext(*(data / f"cdt-en-da/{split}.{end}" for end in ("en.conllu.gz", "da", "align")))
        for split in ("train", "test")
    )
    config = write("quick.yaml", "max_tokens: 20000\noptimizations: 0")
    reorderer, pairs = train_swap_rules(train, tmp_path / "model", config=config), list(test)
    orders, links = reorderer.orders([p.source for p in pairs]), [p.links for p in pairs]
    best = score_orders(zip(orders, links, strict=True))
    original = score_orders(zip(map(sorted, orders), links, strict=True))
    assert best.frs > original.frs
    assert best.tau >= original.tau
