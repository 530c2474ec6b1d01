import json
import pickle
import shutil

import pytest

from reorder_plugin import Model, ReorderError, Sentence, load_reorderer, reorder

SENTENCE = "the doctor sold the map in the park ."
MODELS = "pointer-v1", "pointer-v2", "pointer-pretrained-v2", "pointer-ensemble-v3", "pointer-v4"
MODELS += ("pointer-v5",)


def test_a_model_of_format_version_1(saved):
    (found,) = reorder(saved / "pointer-v1", [SENTENCE])
    assert found.order == [0, 1, 7, 6, 5, 4, 3, 2, 8]


@pytest.mark.parametrize("model", MODELS[1:4])
def test_the_models_of_later_format_versions(saved, model):
    (found,) = reorder(saved / model, ["the doctor sold the map ."])
    assert found.order == [0, 1, 4, 3, 2, 5]


def test_a_model_of_format_version_4(saved):
    (found,) = reorder(saved / "pointer-v4", ["the doctor sold the map ."])
    assert found.order == [0, 1, 5, 3, 4, 2]


def test_a_model_of_format_version_5_has_its_matrices_in_int8(saved):
    (found,) = reorder(saved / "pointer-v5", ["the doctor sold the map ."])
    assert str(found) == "the doctor the map sold ."
    (whole,), (compact,) = (
        load_reorderer(saved / f"pointer-{n}").weights for n in ("text-v4", "v5")
    )
    assert whole.keys() == compact.keys()
    for name, weights in whole.items():
        assert compact[name] == pytest.approx(weights, abs=float(abs(weights).max()) / 250)


def test_only_version_4_keeps_brackets_together_unasked(saved):
    lines = ["the doctor ( sold the ) map ."]
    for model, by_default in ("pointer-ensemble-v3", False), ("pointer-v4", True):
        found = {
            on: next(reorder(saved / model, lines, keep_together=on)) for on in (None, False, True)
        }
        assert found[None] == found[by_default] != found[not by_default]


@pytest.mark.parametrize("model", MODELS)
def test_a_model_crosses_processes(saved, model):
    loaded, sentences = load_reorderer(saved / model), [Sentence.from_text(SENTENCE), Sentence(())]
    assert pickle.loads(pickle.dumps(loaded)).orders(sentences) == loaded.orders(sentences)


@pytest.mark.parametrize("model", MODELS)
def test_an_order_does_not_depend_on_the_batch(saved, synthetic, model):
    loaded = load_reorderer(saved / model)
    lines = (synthetic / "test.en").read_text().splitlines()
    together = list(reorder(loaded, lines))
    assert together == [next(reorder(loaded, [line])) for line in lines]


@pytest.mark.parametrize("name", ["config.json", "vocabulary.json", "model.safetensors"])
@pytest.mark.parametrize("damage", ["cut", "removed"])
def test_a_damaged_model_is_one_line(cli, saved, tmp_path, name, damage):
    file = shutil.copytree(saved / "pointer-v1", tmp_path / "model") / name
    file.write_bytes(file.read_bytes()[:-40]) if damage == "cut" else file.unlink()
    assert name in cli("apply", "model", stdin=SENTENCE).error


@pytest.mark.parametrize(
    ("model", "name"),
    [
        ("pointer-v2", "model.fold-1.safetensors"),
        ("pointer-pretrained-v2", "model.pretrained.safetensors"),
        ("pointer-pretrained-v2", "pretrained.json"),
        ("pointer-pretrained-v2", "tokenizer.json"),
        ("pointer-ensemble-v3", "model.safetensors"),
    ],
)
@pytest.mark.parametrize("damage", ["cut", "removed", "exchanged"])
def test_a_damaged_fold_or_encoder_is_one_line(cli, saved, tmp_path, model, name, damage):
    file = shutil.copytree(saved / model, tmp_path / "model") / name
    other = (saved / "pointer-v1" / "model.safetensors").read_bytes()
    file.write_bytes(file.read_bytes()[:-40] if damage == "cut" else other)
    if damage == "removed":
        file.unlink()
    assert "missing or damaged" in cli("apply", "model", stdin=SENTENCE).error


def test_a_model_from_a_newer_release_is_refused(cli, saved, tmp_path):
    file = shutil.copytree(saved / "pointer-v1", tmp_path / "model") / "config.json"
    file.write_text(json.dumps(json.loads(file.read_text()) | {"format_version": 99}))
    assert "newer release" in cli("apply", "model", stdin=SENTENCE).error


def test_an_absent_device_is_named(cli, saved):
    assert "'cuda:99'" in cli("apply", saved / "pointer-v1", "--device=cuda:99", stdin="a").error


@pytest.mark.parametrize("model", MODELS)
def test_a_model_is_saved_again_without_its_first_folder(saved, tmp_path, model):
    loaded = load_reorderer(shutil.copytree(saved / model, tmp_path / "first"))
    lines = [SENTENCE, "the doctor ( sold the ) map ."]
    before = list(reorder(loaded, lines))
    shutil.rmtree(tmp_path / "first")
    loaded.save(tmp_path / "second")
    assert list(reorder(tmp_path / "second", lines)) == before


class Wrapper(Model):
    def __init__(self, model):
        super().__init__(model.origin)
        self.orders = model.orders


def test_a_record_of_the_text_serves_the_model_and_a_wrapper(saved, tmp_path):
    model, raw = load_reorderer(saved / "pointer-text-v4"), ["The doctor sold the map."]
    for each in model, Wrapper(model):
        assert str(next(reorder(each, raw))) == "The doctor the map sold ."
    with pytest.raises(ReorderError, match="cannot be saved"):
        Wrapper(model).save(tmp_path / "wrapper")
