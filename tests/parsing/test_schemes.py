from collections import Counter

import pytest

from reorder_plugin import read_sentences
from reorder_plugin.parsing.schemes import recognise, word_class


@pytest.mark.parametrize(
    ("labels", "name"),
    [
        ("nsubj obj obl:tmod case", "Universal Dependencies"),
        ("nsubj dobj nmod case cop", "Universal Dependencies"),
        ("nsubj prep pobj nn rcmod", "Stanford"),
        ("nsubj prep pobj compound relcl", "ClearNLP"),
        ("SB OA NK MO", "TIGER"),
        ("su obj1 det mod svp", "Alpino"),
        ("k1 k2 nsubj", "unknown"),
        ("_ _", "unknown"),
    ],
)
def test_the_labels_tell_the_scheme(parsed, labels, name):
    sentence = parsed(" ".join(["w/_/0/ROOT", *(f"w/_/1/{label}" for label in labels.split())]))
    assert recognise(sentence.tree).name == name


@pytest.mark.parametrize("file", ["ud-pud/de.conllu.gz", "tanaka-en-ja/dev.en.conllu.gz"])
def test_every_label_of_real_trees_has_a_role(data, file):
    trees = [sentence.tree for sentence in read_sentences(data / file)]
    assert not Counter(x for tree in trees for x in tree.labels if not recognise(tree).role(x))


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ("VMFIN _ _", "finite"),
        ("WW(pv,tgw,ev) _ _", "finite"),
        ("WW|vd|vrij VERB _", "nonfinite"),
        ("V V hulp|ott|3|ev", "finite"),
        ("_ AUX Mood=Ind", "finite"),
        ("_ VERB VerbForm=Part", "nonfinite"),
        ("_ PRON PronType=Dem,Rel", "wh-word"),
        ("$( _ _", "punctuation"),
    ],
)
def test_tags_tell_the_word_class(columns, expected):
    assert word_class(*columns.split()) == expected
