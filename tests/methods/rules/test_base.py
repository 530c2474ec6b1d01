"""What holds for every hand-written method."""

import tarfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reorder_plugin import Sentence, Tree, load_reorderer, read_sentences, reorder
from reorder_plugin.aligning.metrics import score_orders
from reorder_plugin.core.tree import projective
from reorder_plugin.formats.pharaoh import read_alignments
from reorder_plugin.methods.rules.base import linearize
from reorder_plugin.methods.table import BUILT_IN
from reorder_plugin.parsing.schemes import SCHEMES

METHODS = [name for name in BUILT_IN if name != "none"]
TAGS = ["VVFIN", "VVINF", "VB", "verb", "NN", "JJ", "IN", "KOUS", "CC", "PRELS", "PTKVZ", "$,"]
ENGLISH = "I/PRP/2/nsubj saw/VBD/0/ROOT the/DT/4/det man/NN/2/dobj"
GERMAN = "Ich/PPER/2/nsubj sah/VVFIN/0/root ihn/PPER/2/obj"


def build(tokens, heads, labels, tags):
    blank = ("_",) * len(heads)
    return Sentence(tuple(tokens), Tree(tuple(heads), tuple(labels), tuple(tags), *[blank] * 3))


@st.composite
def random_trees(draw):
    """Any shape, several roots included, under any labels of one scheme."""
    words = draw(st.permutations(range(draw(st.integers(1, 9)))))
    heads = {word: draw(st.sampled_from([*words[:i], -1])) for i, word in enumerate(words)}
    label_of_role = {role: label for label, role in draw(st.sampled_from(SCHEMES)).roles.items()}

    def column(values):
        return [draw(st.sampled_from(values)) for _ in words]

    tokens = column(["x", "zu", "not", "do", "is", ",", '"', "er"])
    labels = column(list(label_of_role.values()))
    return build(tokens, [heads[word] for word in sorted(heads)], labels, column(TAGS))


def check(reorderer, sentence):
    """The order is a permutation, and the words that no move names keep their sequence."""
    (order,) = reorderer.orders([sentence])
    assert sorted(order) == list(range(len(sentence)))
    moved = {word for move in reorderer.explain(sentence) for word in move.words}
    unmoved = [word for word in order if word not in moved]
    assert unmoved == sorted(unmoved)


REORDERERS = [load_reorderer(name) for name in METHODS]


@settings(max_examples=400)
@given(random_trees())
def test_any_tree_gets_an_order_that_its_explanation_accounts_for(sentence):
    for reorderer in REORDERERS:
        check(reorderer, sentence)


@given(random_trees())
def test_a_tree_made_projective_reads_off_unchanged(sentence):
    assert linearize(projective(sentence.tree.heads)) == list(range(len(sentence)))


@pytest.mark.parametrize("name", METHODS)
@pytest.mark.parametrize("heads", [range(-1, 999), [*range(1, 1000), -1], [-1] + [0] * 999])
def test_a_thousand_levels_or_siblings(name, heads):
    sentence = build(["x"] * 1000, heads, ["oc"] * 1000, ["VVINF"] * 1000)
    assert sorted(load_reorderer(name).orders([sentence])[0]) == list(range(1000))


def test_every_tree_of_the_treebanks(data, tmp_path):
    with tarfile.open(next((data / "alpino-nl").glob("*.tar.gz"))) as archive:
        for member in filter(tarfile.TarInfo.isfile, archive):
            (tmp_path / member.name.split("/")[-1]).write_bytes(archive.extractfile(member).read())
    files = [tmp_path, *data.glob("ud-treebanks/*.gz"), *data.glob("ud-pud/*.gz")]
    files.append(data / "kyoto-20k-en-ja" / "test.en.conllu.gz")  # A parser's, rich in brackets.
    assert len(files) > 10
    for file in files:
        sentences = list(read_sentences(file))
        for reorderer in REORDERERS:
            orders = reorderer.orders(sentences)
            assert [sorted(order) for order in orders] == [list(range(len(s))) for s in sentences]


def test_precedence_on_the_tanaka_test_set(data):
    folder = data / "tanaka-en-ja"
    results = reorder("precedence", read_sentences(folder / "test.en.conllu.gz"))
    links = read_alignments(folder / "test.intersect")
    score = score_orders(zip((each.order for each in results), links, strict=True))
    assert score.frs >= 63.0
    assert score.tau >= 85.5


@pytest.mark.parametrize(
    ("name", "text", "warning"),
    [
        ("clause-de", ENGLISH, "do not look German"),
        ("clause-nl", GERMAN, "do not look Dutch"),
        ("clause-en-nl", GERMAN, "do not look English"),
        ("precedence", GERMAN, "do not look English"),
        ("clause-de", "Ich/_/2/sb sah/_/0/ROOT ihn/_/2/oa", "no rule matches"),
        *[(name, "a/NN/2/k1 b/VB/0/main c/NN/2/k2", "labels such as 'k1'") for name in METHODS],
    ],
)
def test_one_unsuitable_tree_is_enough_for_a_warning(reordered, caplog, name, text, warning):
    reordered(name, text)
    assert len(caplog.messages) == 1
    assert warning in caplog.text


@pytest.mark.parametrize(("name", "text"), [("precedence", ENGLISH), ("clause-de", GERMAN)])
def test_a_suitable_tree_gets_no_warning(reordered, caplog, name, text):
    reordered(name, text)
    assert not caplog.messages


@pytest.mark.parametrize("language", ["en", "de", "hi", "ko", "tr"])
@pytest.mark.parametrize(("name", "expected"), [("precedence", "en"), ("clause-de", "de")])
def test_real_trees_warn_only_in_another_language(data, caplog, name, expected, language):
    sentences = read_sentences(data / "ud-pud" / f"{language}.conllu.gz")
    load_reorderer(name).orders([next(sentences) for _ in range(5)])
    assert bool(caplog.messages) == (language != expected)
