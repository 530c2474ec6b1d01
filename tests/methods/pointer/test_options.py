"""Training with a pretrained encoder, with trees, with folds, and from a teacher."""

import json
import random
import shutil
from pathlib import Path

import pytest
import safetensors.torch
import yaml

from reorder_plugin import Bitext, Sentence, Tree, load_reorderer, reorder, train_pointer
from reorder_plugin.aligning.metrics import kendall_tau
from reorder_plugin.formats.conllu import format_conllu

SENTENCE = "the doctor sold the map in the park ."


def content_words(model):
    (found,) = reorder(model, [SENTENCE])
    return [word for word in found.tokens if word in ("doctor", "sold", "map", "park")]


@pytest.fixture
def config(small_pointer_config, write):
    def changed(**sections):
        values = yaml.safe_load(small_pointer_config.read_text())
        values["training"]["alignments"] = 1
        merged = {name: values.get(name, {}) | each for name, each in sections.items()}
        return write("config.yaml", yaml.safe_dump(values | merged))

    return changed


def test_one_network_on_a_frozen_encoder(config, synthetic, smallest_encoder, tmp_path):
    settings = config(pretrained={"name": smallest_encoder, "layers": 1})
    bitext = Bitext(synthetic / "train.en", synthetic / "train.ja")
    model = train_pointer(bitext, tmp_path / "model", config=settings)
    assert content_words(model) == ["doctor", "park", "map", "sold"]
    weights = safetensors.torch.load_file(tmp_path / "model" / "model.safetensors")
    assert weights["encoder.context.weight"].shape[1] == 384


def test_an_ensemble_on_an_encoder_from_the_hub(config, synthetic, smallest_encoder, tmp_path):
    settings = config(pretrained={"name": smallest_encoder, "layers": 1, "ensemble": 2})
    bitext = Bitext(synthetic / "train.en", synthetic / "train.ja")
    model = train_pointer(bitext, tmp_path / "model", config=settings)
    assert content_words(model) == ["doctor", "park", "map", "sold"]
    assert len(next(reorder(model, ["\u00ad preordering " * 140])).order) == 280
    weights = safetensors.torch.load_file(tmp_path / "model" / "model.safetensors")
    first, second = (weights[f"members.{n}.precedence.sides.weight"] for n in (0, 1))
    assert not first.equal(second)


def test_an_encoder_from_a_folder_is_fine_tuned_gently_and_travels_with_the_model(
    config, synthetic, tmp_path
):
    from transformers import BertConfig, BertModel, BertTokenizerFast

    words = ["[PAD]", "[UNK]", "[CLS]", "[SEP]", "[MASK]", *sorted(set(SENTENCE.split()))]
    (folder := tmp_path / "encoder").mkdir()
    (folder / "vocab.txt").write_text("\n".join(words))
    BertTokenizerFast.from_pretrained(folder).save_pretrained(folder)
    sizes = {"hidden_size": 8, "num_attention_heads": 1, "intermediate_size": 8}
    before = BertModel(BertConfig(vocab_size=len(words), num_hidden_layers=1, **sizes))
    before.save_pretrained(folder)
    settings = config(
        pretrained={"name": str(folder), "fine_tune": True}, training={"weight_decay": 0.1}
    )
    bitext = Bitext(synthetic / "train.en", synthetic / "train.ja")
    train_pointer(bitext, tmp_path / "model", config=settings)
    shutil.rmtree(folder)
    assert content_words(tmp_path / "model") == ["doctor", "park", "map", "sold"]
    after = safetensors.torch.load_file(tmp_path / "model" / "model.fine-tuned-0.safetensors")
    name = "encoder.layer.0.output.dense.weight"
    assert 1e-4 < (after[name] - before.state_dict()[name]).abs().max() < 0.03
    # These start at 1, so weight decay towards zero would show.
    assert (after["embeddings.LayerNorm.weight"] - 1).abs().max() < 0.03


def test_tags_decide_where_words_cannot(cli, config, write):
    def tagged(tag):
        return Sentence(("x", "x"), Tree((-1, 0), ("root", "dep"), (tag, "N"), *[("_", "_")] * 3))

    tags = random.Random(1).choices("VD", k=300)
    write("trees", "\n".join(format_conllu(tagged(tag), [0, 1]) for tag in tags))
    write("text", "x x\n" * 300)
    write("links", "\n".join("0-1 1-0" if tag == "V" else "0-0 1-1" for tag in tags))
    flags = (
        "--tgt=text",
        "--align=links",
        "--config",
        config(network={"tag_size": 8}),
        "-o",
        "model",
    )
    assert "CoNLL-U" in cli("train", "pointer", "--src=text", *flags).error
    cli("train", "pointer", "--src=trees", *flags)
    assert [each.order for each in reorder("model", map(tagged, "VD"))] == [[1, 0], [0, 1]]
    assert "needs trees" in cli("apply", "model", "text").error


def test_with_folds_no_sentence_is_ordered_by_a_network_that_saw_it(cli, config, write):
    # The orders are random, so only memory can get them right.
    chance, lines = random.Random(1), [f"a{n} b{n}" for n in range(100)]
    swapped = [chance.random() < 0.5 for _ in lines]
    write("text", "\n".join(lines * 4))
    write("links", "\n".join(["0-1 1-0" if each else "0-0 1-1" for each in swapped] * 4))
    files = [f"--{dev}{x}" for dev in ("", "dev-") for x in ("src=text", "tgt=text", "align=links")]
    command, right = ["train", "pointer", *files, "--config", config(), "-o", "model"], []
    for folds in 1, 2:
        cli(*command, f"--folds={folds}")
        found = [each.order == [1, 0] for each in reorder("model", lines)]
        right.append(sum(a == b for a, b in zip(found, swapped, strict=True)))
    assert right[0] > 95 and right[1] < 70
    assert "'folds' must be from 1" in cli(*command, "--folds=0").error


def test_a_student_learns_its_teachers_orders(cli, config, pointer_model, synthetic):
    source = "--src", synthetic / "train.en"
    assert cli("distill", pointer_model, *source, "--config", config(), "-o", "student").status == 0
    lines = (synthetic / "test.en").read_text().splitlines()
    teacher, student = (reorder(load_reorderer(each), lines) for each in (pointer_model, "student"))
    # Where the teacher puts a word that has no link varies from one alignment to the next.
    taus = [
        kendall_tau([a.order.index(word) for word in b.order])
        for a, b in zip(teacher, student, strict=True)
    ]
    assert sum(taus) > 0.95 * len(taus)
    assert json.loads(Path("student/config.json").read_text())["kind"] == "pointer"
    assert "replace its teacher" in cli("distill", "student", *source, "-o", "student").error
    assert (
        "both sides" in cli("distill", "none", "--src=-", "-o", "x", stdin="a b ||| c\n" * 9).error
    )
    assert not list(Path().glob("*x*"))


def test_short_training_sentences_teach_long_inputs(pointer_model, synthetic):
    lines = (synthetic / "test.en").read_text().splitlines()[:12]
    owners = [number for number, line in enumerate(lines) for _ in line.split()]
    (found,) = reorder(pointer_model, [" ".join(lines)])
    assert sum(
        owners[word] == owner for word, owner in zip(found.order, owners, strict=True)
    ) > 0.95 * len(owners)
    assert found.order != sorted(found.order)


def test_a_monotone_pair_is_left_alone(config, synthetic, tmp_path):
    bitext = Bitext(synthetic / "train.en", synthetic / "train.en")
    model = train_pointer(bitext, tmp_path / "model", config=config(training={"epochs": 2}))
    lines = (synthetic / "test.en").read_text().splitlines()
    lines.append(" ".join(lines))
    assert [str(each) for each in reorder(model, lines)] == lines
