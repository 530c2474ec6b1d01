import pytest

from reorder_plugin.methods.swap_rules.features import extract_features, phrase_structure


def by_level(features):
    levels = {}
    for feature in features:
        level, _, value = feature.partition(": ")
        levels.setdefault(level, set()).add(value)
    return levels


def test_table_2(parsed):
    found = extract_features(
        parsed(
            "today/NN/5/npadvmod ,/,/5/punct he/PRP/5/nsubj was/AUX/5/aux driving/VBG/0/ROOT"
            " home/NN/5/advmod ././5/punct"
        )
    )
    assert by_level(found.left_contexts[2]) == {
        "WORD": {"<s> today ,", "today ,", ","},
        "POS": {"<S> NN ,", "NN ,", ","},
        "PS": {"<S> NP ,", "NP ,", ","},
        "SUB": {"main"},
    }
    assert set(found.sequences[2, 3]) == {"WORD: he", "POS: PRP", "PS: NP", "SUB: main"}
    right = {"WORD: was driving", "POS: AUX VBG", "PS: AUX VBG", "SUB: main"}
    assert set(found.sequences[3, 5]) == right
    assert by_level(found.right_contexts[5]) == {
        "WORD": {"home", "home .", "home . </s>"},
        "POS": {"NN", "NN .", "NN . </S>"},
        "PS": {"ADVP", "ADVP .", "ADVP . </S>"},
        "SUB": {"main"},
    }


def test_a_sequence_has_at_most_four_words_or_three_constituents(parsed):
    sentence = parsed(" ".join([*["old/JJ/6/amod"] * 5, "ships/NNS/7/nsubj sink/VBP/0/ROOT"]))
    sequences = extract_features(sentence).sequences
    assert set(by_level(sequences[0, 3])) == {"WORD", "POS", "PS", "SUB"}
    assert set(by_level(sequences[0, 4])) == {"WORD", "POS", "SUB"}
    assert (0, 5) not in sequences
    assert sequences[0, 6] == ["PS: NP", "SUB: main"]


@pytest.mark.parametrize(
    "tree",
    [
        "in/IN/5/prep May/NNP/1/pobj ,/,/5/punct it/PRP/5/nsubj is/VBZ/0/ROOT warm/JJ/5/acomp",
        "in/IN/2/case May/NNP/6/obl ,/,/6/punct it/PRP/6/nsubj is/VBZ/6/cop warm/JJ/0/root",
    ],
)
def test_label_schemes_give_the_same_phrases(parsed, tree):
    expected = {(0, 2): "PP", (1, 2): "NP", (3, 4): "NP", (4, 6): "VP", (5, 6): "ADJP", (0, 6): "S"}
    assert phrase_structure(parsed(tree)).phrases == expected


def test_a_detached_dependent_is_a_phrase_of_its_own(parsed):
    sentence = parsed("men/NNS/2/nsubj came/VBD/0/ROOT who/WP/4/nsubj sang/VBD/1/relcl")
    structure = phrase_structure(sentence)
    assert structure.phrases == {(0, 1): "NP", (0, 2): "S", (2, 3): "NP", (2, 4): "SBAR"}
    assert structure.subordinate == [False, False, True, True]
