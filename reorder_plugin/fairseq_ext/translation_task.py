"""The fairseq task `preordered_translation`."""

import inspect
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Optional

import torch
from fairseq import utils
from fairseq.data import Dictionary
from fairseq.tasks import register_task
from fairseq.tasks.translation import TranslationConfig, TranslationTask

from reorder_plugin.core.errors import DataError, UsageError
from reorder_plugin.fairseq_ext.data_record import is_preordered, read_record
from reorder_plugin.fairseq_ext.modes import TEXT
from reorder_plugin.fairseq_ext.positions import (
    NET_INPUT_KEY,
    PositionedDataset,
    load_positions,
    with_end_mark,
)
from reorder_plugin.fairseq_ext.preprocess_hook import TASK_NAME, preorder_waiting_files
from reorder_plugin.fairseq_ext.raw_input import InputPreorderer, SpellingDictionary
from reorder_plugin.fairseq_ext.transformer import ARCHITECTURE, PreorderedTransformer

# Without the plugin, fairseq would translate unordered input in silence. This key makes it refuse
# the checkpoint instead, and the error that it prints quotes the key.
_MARKER = "needs_the_user_dir_of_reorder_plugin_and_its_preordered_data"


@dataclass
class PreorderedTranslationConfig(TranslationConfig):
    parser: Optional[str] = field(  # noqa: UP045 - fairseq's omegaconf cannot read `str | None`.
        default=None, metadata={"help": "parser for raw input, if not that of the data folder"}
    )
    assume_preordered: bool = field(
        default=False,
        metadata={"help": "accept a checkpoint trained on this data without the plugin"},
    )


@register_task(TASK_NAME, dataclass=PreorderedTranslationConfig)
class PreorderedTranslationTask(TranslationTask):
    """Translation from a data folder that `fairseq-preprocess --reorderer` made."""

    def __init__(self, cfg: TranslationConfig, src_dict: Dictionary, tgt_dict: Dictionary) -> None:
        src_dict.__class__ = SpellingDictionary  # Only here: preprocessing has no use for it.
        super().__init__(cfg, src_dict, tgt_dict)
        self._data, *shards = utils.split_paths(cfg.data)
        self.treatment = read_record(self._data)
        self.has_second_positions = self.treatment.mode != TEXT
        self._raw_dataset: PositionedDataset | None = None
        if cfg.source_lang != self.treatment.source_language:
            language = self.treatment.source_language
            cause = f"the pre-ordered side is {language}, not {cfg.source_lang}"
            raise DataError(cause, "Preprocess again for this direction.", self._data)
        for shard in shards:
            if read_record(shard).fingerprint() != self.treatment.fingerprint():
                cause = f"this shard was not pre-ordered as {self._data} was"
                raise DataError(cause, "Preprocess all shards with the same flags.", shard)

    @classmethod
    def build_dictionary(cls, filenames: Iterable[str], **keywords: Any) -> Dictionary:
        renamed = preorder_waiting_files()
        return super().build_dictionary([renamed.get(name, name) for name in filenames], **keywords)

    @classmethod
    def load_dictionary(cls, filename: str) -> Dictionary:
        dictionary = super().load_dictionary(filename)
        preorder_waiting_files()
        return dictionary

    def load_dataset(
        self, split: str, epoch: int = 1, combine: bool = False, **keywords: Any
    ) -> None:
        super().load_dataset(split, epoch, combine, **keywords)
        if self.has_second_positions:
            shards = utils.split_paths(self.cfg.data)
            data = shards[(epoch - 1) % len(shards) if split == self.cfg.train_subset else 0]
            positions = load_positions(data, split, self.cfg, combine)
            self.datasets[split] = PositionedDataset(self.datasets[split], positions)

    def build_model(self, cfg: Any, from_checkpoint: bool = False) -> Any:
        model = super().build_model(cfg, from_checkpoint)
        if self.has_second_positions and not isinstance(model, PreorderedTransformer):
            cause = f"this architecture cannot read data in mode {self.treatment.mode}"
            raise UsageError(cause, f"Use --arch {ARCHITECTURE}.", self._data)
        model.register_buffer(_MARKER, torch.zeros(1))
        model._register_load_state_dict_pre_hook(_allow_unmarked)
        for layer in model.modules():
            # fairseq 0.12.2 calls a private kernel of torch 1.12, which fails with torch 2.
            if hasattr(layer, "can_use_fastpath"):
                layer.can_use_fastpath = False
        return model

    def state_dict(self) -> dict[str, Any]:
        return {**super().state_dict(), "preordering": self.treatment.fingerprint()}

    def load_state_dict(self, state_dict: dict[str, Any]) -> None:
        trained_with = state_dict.get("preordering")
        if trained_with is None and not getattr(self.cfg, "assume_preordered", False):
            remedy = f"If it was, without the plugin, add --task {TASK_NAME} --assume-preordered."
            raise DataError("the checkpoint was not trained on pre-ordered data", remedy)
        if trained_with not in (None, self.treatment.fingerprint()):
            cause = "the checkpoint was trained on data that was pre-ordered in another way"
            raise DataError(cause, "Use the data folder that it was trained on.", self._data)
        super().load_state_dict(state_dict)

    def get_batch_iterator(self, *arguments: Any, **keywords: Any) -> Any:
        call = inspect.signature(super().get_batch_iterator).bind(*arguments, **keywords)
        # With another multiple, fairseq's compiled batcher drops the last sentences in silence.
        call.arguments["required_batch_size_multiple"] = 1
        # The buffer's thread can still be inside torch when Python exits, which aborts the process.
        call.arguments["data_buffer_size"] = 0
        return super().get_batch_iterator(*call.args, **call.kwargs)

    def build_dataset_for_inference(
        self, src_tokens: Sequence[torch.Tensor], src_lengths: Any, constraints: Any = None
    ) -> Any:
        """All raw input passes here, once, whichever interface it came through."""
        dictionary = self.source_dictionary
        shown = self._preorderer.preorder([dictionary.spelling(each) for each in src_tokens])
        indices = [
            dictionary.encode_line(" ".join(each.tokens), add_if_not_exist=False) for each in shown
        ]
        pairs = super().build_dataset_for_inference(indices, list(map(len, indices)), constraints)
        if not self.has_second_positions:
            return pairs
        self._raw_dataset = PositionedDataset(pairs, [with_end_mark(s.positions) for s in shown])
        return self._raw_dataset

    def inference_step(
        self, generator: Any, models: Any, sample: dict[str, Any], *arguments: Any, **keywords: Any
    ) -> Any:
        given = sample["net_input"]
        if self.has_second_positions and NET_INPUT_KEY not in given:
            # fairseq-interactive drops it from the batch that it has just had collated.
            collated = self._raw_dataset.last_input if self._raw_dataset else {}
            if not collated or not torch.equal(collated["src_tokens"], given["src_tokens"].cpu()):
                remedy = "Make batches with the task's build_dataset_for_inference."
                raise UsageError(f"the batch lacks {NET_INPUT_KEY}", remedy)
            given[NET_INPUT_KEY] = collated[NET_INPUT_KEY].to(given["src_tokens"].device)
        return super().inference_step(generator, models, sample, *arguments, **keywords)

    @cached_property
    def _preorderer(self) -> InputPreorderer:
        return InputPreorderer(self._data, self.treatment, getattr(self.cfg, "parser", None))


def take_over_preordered_data() -> None:
    """Serve pre-ordered data with our task even where `--task` is left at its default.

    `fairseq-interactive` does not read the task from the checkpoint, so it is easily forgotten.
    """
    set_up = TranslationTask.setup_task.__func__

    def setup_task(cls: type, /, cfg: TranslationConfig, **keywords: Any) -> Any:
        ours = cls is TranslationTask and any(map(is_preordered, utils.split_paths(cfg.data)))
        return set_up(PreorderedTranslationTask if ours else cls, cfg, **keywords)

    TranslationTask.setup_task = classmethod(setup_task)


def _allow_unmarked(weights: dict[str, torch.Tensor], prefix: str, *_: object) -> None:
    """Fine-tuning may start from a checkpoint that never met the plugin."""
    weights.setdefault(prefix + _MARKER, torch.zeros(1))
