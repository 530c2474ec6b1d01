from pathlib import Path

import pytest

from reorder_plugin import ReorderError
from reorder_plugin.methods.pointer.settings import PointerSettings, read_pointer_settings


def test_fast_is_the_default():
    assert read_pointer_settings("fast") == read_pointer_settings(None) == PointerSettings()


def test_a_file_changes_only_what_it_names_in_its_preset():
    accurate = read_pointer_settings("accurate")
    changed = read_pointer_settings(Path(__file__).parents[3] / "configs" / "pointer-gpu.yaml")
    assert (accurate.pretrained.fine_tune, changed.pretrained.fine_tune) == (False, True)
    assert (accurate.members, changed.members) == (3, 1)
    assert changed.pretrained.name == accurate.pretrained.name != ""


def test_a_misspelt_preset_is_named(write):
    for config in "acurate", write("config.yaml", "preset: acurate"):
        with pytest.raises(ReorderError, match="Did you mean 'accurate'"):
            read_pointer_settings(config)


def test_an_empty_preset_is_called_empty(write):
    with pytest.raises(ReorderError, match="'preset' is empty. Name fast or accurate"):
        read_pointer_settings(write("config.yaml", "preset:"))


def test_the_encoder_of_a_first_model_replaces_a_presets_but_not_one_that_is_named():
    assert read_pointer_settings("accurate", True, "older").pretrained.name == "older"
    assert read_pointer_settings("fast", True, "older").pretrained.name == ""
    name = read_pointer_settings("accurate").pretrained.name
    named = {"preset": "accurate", "pretrained": {"name": name}}
    assert read_pointer_settings(named, True, "older").pretrained.name == name
