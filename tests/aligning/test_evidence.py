from dataclasses import replace
from pathlib import Path

import pytest

from reorder_plugin import Bitext, Sentence, align, load_reorderer, train_pointer
from reorder_plugin.aligning import encoder, hmm_aligner
from reorder_plugin.aligning.aligner import Aligner
from reorder_plugin.aligning.encoder import PretrainedEncoder


@pytest.fixture(scope="module")
def default_encoder():
    return encoder.fetch_pretrained(hmm_aligner.DEFAULT_NAME, 6, "")


@pytest.fixture
def read(encoded, default_encoder, monkeypatch):
    """As `encoded`, and the default encoder is loaded only once."""
    monkeypatch.setattr(encoder, "fetch_pretrained", lambda *_: default_encoder)
    return encoded


@pytest.fixture
def russian(human):
    """Forty short pairs and their links."""
    rows = [row for row in zip(*human("pud-human-en-ru"), strict=True) if len(row[0].source) < 13]
    return [pair for pair, _ in rows[:40]], [links for _, links in rows[:40]]


def test_an_encoder_halves_the_errors_and_is_saved(read, russian, error_rate, tmp_path):
    pairs, truth = russian
    found = list(align(pairs, align_encoder="default", save=tmp_path / "model", cache=tmp_path))
    assert error_rate(found, truth) < error_rate(align(pairs), truth) / 2
    assert list(align(pairs, model=tmp_path / "model", cache=tmp_path)) == found
    assert list(align(pairs, model=tmp_path / "model", align_encoder="none")) != found
    # The source is read as it was written, whatever the order in which it is aligned.
    backwards = [list(range(len(pair.source)))[::-1] for pair in pairs]
    turned = Aligner(encoder="default", work=tmp_path).links(pairs, "intersect", orders=backwards)
    assert error_rate(turned, truth) < error_rate(align(pairs), truth)
    assert len(read) == len(set(read)) == 80


def test_an_enciphered_target_gets_the_links_of_no_encoder(read, russian, caplog):
    letters = "абвгдежзийклмнопрстуфхцчшщъыьэюя"
    cipher = str.maketrans(letters, letters[7:] + letters[:7])
    pairs = [
        replace(pair, target=Sentence.from_text(str(pair.target).lower().translate(cipher)))
        for pair in russian[0]
    ]
    assert list(align(pairs, align_encoder="default")) == list(align(pairs))
    assert "does not know these languages" in caplog.text


def test_a_large_corpus_is_read_where_its_words_are_rare(read, russian, monkeypatch):
    monkeypatch.setattr(hmm_aligner, "_PAIRS_ALL_READ", 2)
    rare, common = russian[0][:10], russian[0][10:20]
    assert all(align(common * 2 + rare + common * 2, align_encoder="default"))
    split = encoder.fetch_pretrained().splitter.split
    assert set(read) == {split(x.tokens).tobytes() for p in rare for x in (p.source, p.target)}


def test_an_interrupted_reading_is_resumed(cli, write, read, russian, monkeypatch):
    pairs, states = russian[0][:12], PretrainedEncoder.states
    source = write("source", "".join(f"{pair.source}\n" for pair in pairs))
    target = write("target", "".join(f"{pair.target}\n" for pair in pairs))
    command = "align", source, target, "--align-encoder=default", "-o", "links"
    monkeypatch.setattr(hmm_aligner, "_PAIRS_A_READING", 6)

    def once(self, sentences):
        if read:
            raise KeyboardInterrupt
        return states(self, sentences)

    with monkeypatch.context() as patch:
        patch.setattr(PretrainedEncoder, "states", once)
        assert cli(*command).status != 0 and len(read) == 12
    assert cli(*command).status == 0
    assert len(read) == len(set(read)) == 24
    assert sorted(file.name for file in Path().iterdir()) == ["links", "source", "target"]


@pytest.fixture
def little(synthetic):
    return Bitext(synthetic / "train.en", synthetic / "train.ja")[:30]


def test_teacher_and_student_share_one_reading(read, little, smallest_encoder):
    config = {"pretrained": {"name": smallest_encoder, "layers": 1}}
    train_pointer(little, config=config | {"training": {"joined_share": 0.5}}, max_updates=1)
    sentences = {each.tokens for pair in little for each in (pair.source, pair.target)}
    assert len(little) < len(read) == len(set(read)) <= len(sentences)


def test_a_japanese_source_is_told_of_an_encoder_and_of_no_parser(read, synthetic, caplog):
    caplog.set_level("INFO", "reorder_plugin")
    train_pointer(Bitext(synthetic / "train.ja", synthetic / "train.en")[:30], max_updates=1)
    assert not read and "--align-encoder default" in caplog.text and "parser" not in caplog.text


def test_an_informed_fast_network_needs_no_encoder(read, little, tmp_path):
    train_pointer(little, tmp_path / "model", max_updates=1, align_encoder="default")
    model = load_reorderer(tmp_path / "model")
    assert read and not model.encoders and model.origin.entries["links"]["encoder"] == "default"


def test_wrong_uses_of_an_encoder_are_named(cli, synthetic, tmp_path):
    files, flag = (synthetic / "test.en", synthetic / "test.ja"), "--align-encoder=default"
    assert "cannot use an encoder" in cli("align", *files, flag, "--aligner=eflomal").error
    assert "Correct --align-encoder" in cli("align", *files, f"--align-encoder={tmp_path}").error
    given = "--src", files[0], "--tgt", files[1], "--align", synthetic / "test.align", "-o", "model"
    assert "brings its own" in cli("train", "pointer", *given, flag).error
