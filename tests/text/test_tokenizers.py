import random
import sys
import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import reorder_plugin as rp
from reorder_plugin.formats.text import is_raw
from reorder_plugin.methods.table import BUILT_IN
from reorder_plugin.text import tools
from reorder_plugin.text.cuts import cut
from reorder_plugin.text.moses import Moses
from reorder_plugin.text.profile import Profile
from reorder_plugin.text.record import Side
from reorder_plugin.text.tokenizers import Tokenizer, full_name, tokenizer_for

KHMER = ["ខ្ញុំចូលចិត្តញ៉ាំបាយណាស់។", "គាត់ចូលចិត្តញ៉ាំត្រីណាស់។", "ខ្ញុំទៅសាលារៀនរាល់ថ្ងៃ។"]
PARTS = [
    *"“”'\"().,…",
    *["tea", "Mr.", "n't", "’s", "...", "DOTMULTI", "<b>", "</b>", "{0}", "%s", "&amp;", "www.a.b"],
    *["<a href='x y'>", "e\u0301", "\u200d", "\u200c", "\xad", "\u200b", "\x01", "▁", "ﬁ", "İ"],
    *["私は", "か\u3099", "ｶﾞ", "学生。", "ฉันกินน้ำ", "क्‍ष", "👩‍👧", " ", " ", "\xa0", "\u3000"],
]
lines = st.lists(st.sampled_from(PARTS) | st.text(max_size=2), max_size=12).map("".join)


@pytest.mark.parametrize(
    ("name", "line", "expected"),
    [
        ("moses", "She didn’t take John’s “book”.", "She didn ’t take John ’s “ book ” ."),
        ("moses", "‘A well‑known tea’", "‘ A well‑known tea ’"),
        ("moses:fra", "L’eau d'ici", "L’ eau d' ici"),
        ("moses:ger", "Am 3. Mai bzw. Juni.", "Am 3. Mai bzw. Juni ."),
        ("moses:fas", "من می\u200cخواهم، تو؟", "من می\u200cخواهم ، تو ؟"),
        ("hin_Deva", "क्\u200dषमा पढ़ो।", "क्\u200dषमा पढ़ो ।"),
        ("moses", "co\xadop q\u0323\u0301a e\u0301 é!", "co\xadop q\u0323\u0301a e\u0301 é !"),
        ("moses", "한국어 책, 👩‍👧!", "한국어 책 , 👩‍👧 !"),
        ("moses", "See http://a.org/b_(c)?d=1&e.", "See http://a.org/b_(c)?d=1&e ."),
        ("moses", "(www.a.org/b), a.b@c.org!", "( www.a.org/b ) , a.b@c.org !"),
        ("moses", 'A <a href="x/y">tea.</a><br/>', 'A <a href="x/y"> tea . </a> <br/>'),
        (
            "moses",
            "{0}'s %s, %1$d, %(n)s, ${a}, {{b}}.",
            "{0} 's %s , %1$d , %(n)s , ${a} , {{b}} .",
        ),
        ("moses", "50% of 5%s", "50 % of 5 % s"),
        ("ja", "私は<b>学生</b>です。{0}を見た", "私 は <b> 学生 </b> です 。 {0} を 見 た"),
        ("cmn", "我喜欢喝茶。", "我 喜欢 喝茶 。"),
        ("tha", "ฉันชอบแมว (cat)", "ฉัน ชอบ แมว ( cat )"),
    ],
)
def test_tokens(name, line, expected):
    assert str(Tokenizer(full_name(name))(line)) == expected


@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("私は学生です。", "fugashi"),
        ("我喜欢喝茶。", "jieba"),
        ("ฉันชอบแมวมากและแมวก็ชอบฉันมาก", "pythainlp"),
        ("Je ne bois pas le thé.", "moses:fr"),
        ("Kitap okudum.", "moses:en"),
        (KHMER[0], "sentencepiece"),
    ],
)
def test_raw_text_is_noticed_and_gets_its_tool(line, name):
    assert is_raw([line])
    assert tokenizer_for("auto", [line])[0].name == name


def test_a_model_of_tokenised_text_takes_the_rules_of_its_language():
    side = Side(profile=Profile.of(["le chat est dans le jardin et je ne le vois pas ."]))
    assert side.tokenizer_for(["L'eau coule."])[0].name == "moses:fr"
    assert not side.tokenizer_for(["L' eau coule ."])[0]


def test_sentencepiece_stands_in_for_a_missing_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "rjieba", None)
    tools.jieba.cache_clear()
    assert tokenizer_for("auto", ["我喜欢喝茶。"])[0].name == "sentencepiece"
    with pytest.raises(rp.ReorderError, match="'chinese' extra"):
        Tokenizer("jieba")("我")


@pytest.fixture(
    scope="module", params=["moses:en", "fugashi", "jieba", "pythainlp", "sentencepiece"]
)
def tokenizer(request):
    return tokenizer_for(request.param, KHMER)[0]


@given(lines)
def test_a_tokeniser_changes_only_white_space(tokenizer, line):
    tokens = tokenizer(line).tokens
    assert "".join(tokens) == "".join(line.split())
    assert tokens == tuple(" ".join(tokens).split())
    marks = sum(unicodedata.combining(word[0]) > 0 for word in line.split())
    assert sum(unicodedata.combining(token[0]) > 0 for token in tokens) <= marks or "\x01" in line


@pytest.mark.parametrize(
    "method", [*BUILT_IN, "pointer-v1", "pointer-v4", "tree-rules-v2", "swap-rules-v2"]
)
def test_no_method_loses_or_changes_a_character(method, saved, spacy_parser):
    reorderer = rp.load_reorderer(method if method in BUILT_IN else saved / method)

    @given(st.lists(lines.map("He bought {} from us.".format), min_size=2, max_size=2))
    def check(texts):
        flags = {"parser": spacy_parser, "tokenize": "moses", "nbest": 2}
        for text, found in zip(texts, rp.reorder(reorderer, texts, **flags), strict=True):
            assert "".join(found.sentence.tokens) == "".join(text.split())
            for order in found.order, *(each.order for each in found.alternatives):
                assert sorted(order) == list(range(len(found.sentence)))
            assert sorted(str(found).replace(" ", "")) == sorted("".join(text.split()))

    settings(max_examples=12)(check)()


def test_typographic_marks_change_no_order(cli, spacy_parser):
    straight = "She didn't take the book.\nJohn's dog won't eat \"the well-known food\" today...\n"
    curly = "She didn’t take the book.\nJohn’s dog won’t eat “the well‑known food” today…\n"
    flags = "precedence", "--parser", spacy_parser, "--tokenize", "moses", "--output", "order"
    assert cli("apply", *flags, stdin=curly).out == cli("apply", *flags, stdin=straight).out
    assert cli("apply", *flags[:-2], stdin=curly).out.startswith("She the book take ")


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("It rains.\n", "is not tokenised"),
        ("a b .\nc d .\nYes, it rains.\n", "1 line is not tokenised"),
        ("a b .\nwe met Acme Inc.\n", None),
    ],
)
def test_even_one_raw_line_gets_a_warning(cli, text, warning):
    messages = cli("apply", "none", stdin=text).err
    assert warning in messages if warning else not messages


@pytest.mark.parametrize("language", ["en", "fr", "ru", "ko"])
def test_our_rules_give_the_tokens_of_sacremoses(language):
    from sacremoses import MosesTokenizer

    parts = [*"...,,,'''   `-\"(?12sé²Ⅳяг한漢ि्€", "Mr", "No", "Art", "etc", "U.S", "l", "É"]
    ours, theirs, rng = Moses(language), MosesTokenizer(language), random.Random(language)
    theirs.islower = set(theirs.IsLower).issuperset  # Or it builds the set for every full stop.
    for _ in range(300):
        line = " ".join("".join(rng.choices(parts, k=8)).split())
        assert ours(line) == theirs.tokenize(line, escape=False)


def test_a_tool_gets_a_long_line_in_parts():
    def tool(text):
        assert len(text) <= 1000
        return text.replace("。", " 。 ").split()

    word = "a" * 30_000
    assert cut(f"b {word} 茶。茶。" + " c" * 2000, tool) == ("b", word, *"茶。茶。", *"c" * 2000)


def test_a_long_line_of_japanese_keeps_its_order(cli, saved):
    result = cli("apply", saved / "pointer-v4", "--tokenize", "ja", stdin="本を買う。" * 5000)
    assert result.out == " ".join(["本 を 買う 。"] * 5000) + "\n"
    assert "1 sentence has over 1000 tokens" in result.err
