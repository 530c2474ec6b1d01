import sys

import pytest

from reorder_plugin import ReorderError, reorder
from reorder_plugin.parsing.parser import StanzaParser, load_parser, normal_forms


def test_a_line_gets_one_tree_over_its_own_tokens(spacy_parser):
    tokens = ["It", "rains", ".", "We", "don't", "mind", "."]
    (tree,) = load_parser(spacy_parser).parse([tokens])
    assert (len(tree.heads), tree.heads.count(-1)) == (7, 1)


def test_rules_run_on_text(cli, spacy_parser):
    text = "John hit the ball but Sam threw the ball\n\n"
    result = cli("apply", "precedence", "--parser", spacy_parser, stdin=text)
    assert result.out == "John the ball hit but Sam the ball threw\n\n"


@pytest.mark.parametrize(
    ("parser", "message"),
    [("spacy:absent_model", "spacy download"), ("berkeley", "unknown parser")],
)
def test_a_missing_parser_is_named(cli, parser, message):
    assert message in cli("apply", "precedence", "--parser", parser, stdin="a b\n").error


def test_a_package_that_is_no_model_is_not_imported(cli):
    assert "has no model" in cli("apply", "mindep", "--parser", "spacy:this", stdin="a b\n").error
    assert "this" not in sys.modules


@pytest.mark.parametrize(
    "text", ["I didn &apos;t see John &apos;s dog .", "i didn 't see john 's dog ."]
)
def test_escapes_splits_and_lower_case_get_the_order_of_clean_text(spacy_parser, text):
    clean = "I did n't see John 's dog ."
    expected, found = reorder("precedence", [clean, text], parser=spacy_parser)
    assert str(expected) == "I John 's dog see n't did ."
    assert found.order == expected.order
    assert str(found.sentence) == text


def test_conllu_output_is_parsed_even_if_the_reorderer_needs_no_trees(cli, spacy_parser):
    result = cli("apply", "none", "--parser", spacy_parser, "--output=conllu", stdin="She sings\n")
    assert [row.split("\t")[6] for row in result.out.splitlines()[1:3]] == ["2", "0"]


@pytest.fixture
def stanza():
    return pytest.importorskip("stanza")


class ChainParser:
    """Stands in for Stanza's models, after its real tokenizer: each word depends on the last."""

    lang, loaded_processors = "en", ()

    def __call__(self, sentences):
        from stanza.pipeline.tokenize_processor import TokenizeProcessor

        tokenizer = TokenizeProcessor({"pretokenized": True, "lang": "en"}, self, "cpu")
        self.document = tokenizer.process(sentences)
        for word in self.document.iter_words():
            word.head, word.deprel, word.upos = word.id - 1, "obj", "VERB"
        return self.document


def test_stanza_gives_each_line_one_tree_over_its_own_tokens(stanza):
    pipeline = ChainParser()
    sentences = [["It", "didn", "&apos;t", ".", "Go", "."], ["Yes"]]
    first, second = StanzaParser(pipeline).parse(sentences)
    assert pipeline.document.text == "It did n't . Go . Yes"
    assert (first.heads, second.heads) == ((-1, 0, 1, 2, 3, 4), (-1,))
    assert (second.labels, second.universal_tags, second.tags) == (("obj",), ("VERB",), ("_",))


def test_a_missing_stanza_model_is_named_and_not_downloaded(stanza, monkeypatch, tmp_path):
    real = stanza.Pipeline

    def in_empty_folder(language, **options):
        assert options["download_method"] is None
        return real(language, dir=str(tmp_path), **options)

    monkeypatch.setattr(stanza, "Pipeline", in_empty_folder)
    with pytest.raises(ReorderError, match=r"stanza.download\('de'\)"):
        load_parser("stanza:de")


@pytest.mark.parametrize(
    ("language", "text", "expected"),
    [
        ("en", "i didn &apos;t see &quot; AT&amp;T &#91;", "i did n't see \" AT&T ["),
        ("en", "\" we can 't , and i won ’t", "\" We ca n't , and I wo n't"),
        ("en", "He won't , she DIDN 'T", "He will , she DID N'T"),
        ("en", "A well @-@ known &amp;lt;", "A well - known &lt;"),
        ("nl", "ik ken 't i", "Ik ken 't i"),
        ("en", "'t", "'t"),
    ],
)
def test_the_parser_sees_one_normal_form_for_each_token(language, text, expected):
    assert normal_forms(text.split(), language) == expected.split()
