"""A pointer model's folder. Reading one needs no torch, which takes seconds to import."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import safetensors.numpy
from numpy.typing import NDArray

from reorder_plugin.core.errors import DataError
from reorder_plugin.core.settings import build_settings
from reorder_plugin.files.lines import File, read_lines
from reorder_plugin.files.model_folder import (
    CONFIG_NAME,
    RESTORE_MODEL,
)
from reorder_plugin.methods.pointer.settings import POINTER, OrderSearchSettings, PointerSettings
from reorder_plugin.methods.pointer.vocabulary import Vocabulary

FROZEN = "pretrained"
_VOCABULARY_NAME, _SCALES = "vocabulary.json", ".scales"

Weights = Mapping[str, NDArray[np.float32]]
Value = TypeVar("Value")


def weights_file(folder: File, settings: PointerSettings, fold: int) -> Path:
    name = "model" if settings.training.folds == 1 else f"model.fold-{fold}"
    return Path(folder, f"{name}.safetensors")


def pretrained_variant(settings: PointerSettings, fold: int) -> str:
    """Part of the name of the encoder's weights. Folds share a frozen one."""
    return f"fine-tuned-{fold}" if settings.pretrained.fine_tune else FROZEN


def joined_members(members: Sequence[Weights]) -> Weights:
    """Those of one network, or of each network of an ensemble."""
    prefixed = zip(_member_prefixes(len(members)), members, strict=True)
    return {prefix + name: x for prefix, weights in prefixed for name, x in weights.items()}


def write_weights(file: Path, weights: Weights) -> None:
    file.write_bytes(safetensors.numpy.save(dict(weights)))


def compacted(weights: Weights) -> dict[str, NDArray[Any]]:
    """A quarter of the size: each matrix in int8, with a scale for each row."""
    stored: dict[str, NDArray[Any]] = dict(weights)
    for name, matrix in weights.items():
        if matrix.ndim == 2:
            scales = np.abs(matrix).max(axis=1, keepdims=True) / 127
            stored[name] = np.rint(matrix / np.where(scales, scales, 1)).astype(np.int8)
            stored[name + _SCALES] = scales
    return stored


def _expanded(stored: Mapping[str, NDArray[Any]]) -> Weights:
    return {
        name: x * stored[name + _SCALES] if x.dtype == np.int8 else x
        for name, x in stored.items()
        if not name.endswith(_SCALES)
    }


def members_of(weights: Weights, count: int) -> list[Weights]:
    return [under(prefix, weights) for prefix in _member_prefixes(count)]


def under(prefix: str, weights: Mapping[str, Value]) -> dict[str, Value]:
    return {name.removeprefix(prefix): x for name, x in weights.items() if name.startswith(prefix)}


def _member_prefixes(count: int) -> list[str]:
    return [f"members.{index}." for index in range(count)] if count > 1 else [""]


def read_model(
    folder: File, stored: object, version: int
) -> tuple[PointerSettings, Vocabulary, list[Weights]]:
    """From the `stored` settings of its config. With the weights of each fold."""
    settings = build_settings(PointerSettings, stored, Path(folder, CONFIG_NAME))
    vocabulary, folds = read_vocabulary(folder), []
    for fold in range(settings.training.folds):
        with fitting_weights(file := weights_file(folder, settings, fold)):
            weights = _expanded(safetensors.numpy.load_file(file))
            folds.append(_from_version_1(weights) if version == 1 else weights)
        if not all(np.isfinite(each).all() for each in weights.values()):
            raise DataError("the weights are not all numbers", RESTORE_MODEL, file)
    if version == 1:
        settings = replace(settings, search=OrderSearchSettings(POINTER, int8=False))
    return settings, vocabulary, folds


@contextmanager
def fitting_weights(file: Path) -> Iterator[None]:
    """Whatever fails while weights are read, or put into a network, is the file's fault."""
    try:
        yield
    except (
        OSError,
        RuntimeError,
        KeyError,
        ValueError,
        TypeError,
        safetensors.SafetensorError,
    ) as error:
        cause = "the weights are missing or damaged, or belong to another model"
        raise DataError(cause, RESTORE_MODEL, file) from error


def _from_version_1(weights: Weights) -> Weights:
    """Add the layers that it lacks, set so that they change no score."""
    pair_size, state_size = (
        len(weights["precedence.output.weight"].T),
        len(weights["precedence.sides.weight"].T),
    )
    return {
        **weights,
        "precedence.words.weight": np.zeros((2, state_size), np.float32),
        "precedence.words.bias": np.array([-100, 100], np.float32),  # No barrier, and aligned.
        "precedence.neighbours.weight": np.zeros((2, pair_size), np.float32),
        "precedence.neighbours.bias": np.zeros(2, np.float32),
    }


def write_vocabulary(folder: Path, vocabulary: Vocabulary) -> None:
    text = json.dumps(vocabulary.entries, ensure_ascii=False, indent=0)
    (folder / _VOCABULARY_NAME).write_text(text + "\n", encoding="utf-8")


def read_vocabulary(folder: File) -> Vocabulary:
    file = Path(folder, _VOCABULARY_NAME)
    if not file.is_file():
        raise DataError("the vocabulary is missing", RESTORE_MODEL, file)
    try:
        return Vocabulary(json.loads("\n".join(read_lines(file))))
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        raise DataError("the vocabulary is damaged", RESTORE_MODEL, file) from error
