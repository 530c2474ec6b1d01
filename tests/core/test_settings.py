from pathlib import Path

import numpy as np
import pytest

from reorder_plugin import ReorderError
from reorder_plugin.files.yaml_file import read_settings
from reorder_plugin.methods.pointer.settings import PointerSettings, read_pointer_settings


def test_the_commented_config_states_the_defaults():
    config = Path(__file__).parents[2] / "configs" / "pointer.yaml"
    assert read_settings(PointerSettings, config) == PointerSettings()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("training: {epoch: 3}", "Did you mean 'epochs'?"),
        ("training: {epochs: many}", "'epochs' must be a whole number"),
        ("training: {epochs: 0}", "'epochs' must be positive"),
        ("training: {learning_rate: .nan}", "'learning_rate' must be a number"),
        ("network: {dropout: 1.5}", "below 1"),
        ("training: [", "not valid YAML"),
        ("just words", "expected settings"),
        ("training: !!python/object/apply:os.getcwd []", "not valid YAML"),
    ],
)
def test_bad_settings_are_named(write, text, message):
    with pytest.raises(ReorderError) as error:
        read_settings(PointerSettings, write("config.yaml", text))
    assert message in str(error.value)
    assert "config.yaml" in str(error.value)


def test_a_dictionary_is_read_as_its_yaml_would_be(write):
    given = {"training": {"epochs": np.int64(3), "learning_rate": np.float32(0.5)}}
    file = write("config.yaml", "training: {epochs: 3, learning_rate: 0.5}")
    assert read_settings(PointerSettings, given) == read_settings(PointerSettings, file)
    with pytest.raises(ReorderError, match=r"^the config: unknown setting 'epoch'\. Did you mean"):
        read_settings(PointerSettings, {"training": {"epoch": 3}})


def test_a_dictionary_can_change_a_preset_and_is_left_as_it_was():
    given = {"preset": "accurate", "pretrained": {"layers": 2}}
    pretrained = read_pointer_settings(given).pretrained
    assert (pretrained.name, pretrained.layers) == (
        read_pointer_settings("accurate").pretrained.name,
        2,
    )
    assert given == {"preset": "accurate", "pretrained": {"layers": 2}}
