"""Tying a checkpoint to the word order that it was trained on.

With data in another order a model would only translate worse, and give no sign of it.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import torch
from fairseq.file_io import PathManager

from reorder_plugin.core.errors import DataError
from reorder_plugin.fairseq_ext.checkpoints import read_without_weights
from reorder_plugin.fairseq_ext.data_record import Direction
from reorder_plugin.fairseq_ext.positions import positions_prefix
from reorder_plugin.methods.preordering import identify
from reorder_plugin.systems.neural_source import SourceRecord

# The keys in a checkpoint's task state.
FINGERPRINTS, _TRAINING_ORDERS = "preordering", "training_orders"
# Without the plugin, fairseq would translate unordered input in silence. This key makes it refuse
# the checkpoint instead, and the error that it prints quotes the key.
_MARKER = "needs_the_user_dir_of_reorder_plugin_and_its_preordered_data"
_ANOTHER_WAY = "the checkpoint was trained on data that was pre-ordered in another way"
_SAME_DATA = "Use the data folder that it was trained on."
_OR_FINE_TUNE = "To fine-tune it, use --finetune-from-model and a new --save-dir."


@dataclass(frozen=True)
class Provenance:
    """How the data of a task was ordered."""

    shards: list[str]
    records: Mapping[Direction, SourceRecord]
    is_multilingual: bool
    assume_preordered: bool

    def state(self) -> dict[str, Any]:
        each = {str(key): record.settings.fingerprint() for key, record in self.records.items()}
        fingerprints = each if self.is_multilingual else next(iter(each.values()))
        return {FINGERPRINTS: fingerprints, _TRAINING_ORDERS: self._training_orders}

    def check(self, state: Mapping[str, Any], advice: str = "") -> None:
        trained = state.get(FINGERPRINTS)
        if trained is None:
            if self.assume_preordered:
                return
            remedy = (
                "If it was, without the plugin, add --assume-preordered. For that flag, the tasks"
                f" translation and translation_lev need the prefix preordered_. {advice}"
            )
            raise DataError("the checkpoint was not trained on pre-ordered data", remedy)
        for direction, record in self.records.items():
            known = _fingerprints_for(direction, trained)
            if known and record.settings.fingerprint() not in known:
                raise DataError(_ANOTHER_WAY, f"{_SAME_DATA} {advice}", self.shards[0])

    def check_resumed(self, state: Mapping[str, Any]) -> None:
        """One fingerprint can cover several orders: given files, or one rule set on other trees."""
        self.check(state, _OR_FINE_TUNE)
        if not self.assume_preordered:
            for lengths, orders in state.get(_TRAINING_ORDERS, {}).items():
                if self._training_orders.get(lengths, orders) != orders:
                    raise DataError(_ANOTHER_WAY, f"{_SAME_DATA} {_OR_FINE_TUNE}", self.shards[0])

    @cached_property
    def _training_orders(self) -> dict[str, str]:
        """A hash of each training set's orders, under a hash of its sentence lengths."""
        return {
            f"{direction} {identify(f'{prefix}.idx')}": identify(f"{prefix}.bin")
            for direction in self.records
            for prefix in (positions_prefix(data, "train", direction) for data in self.shards)
            if Path(f"{prefix}.idx").exists()
        }


def mark(model: torch.nn.Module) -> None:
    model.register_buffer(_MARKER, torch.zeros(1))
    model._register_load_state_dict_pre_hook(_add_marker)


def _fingerprints_for(direction: Direction, trained: str | Mapping[str, str]) -> list[str]:
    """A direction that a multilingual model never saw must be ordered like one that it did."""
    if isinstance(trained, str):
        return [trained]
    if str(direction) in trained:
        return [trained[str(direction)]]
    return [each for pair, each in trained.items() if pair.startswith(f"{direction.source}-")]


def check_before_translating(load: Callable[..., None], task: Any, state_dict: Any) -> None:
    if hasattr(task, "provenance"):
        task.provenance.check(state_dict)
    else:
        _check_plain(state_dict)
    load(task, state_dict)


def check_before_resuming(
    load: Callable[..., Any],
    trainer: Any,
    filename: str,
    reset_optimizer: bool = False,
    *arguments: Any,
    **keywords: Any,
) -> Any:
    """A fresh optimiser is fine-tuning, which may start from any order."""
    task, is_preordered = trainer.task, hasattr(trainer.task, "provenance")
    if not reset_optimizer and trainer.data_parallel_rank == 0 and PathManager.isfile(filename):
        state = read_without_weights(filename).get("task_state") or {}
        if is_preordered:
            task.provenance.check_resumed(state)
        else:
            _check_plain(state, _OR_FINE_TUNE)
    if not is_preordered:
        trainer.get_model()._register_load_state_dict_pre_hook(_remove_markers)
    return load(trainer, filename, reset_optimizer, *arguments, **keywords)


def _check_plain(state: Mapping[str, Any], advice: str = "") -> None:
    if FINGERPRINTS in state:
        cause = "the checkpoint was trained on pre-ordered data, and this data is not"
        raise DataError(cause, f"{_SAME_DATA} {advice}")


def _add_marker(weights: dict[str, torch.Tensor], prefix: str, *_: object) -> None:
    """Fine-tuning may start from a checkpoint that never met the plugin."""
    weights.setdefault(prefix + _MARKER, torch.zeros(1))


def _remove_markers(weights: dict[str, torch.Tensor], *_: object) -> None:
    for name in [name for name in weights if name.endswith(_MARKER)]:
        del weights[name]
