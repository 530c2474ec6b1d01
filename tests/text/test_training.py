"""Raw text from end to end, and what a model says of input that is unlike its training text."""

import json
import shutil
from itertools import product
from pathlib import Path

import pytest

import reorder_plugin as rp
from reorder_plugin.files.atomic import write_lines
from reorder_plugin.phrasal.language_model import LanguageModel

WHO = {"The cat": "猫", "The dog": "犬", "The teacher": "先生", "The student": "学生"}
VERBS = {"saw": "見た", "bought": "買った", "sold": "売った", "didn't want": "望まない"}
WHAT = {"tea": "茶", "rice": "米", "fish": "魚", "meat": "肉", "salt": "塩"}
PAIRS = [
    (f"{who} {verb} {what}.", f"{WHO[who]}は{WHAT[what]}を{VERBS[verb]}。")
    for who, verb, what in product(WHO, VERBS, WHAT)
]
RAW = "--src", "raw.en", "--tgt", "raw.ja"
GERMAN = (
    "ein hund hat gestern keinen fisch gekauft , aber eine katze hat sehr viel tee getrunken .\n"
)


@pytest.fixture
def files(cli):
    write_lines("raw.en", (source for source, _ in PAIRS))
    write_lines("raw.ja", (target for _, target in PAIRS))
    write_lines("quick.yaml", ["aligner: hmm", "tuning: {rounds: 1, nbest: 5}"])
    for side in "en", "ja":
        tokens = cli("apply", "none", f"raw.{side}", "--tokenize", "auto").out
        write_lines(f"tok.{side}", tokens.lower().splitlines())


@pytest.fixture(scope="module")
def model(tmp_path_factory, small_pointer_config):
    folder = tmp_path_factory.mktemp("raw")
    write_lines(folder / "both", (f"{source}\t{target}" for source, target in PAIRS * 2))
    trained = rp.train_pointer(
        rp.Bitext(folder / "both"), folder / "m", config=small_pointer_config
    )
    assert len(next(rp.reorder(trained, ["The cat saw tea."])).order) == 5
    return folder / "m"


def test_a_model_repeats_its_tokenisation(cli, model):
    text = json.loads((model / "config.json").read_text())["text"]
    assert [text[side]["tokenizer"] for side in ("source", "target")] == ["moses:en", "fugashi"]
    apply = "apply", model, "--output", "order"
    expected = cli(*apply, stdin="The dog didn 't want tea .")
    assert (len(expected.out.split()), expected.err) == (7, "")
    assert cli(*apply, stdin="The dog didn't want tea.") == expected
    assert cli(*apply, "--jobs", 2, stdin="The dog didn’t want tea.") == expected
    assert len(cli("apply", model, "--tokenize", "none", stdin="A cat saw tea.").out.split()) == 4


def test_links_count_tokens_unless_they_were_made_on_raw_text(cli, files):
    links = cli("align", "raw.en", "raw.ja").out
    assert links == cli("align", "tok.en", "tok.ja").out
    Path("links").write_text(links)
    assert cli("oracle", "--src", "raw.en", "--align", "links").out.split("\n")[0].endswith(" .")
    cli("align", "raw.en", "raw.ja", "--tokenize", "none", "-o", "links")
    assert "tea." in cli("oracle", "--src", "raw.en", "--align", "links").out


def test_a_phrasal_system_takes_and_gives_raw_text(cli, files, model):
    dev = "--dev-src", "raw.en", "--dev-tgt", "raw.ja", "--config", "quick.yaml"
    assert "warning" not in cli("phrasal", "train", *RAW, *dev, "--reorderer", model, "-o", "s").err
    for line in (
        "The cat saw tea.\n",
        "The cat saw tea. ||| 何か\n",
        '{"source": "The cat saw tea."}',
    ):
        assert cli("phrasal", "translate", "s", stdin=line).out == "猫は茶を見た。\n"
    tokens = cli("phrasal", "translate", "s", "--no-detokenize", stdin="The cat saw tea.").out
    assert tokens == "猫 は 茶 を 見 た 。\n"


def test_a_phrasal_system_says_what_is_unlike_its_training(cli, files):
    train = "phrasal", "train", "--src", "tok.en", "--tgt", "tok.ja", "--config", "quick.yaml"
    dev = "--dev-src", "tok.en", "--dev-tgt", "tok.ja"
    assert "warning" not in cli(*train, *dev, "-o", "s").err
    expected = cli("phrasal", "translate", "s", stdin="the cat saw tea .\n")
    assert not expected.err
    for line, warning in [
        ("The Cat saw tea .", "has capitals"),
        ("the cat saw tea.", "not tokenised"),
    ]:
        result = cli("phrasal", "translate", "s", stdin=line)
        assert (result.out, result.err.count("warning"), warning in result.err) == (
            expected.out,
            1,
            True,
        )
    for line, warning in [
        ("the te@@ a", "subwords"),
        (GERMAN, "language"),
        ("猫 は 茶 を 見 た", "swapped"),
    ]:
        assert warning in cli("phrasal", "translate", "s", stdin=line).err
    swapped = cli(*train, "--dev-src", "tok.ja", "--dev-tgt", "tok.en", "-o", "s").err
    assert "tok.ja looks like the other side" in swapped
    for side, warns in ("en", True), ("ja", False):
        LanguageModel.estimate(rp.read_sentences(f"tok.{side}"), 2).write_arpa("lm")
        assert ("the source language" in cli(*train, *dev, "--lm", "lm", "-o", "s").err) == warns


@pytest.mark.parametrize("learner", ["tree-rules", "swap-rules"])
def test_rules_from_lower_cased_tokens_take_raw_text(cli, files, spacy_parser, learner):
    parser = "--parser", spacy_parser
    # The true links of subject, verb, object and stop. On so few pairs, eflomal's are luck.
    ends = ((len(each.source) - 1, len(each.target) - 1) for each in rp.Bitext("tok.en", "tok.ja"))
    write_lines("links", (f"1-0 2-4 {source - 1}-2 {source}-{target}" for source, target in ends))
    bitext = "--src", "tok.en", "--tgt", "tok.ja", "--align", "links"
    assert cli("train", learner, *bitext, *parser, "-o", "m").status == 0
    apply = "apply", "m", *parser
    prepared, raw = cli(*apply, "tok.en"), cli(*apply, "raw.en")
    assert (raw.out.lower(), prepared.err) == (prepared.out, "")
    assert raw.out.startswith("The cat tea saw")
    assert "has capitals" in raw.err
    assert "language" in cli(*apply, stdin=GERMAN).err


def test_a_model_carries_its_sentencepiece_model(cli, files, small_pointer_config):
    flags = "--tokenize", "sentencepiece", "--config", small_pointer_config
    assert (
        cli("train", "pointer", "--src", "raw.ja", "--tgt", "raw.en", *flags, "-o", "m").status == 0
    )
    pieces = cli("apply", "none", "raw.ja", *flags[:2]).out.splitlines()
    found = cli("apply", shutil.move("m", "moved"), stdin=PAIRS[0][1]).out
    assert sorted(found.split()) == sorted(pieces[0].split()) != [PAIRS[0][1]]
    Path("moved/source.sentencepiece.model").write_text("damaged")
    assert "damaged" in cli("apply", "moved", "raw.ja").error


def test_a_report_needs_no_yaml_and_tests_on_unseen_sentences(cli, files, model):
    result = cli("compare", model, *RAW, "-o", "report")
    assert "is trained again" in result.err
    assert result.out.splitlines()[-1].startswith(f"{model} ")
    results = json.loads(Path("report/results.json").read_text())
    assert (results["test_sentences"], results["test_sentences_seen_in_training"]) == (8, 0)
    row = results["systems"][1]
    assert (row["reorderer"], bool(row["model"]), row["bleu"] > 0) == (str(model), True, True)
    assert Path("report/references.txt").read_text().count(" は ") == 8
    assert results["setup"]["retrained"] == [str(model)]
    assert " " not in Path("report", row["standard"]["hypotheses"]).read_text()
    assert "--src" in cli("compare", model, "-o", "report").error


def test_the_corpus_of_a_config_may_be_raw(files):
    for split, side in product(("train", "dev", "test"), ("en", "ja")):
        Path("raw-en-ja").mkdir(exist_ok=True)
        shutil.copy(f"raw.{side}", f"raw-en-ja/{split}.{side}")
    rp.compare({"corpus": "raw-en-ja", "reorderers": [], "translators": ["none"]}, "report")
    assert Path("report/references.txt").read_text() == Path("tok.ja").read_text()
