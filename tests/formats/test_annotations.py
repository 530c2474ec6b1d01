"""Language tags stay whole and at the front, and factors move with their words."""

import pytest

from reorder_plugin import Bitext, reorder
from reorder_plugin.text.training import prepared, without_tags


class Backwards:
    needs_trees = False

    def __init__(self):
        self.seen = []

    def orders(self, sentences):
        self.seen += map(str, sentences)
        return [list(reversed(range(len(each)))) for each in sentences]


@pytest.mark.parametrize(
    "tags",
    [
        *[
            ">>jpn<<",
            ">>cmn_Hans<<",
            "__ja__",
            "__en_XX__",
            "<2ja>",
            "<2zh-Hant>",
            "<ja>",
            "<lang:ja>",
            "<|ja|>",
            "ja_XX",
        ],
        *[
            "jpn_Jpan",
            "[ja_XX]",
            "[ja]",
            "[BT]",
            "<BT>",
            "｟ja｠",
            "__opt_tgt_ja",
            "LANG_TOK_JA",
            "&lt;2ja&gt;",
        ],
        "__src__en__ __tgt__ja__",
        ">>jpn<< <formal> [polite]",
    ],
)
def test_tags_stay_whole_and_in_front(tags):
    method, lines = Backwards(), [f"{tags} Tea (hot), please", tags, f"{tags} Tea"]
    found = reorder(method, lines, tokenize="moses", nbest=2)
    assert [str(each) for each in found] == [f"{tags} please , ( hot ) Tea", tags, f"{tags} Tea"]
    assert method.seen == ["Tea ( hot ) , please", "Tea"]
    assert str(next(reorder(method, [f"{tags} ( a )"], keep_together=False))) == f"{tags} ) a ("


def test_a_tag_may_stick_to_japanese():
    (found,) = reorder(Backwards(), [">>eng<<__formal__本を買う"], tokenize="ja")
    assert str(found) == ">>eng<< __formal__ 買う を 本"


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("<unk> likes tea", "tea likes <unk>"),
        ("<NUM_1> cups", "cups <NUM_1>"),
        ("<b> Tea </b> now", "now <b> Tea </b>"),
        ("[OK] closes", "closes [OK]"),
        ("use __ja__", "__ja__ use"),
    ],
)
def test_what_only_resembles_a_tag_moves(line, expected):
    assert str(next(reorder(Backwards(), [line]))) == expected


@pytest.mark.parametrize("separator", "|￨")
@pytest.mark.parametrize("tokenize", [None, "moses", "ja"])
def test_factors_move_with_their_words(separator, tokenize):
    method = Backwards()
    lines = ["she|PRP|x (|P|( a|b|NN|y )|P|) ||SYM|z", ">>jpn<< yes|UH .|.", "Yes|UH"]
    lines = [line.replace("|", separator) for line in lines]
    found = [
        str(each).replace(separator, "|") for each in reorder(method, lines, tokenize=tokenize)
    ]
    assert found == ["||SYM|z (|P|( a|b|NN|y )|P|) she|PRP|x", ">>jpn<< .|. yes|UH", "Yes|UH"]
    assert [e.replace(separator, "|") for e in method.seen] == ["she ( a|b ) |", "yes .", "Yes"]


def test_a_bar_in_a_sentence_is_no_factor():
    method = Backwards()
    list(reorder(method, ["use a|b here", "本|店を見る"], tokenize="ja"))
    assert method.seen == ["use a | b here", "本 | 店 を 見る"]


def test_a_learner_sees_neither_tags_nor_factors():
    given = Bitext([">>deu<< we|PRP won|VBD .|."], ["wir|P siegten|V .|."], ["0-0 1-0 2-1 3-2"])
    train, _, record = prepared(given)
    (pair,) = without_tags(train)
    assert (str(pair.source), str(pair.target)) == ("we won .", "wir siegten .")
    assert pair.links == [(0, 0), (1, 1), (2, 2)]
    assert (bool(record.source.tokenizer), record.source.profile.words) == (False, "we won")
