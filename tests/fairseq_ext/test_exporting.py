"""From raw text through fairseq to an exported folder, and a baseline on the same data."""

import json
import re
import shutil
from functools import cache

import pytest
from fairseq.data import Dictionary, data_utils

from reorder_plugin import ExportedTransformer, ReorderError, export_transformer, load_reorderer
from reorder_plugin.applying.model import Origin
from reorder_plugin.text.record import Side, TextRecord
from reorder_plugin.text.tokenizers import Tokenizer
from reorder_plugin.text.tools import learn_subwords

pytest.importorskip("ctranslate2")
TRAIN = """
    --optimizer=adam --lr=0.02 --dropout=0 --max-tokens=400 --num-workers=0 --disable-validation
    --no-epoch-checkpoints
"""
PIECES = "--sentencepiece-model=pieces.model"


@pytest.fixture(scope="module")
def folder(synthetic, saved, tmp_path_factory):
    """A raw corpus, and a pointer that knows the tokenisers of both sides."""
    folder = tmp_path_factory.mktemp("raw")
    for split in "train", "test":
        source, target = ((synthetic / f"{split}.{side}").read_text() for side in ("en", "ja"))
        (folder / f"{split}.en").write_text(re.sub(r" ([.,?])", r"\1", source))
        (folder / f"{split}.ja").write_text(target.replace(" ", ""))
    learn_subwords([folder / "train.en", folder / "train.ja"], 200, folder / "pieces.model")
    model = load_reorderer(saved / "pointer-v4")
    text = TextRecord(Side(Tokenizer("moses:en")), Side(Tokenizer("fugashi")))
    model.origin = Origin(text, True, model.origin.entries)
    model.save(folder / "pointer")
    return folder


@pytest.fixture(scope="module")
def data(fairseq, folder, tmp_path_factory):
    @cache
    def made(*flags):
        data = tmp_path_factory.mktemp("data")
        given = "-s=en", "-t=ja", "--trainpref=train", "--reorderer=pointer", f"--destdir={data}"
        fairseq("preprocess", *given, *flags, cwd=folder)
        return data

    return made


@pytest.fixture(scope="module")
def train(fairseq, tiny, tmp_path_factory):
    @cache
    def trained(data, flags="--arch=preordered_transformer --max-update=60"):
        out = tmp_path_factory.mktemp("checkpoints")
        sizes = [] if "lstm" in flags else tiny
        fairseq("train", data, *TRAIN.split(), *sizes, *flags.split(), f"--save-dir={out}")
        return out / "checkpoint_last.pt"

    return trained


def sentences(data, side):
    words = Dictionary.load(str(data / f"dict.{side}.txt"))
    stored = data_utils.load_indexed_dataset(str(data / f"train.en-ja.{side}"), words)
    return [words.string(stored[index]).split() for index in range(len(stored))]


def test_the_baseline_differs_in_word_order_alone(data, synthetic):
    reordered, original = data(), data("--reorder-mode=original")
    tokenised = [line.split() for line in (synthetic / "train.en").read_text().splitlines()]
    assert sentences(original, "en") == tokenised != sentences(reordered, "en")
    assert list(map(sorted, sentences(reordered, "en"))) == list(map(sorted, tokenised))
    assert sentences(original, "ja") == sentences(reordered, "ja")


def test_a_target_in_another_language_does_not_get_the_models_segmenter(data, write, tmp_path):
    write("other.en", "The cook sold the map.\n")
    write("other.ja", "요리사가 (그) 지도를 팔았다.\n")
    made = data(f"--trainpref={tmp_path}/other", "--reorder-mode=original")
    assert sentences(made, "ja") == [["요리사가", "(", "그", ")", "지도를", "팔았다", "."]]
    assert (
        json.loads((made / "preordering/en-ja/config.json").read_text())["target_tokenizer"]
        == "moses:ko"
    )


@pytest.mark.parametrize("flags", [(PIECES,), ("--reorder-mode=original",)])
def test_with_a_beam_of_1_it_agrees_with_interactive(cli, fairseq, folder, data, train, flags):
    made, checkpoint, text = data(*flags), train(data(*flags)), folder / "test.en"
    assert cli("export", checkpoint, "--data", made, "-o", "first").status == 0
    shutil.move("first", "served")
    joining = ["--post-process=sentencepiece"] * (PIECES in flags)
    search = "--beam=1", "--buffer-size=32", "--batch-size=32", f"--input={text}"
    typed = fairseq("interactive", made, f"--path={checkpoint}", *search, *joining).field("D")
    assert len(set(typed)) > 3
    assert cli("translate", "served", text, "--beam=1", "--no-detokenize").out.splitlines() == typed
    running = list(ExportedTransformer("served").translate(text.read_text().splitlines(), beam=1))
    assert running == [line.replace(" ", "") for line in typed]


@pytest.mark.parametrize(
    ("made", "flags", "reason"),
    [
        ("--reorder-mode=both", "--arch=transformer", "no second position encoding"),
        ("", "--arch=lstm --encoder-embed-dim=4 --decoder-embed-dim=4", "only Transformers"),
        ("", "--arch=preordered_ctc --task=translation_lev --criterion=nat_loss", "no parallel"),
        (
            "",
            "--arch=transformer --task=translation_multi_simple_epoch --lang-pairs=en-ja",
            "multilingual",
        ),
        ("", "--arch=transformer --no-token-positional-embeddings", "lacks an option"),
        ("", "--arch=transformer --cross-self-attention", "scores otherwise"),
    ],
)
def test_what_cannot_be_exported_is_refused(cli, data, train, tmp_path, made, flags, reason):
    made = data(*made.split())
    result = cli("export", train(made, f"{flags} --max-update=1"), "--data", made, "-o", "served")
    assert re.search(f"cannot export: .*{reason}", result.error)
    assert list(tmp_path.iterdir()) == []


def test_the_checkpoint_and_its_data_must_belong_together(folder, data, train, write, tmp_path):
    checkpoint, out = train(data(PIECES)), tmp_path / "served"
    for given, message in [
        ((checkpoint, data(PIECES, "--reorder-mode=original")), "pre-ordered in another way"),
        ((checkpoint, folder), "no pre-ordered data here"),
        ((tmp_path / "missing.pt", data()), "no such checkpoint"),
        ((write("text.pt", "words"), data()), "truncated"),
        ((folder / "pointer", data()), "no such checkpoint"),
    ]:
        with pytest.raises(ReorderError, match=message):
            export_transformer(*given, out)
    assert not out.exists()
