"""What a pointer network looks like and how it is trained. `configs/pointer.yaml` explains each."""

import os
from dataclasses import dataclass, field
from typing import Any

from reorder_plugin.core.errors import DataError, UsageError
from reorder_plugin.core.settings import build_settings, check_range, suggestion
from reorder_plugin.files.yaml_file import Config, config_name, read_mapping

NO_FOLD = -1
BOTH, BTG, POINTER = METHODS = "both", "btg", "pointer"
NEIGHBOUR_WEIGHT = 6
"""In the value of an order. Chosen on dev."""
_LARGE = 2**31 - 1
_TUNING_RATE = 1e-3  # At the usual rate a network forgets what its new corpus does not show.


@dataclass(frozen=True)
class NetworkSettings:
    word_size: int = 128
    affix_size: int = 32
    encoder_size: int = 128
    encoder_layers: int = 2
    pair_size: int = 64
    decoder_size: int = 128
    max_distance: int = 12
    dropout: float = 0.2
    word_dropout: float = 0.05
    tag_size: int = 0

    def __post_init__(self) -> None:
        _check(self, shares=("dropout", "word_dropout"), may_be_zero=("tag_size",))


@dataclass(frozen=True)
class TrainingSettings:
    alignments: int = 4
    epochs: int = 8
    batch_size: int = 96
    learning_rate: float = 3e-3
    weight_decay: float = 0.01
    warmup_updates: int = 100
    min_word_count: int = 2
    max_vocabulary: int = 50_000
    max_length: int = 100
    seed: int = 1
    joined_share: float = 0.1
    folds: int = 1
    max_updates: int = 0
    patience: int = 3
    caution: float = 2.5
    word_vectors: str = ""

    def __post_init__(self) -> None:
        check_range(self, 1, 100, "folds")
        _check(
            self,
            ("weight_decay", "joined_share"),
            may_be_zero=("warmup_updates", "seed", "caution", "max_updates"),
        )

    @property
    def held_out_folds(self) -> list[int]:
        """What each network of a model leaves out."""
        return list(range(self.folds)) if self.folds > 1 else [NO_FOLD]


@dataclass(frozen=True)
class PretrainedSettings:
    name: str = ""
    layers: int = 0
    fine_tune: bool = False
    relative_rate: float = 0.01
    ensemble: int = 1

    def __post_init__(self) -> None:
        check_range(self, 1, 100, "ensemble")
        _check(self, may_be_zero=("layers",))
        if self.fine_tune and not self.name:
            raise ValueError("'fine_tune' needs the 'name' of an encoder")

    @property
    def is_frozen(self) -> bool:
        return bool(self.name) and not self.fine_tune


@dataclass(frozen=True)
class OrderSearchSettings:
    method: str = BOTH
    int8: bool = True

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise ValueError(f"unknown method '{self.method}'. {suggestion(self.method, METHODS)}")


@dataclass(frozen=True)
class PointerSettings:
    network: NetworkSettings = field(default_factory=NetworkSettings)
    training: TrainingSettings = field(default_factory=TrainingSettings)
    pretrained: PretrainedSettings = field(default_factory=PretrainedSettings)
    search: OrderSearchSettings = field(default_factory=OrderSearchSettings)

    @property
    def needs_trees(self) -> bool:
        return self.network.tag_size > 0

    @property
    def members(self) -> int:
        """The networks of one fold. Only a frozen encoder can be shared."""
        return self.pretrained.ensemble if self.pretrained.is_frozen else 1


DEFAULT = "fast"
PRESETS: dict[str, dict[str, dict[str, Any]]] = {
    DEFAULT: {},
    "accurate": {
        # On an encoder and little text, this learns more than the default network, and sooner.
        "network": {"encoder_layers": 1, "pair_size": 128, "word_dropout": 0.2},
        "training": {"learning_rate": 5e-3, "weight_decay": 0.1},
        "pretrained": {"name": "sentence-transformers/LaBSE", "layers": 8, "ensemble": 3},
    },
}
# Examples that come only once cannot be learnt by heart, so dropout just slows the learning.
_ONE_PASS: dict[str, dict[str, Any]] = {
    "network": {"dropout": 0},
    "training": {"max_updates": 5000},
}


def read_pointer_settings(
    config: Config | None, is_tuning: bool = False, encoder: str = "", is_one_pass: bool = False
) -> PointerSettings:
    """If it starts from a trained network, a config that names no learning rate gets a low one.

    That network's `encoder` stands in for a preset's, which may change with a release.
    `is_one_pass` says that a CPU's budget is too small to repeat the corpus. It changes only the
    default preset, as it stands.
    """
    if config is None or (isinstance(config, str) and config in PRESETS):
        config = {"preset": config or DEFAULT}
    if isinstance(config, str) and config.isalpha() and not os.path.exists(config):
        raise UsageError("there is no such preset or file", suggestion(config, PRESETS), config)
    values, file = read_mapping(config), config_name(config)
    name = values.pop("preset", DEFAULT)
    if name in (None, ""):
        raise DataError("'preset' is empty", f"Name {' or '.join(PRESETS)}, or remove it.", file)
    if not isinstance(name, str) or name not in PRESETS:
        raise DataError(f"unknown preset '{name}'", suggestion(name, PRESETS), file)
    if is_tuning and isinstance(training := values.get("training", {}), dict):
        values["training"] = {"learning_rate": _TUNING_RATE} | training
    is_quick = is_one_pass and name == DEFAULT and not (is_tuning or values)
    for section, preset in (_ONE_PASS if is_quick else PRESETS[name]).items():
        own = {"name": encoder} if encoder and section == "pretrained" else {}
        if isinstance(changes := values.get(section, {}), dict):
            values[section] = preset | own | changes
    return build_settings(PointerSettings, values, file)


def _check(
    settings: object, shares: tuple[str, ...] = (), may_be_zero: tuple[str, ...] = ()
) -> None:
    """Any other number must be positive."""
    for name, value in vars(settings).items():
        if name in shares:
            if not 0 <= value < 1:
                raise ValueError(f"'{name}' must be at least 0 and below 1")
        elif name in may_be_zero:
            check_range(settings, 0, _LARGE, name)
        elif type(value) in (int, float) and not 0 < value <= _LARGE:
            raise ValueError(f"'{name}' must be positive, and below 2^31")
