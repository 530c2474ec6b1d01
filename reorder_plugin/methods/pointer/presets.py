"""What `--config` names: a preset, or a file of changes to one."""

import os
from typing import Any

from reorder_plugin.core.errors import DataError, UsageError
from reorder_plugin.core.settings import build_settings, suggestion
from reorder_plugin.formats.lines import File
from reorder_plugin.formats.yaml_file import read_mapping
from reorder_plugin.methods.pointer.settings import PointerSettings

DEFAULT = "fast"
PRESETS: dict[str, dict[str, dict[str, Any]]] = {
    DEFAULT: {},
    "accurate": {
        # With the encoder's states a network overfits sooner, so it is held back more.
        "network": {"dropout": 0.3, "word_dropout": 0.15},
        "training": {"alignments": 12, "weight_decay": 0.1},
        "pretrained": {"name": "FacebookAI/xlm-roberta-base", "layers": 8, "ensemble": 3},
    },
}


def read_pointer_settings(config: File | None) -> PointerSettings:
    if config is None or config in PRESETS:
        return build_settings(PointerSettings, PRESETS[str(config or DEFAULT)], "the preset")
    if isinstance(config, str) and config.isalpha() and not os.path.exists(config):
        raise UsageError("there is no such preset or file", suggestion(config, PRESETS), config)
    values = read_mapping(config)
    name = values.pop("preset", DEFAULT)
    if not isinstance(name, str) or name not in PRESETS:
        raise DataError(f"unknown preset '{name}'", suggestion(name, PRESETS), config)
    for section, preset in PRESETS[name].items():
        if isinstance(changes := values.get(section, {}), dict):
            values[section] = preset | changes
    return build_settings(PointerSettings, values, config)
