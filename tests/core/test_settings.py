from pathlib import Path

import pytest

from reorder_plugin import ReorderError
from reorder_plugin.files.yaml_file import read_settings
from reorder_plugin.methods.pointer.settings import PointerSettings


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
