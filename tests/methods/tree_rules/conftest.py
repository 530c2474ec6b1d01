from random import Random

import pytest

from reorder_plugin import Sentence, Tree
from reorder_plugin.core.alignment import SentencePair
from reorder_plugin.methods.tree_rules.rules import TreeRule


@pytest.fixture(scope="session")
def from_heads():
    def build(heads, tags=None, labels=None):
        blank = ("_",) * len(heads)
        tree = Tree(tuple(heads), tuple(labels or blank), tuple(tags or blank), *[blank] * 3)
        return Sentence(tuple(f"w{word}" for word in range(len(heads))), tree)

    return build


@pytest.fixture(scope="session")
def random_pairs(from_heads):
    """Any trees, also non-projective and with several roots, and any links."""
    random, pairs = Random(1), []
    for _ in range(150):
        length = random.randint(1, 9)
        heads, words = [-1] * length, random.sample(range(length), length)
        for attached, word in enumerate(words[1:], 1):
            heads[word] = random.choice([*words[:attached] * 4, -1])
        source = from_heads(heads, random.choices("AB", k=length), random.choices("xy", k=length))
        links = {(random.randrange(length), random.randrange(6)) for _ in range(length + 2)}
        pairs.append(SentencePair(source, Sentence(tuple("abcdef")), sorted(links)))
    return pairs


@pytest.fixture(scope="session")
def random_rules():
    random, rules = Random(2), []
    values = {"T": ["A", "B", "_A", "_B", "none"], "L": ["x", "y", "head", "none"]}
    while len(rules) < 120:
        size = random.randint(2, 5)
        features = [f"{place}{kind}" for place in ["n", "p", *range(1, size + 1)] for kind in "TL"]
        chosen = random.sample(features, random.randint(0, 2))
        conditions = tuple((feature, random.choice(values[feature[1]])) for feature in chosen)
        try:
            rules.append(TreeRule(conditions, tuple(random.sample(range(size), size))))
        except ValueError:
            continue
    return rules
