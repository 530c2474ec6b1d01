import json
import shutil

import pytest

MAKES_A_FOLDER = b"cos\nmkdir\n(S'ran'\ntR."  # A pickle.


@pytest.fixture
def model(saved, tmp_path):
    return shutil.copytree(saved / "pointer-v1", tmp_path / "model")


@pytest.mark.parametrize("name", ["config.json", "vocabulary.json", "model.safetensors"])
@pytest.mark.parametrize("damage", [lambda old: old[: len(old) // 2], lambda _: MAKES_A_FOLDER])
def test_a_damaged_model_is_named_and_runs_no_code(cli, model, tmp_path, name, damage):
    (model / name).write_bytes(damage((model / name).read_bytes()))
    message = cli("apply", model, stdin="a b\n").error
    assert name in message
    assert "damaged" in message
    assert "Copy the model again" in message
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format_version": 99}, "newer release; this one reads"),
        ({"kind": "os:mkdir"}, "not a reorderer that this release knows"),
    ],
)
def test_a_model_from_another_release_is_named(cli, model, change, message):
    config = json.loads((model / "config.json").read_text())
    (model / "config.json").write_text(json.dumps(config | change))
    assert message in cli("apply", model, stdin="a b\n").error
