"""Pre-ordering as a property of the data folder: any translation task that reads one gets it.

`fairseq-interactive` takes its task from the command line and not from the checkpoint. If
pre-ordering were a task to ask for, a forgotten flag would translate unordered text in silence.
"""

import inspect
import logging
from argparse import ArgumentParser
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path
from typing import Any, Optional

import torch
from fairseq import tasks, utils
from fairseq.dataclass import FairseqDataclass
from fairseq.dataclass.utils import gen_parser_from_dataclass
from fairseq.models import FairseqMultiModel
from fairseq.models.transformer import TransformerEncoderBase
from fairseq.tasks import FairseqTask, register_task
from fairseq.tasks.multilingual_translation import MultilingualTranslationTask
from fairseq.tasks.translation import TranslationConfig, TranslationTask
from fairseq.tasks.translation_lev import TranslationLevenshteinConfig, TranslationLevenshteinTask
from fairseq.tasks.translation_multi_simple_epoch import TranslationMultiSimpleEpochTask

from reorder_plugin.core.errors import DataError, UsageError
from reorder_plugin.fairseq_ext.data_record import (
    Direction,
    find_record,
    is_preordered,
    read_record,
)
from reorder_plugin.fairseq_ext.positions import (
    BATCH_KEY,
    REMEDY,
    PositionCollater,
    links_of_refinement,
    load_positions,
    restore_input_order,
    with_end_mark,
)
from reorder_plugin.fairseq_ext.preprocess import TASK_NAME
from reorder_plugin.fairseq_ext.provenance import Provenance, mark
from reorder_plugin.fairseq_ext.second_encoding import (
    ARCHITECTURE,
    add_second_encoding,
    second_positions,
)
from reorder_plugin.fairseq_ext.spellings import keep_spellings, spelling
from reorder_plugin.systems.neural_input import InputPreorderer
from reorder_plugin.systems.neural_source import POSITIONS, TEXT, SourceRecord

logger = logging.getLogger(__name__)

_MULTILINGUAL = MultilingualTranslationTask, TranslationMultiSimpleEpochTask
_SERVED = TranslationTask, *_MULTILINGUAL
# These make source text of their own, or lay it out in their own way.
_NOT_SERVED = {
    "online_backtranslation",
    "semisupervised_translation",
    "simul_text_to_text",
    "translation_from_pretrained_bart",
}
_TRANSLATED_TOKENS = "preordered_tokens"


@dataclass
class PreorderedTaskConfig(FairseqDataclass):
    parser: Optional[str] = field(  # noqa: UP045 - fairseq's omegaconf cannot read `str | None`.
        default=None, metadata={"help": "parser for raw input, if not that of the data folder"}
    )
    assume_preordered: bool = field(
        default=False,
        metadata={"help": "accept a checkpoint trained on this data without the plugin"},
    )


class PreorderedTask(FairseqTask):
    """What a translation task gains on a data folder that `fairseq-preprocess --reorderer` made."""

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        self._options = self.args if self.cfg is None else self.cfg  # The older tasks have args.
        self._shards = utils.split_paths(self._options.data)
        self._is_multilingual = isinstance(self, _MULTILINGUAL)
        directions = [Direction(self._options.source_lang, self._options.target_lang)]
        if self._is_multilingual:
            directions = [Direction(*pair.split("-")) for pair in self.lang_pairs]
        self.records = {direction: self._record_of(direction) for direction in directions}
        self._direction = directions[0]  # The only one, except in multilingual training.
        settings = self.records[self._direction].settings
        self._mode = settings.mode if settings.has_second_encoding else TEXT  # As for a baseline.
        self._raw_collater: PositionCollater | None = None
        self._in_trainers_step = False
        self._device: str | None = "cpu"
        self._preorderers: dict[str | None, InputPreorderer] = {}
        if self._is_multilingual:
            self._check_multilingual()
        if not (self._is_multilingual and self.training):
            keep_spellings(self.source_dictionary)

    def _record_of(self, direction: Direction) -> SourceRecord:
        holders = [
            data
            for data in self._shards
            if direction.splits_in(data) or find_record(data, direction)
        ]
        first, *others = (read_record(data, direction) for data in holders or self._shards)
        for shard, record in zip(holders[1:], others, strict=False):
            if record.settings.fingerprint() != first.settings.fingerprint():
                cause = f"this shard was not pre-ordered as {holders[0]} was"
                raise DataError(cause, "Preprocess all shards with the same flags.", shard)
        return first

    def _check_multilingual(self) -> None:
        if any(record.settings.has_second_encoding for record in self.records.values()):
            cause = "a multilingual task reads pre-ordered data only in mode text"
            raise UsageError(cause, "Preprocess without --reorder-mode.", self._options.data)
        for option in "extra_data", "enable_reservsed_directions_shared_datasets":  # Spelt so.
            if getattr(self._options, option, None):
                flag = "--" + option.replace("_", "-")
                raise UsageError(f"{flag} does not work with pre-ordered data", "Leave it out.")

    def load_dataset(
        self, split: str, epoch: int = 1, combine: bool = False, **keywords: Any
    ) -> None:
        self._check_not_reversed(split, combine)
        super().load_dataset(split, epoch=epoch, combine=combine, **keywords)
        # In mode text, the positions serve only to show a translation's source in its own order.
        if self._mode == TEXT and (combine or self._is_multilingual and self.training):
            return
        is_sharded = not self._is_multilingual and split == self._options.train_subset
        data = self._shards[(epoch - 1) % len(self._shards) if is_sharded else 0]
        positions = load_positions(
            data, split, self._direction, combine, self._options.upsample_primary
        )
        if positions is not None:
            dataset = self.datasets[split]
            dataset.collater = PositionCollater(dataset, positions, self.source_dictionary)
        elif self._mode != TEXT:
            raise DataError(f"the positions of {split} are missing", REMEDY, data)
        else:
            message = "%s has no positions for %s, so S- and A- lines show the new order. %s"
            logger.warning(message, data, split, REMEDY)

    def _check_not_reversed(self, split: str, combine: bool) -> None:
        """fairseq would take the files of the opposite direction, whose target is reordered."""
        for data in self._shards:
            for direction in self.records:
                opposite = Direction(direction.target, direction.source)
                for name in opposite.splits_in(data) - direction.splits_in(data):
                    if name == split or combine and name.rstrip("0123456789") == split:
                        cause = f"{name} exists only for {opposite}, with the other side reordered"
                        raise DataError(cause, f"Preprocess it for {direction} too.", data)

    def build_model(self, cfg: Any, from_checkpoint: bool = False) -> Any:
        build = super().build_model
        takes_it = "from_checkpoint" in inspect.signature(build).parameters
        model = build(cfg, from_checkpoint=from_checkpoint) if takes_it else build(cfg)
        if self._mode != TEXT:
            if not isinstance(getattr(model, "encoder", None), TransformerEncoderBase):
                cause = f"this architecture cannot read data in mode {self._mode}"
                remedy = f"Use --arch {ARCHITECTURE}, or another with a Transformer encoder."
                raise UsageError(cause, remedy, self._options.data)
            add_second_encoding(model.encoder)
        for part in model.models.values() if isinstance(model, FairseqMultiModel) else [model]:
            mark(part)
        return model

    def state_dict(self) -> dict[str, Any]:
        return {**super().state_dict(), **self.provenance.state()}

    @cached_property
    def provenance(self) -> Provenance:
        assumed = getattr(self._options, "assume_preordered", False)
        return Provenance(self._shards, self.records, self._is_multilingual, assumed)

    def train_step(self, sample: Any, model: Any, *arguments: Any, **keywords: Any) -> Any:
        with self._trainers_step(sample, model):
            return super().train_step(sample, model, *arguments, **keywords)

    def valid_step(self, sample: Any, model: Any, *arguments: Any, **keywords: Any) -> Any:
        with self._trainers_step(sample, model):
            return super().valid_step(sample, model, *arguments, **keywords)

    @contextmanager
    def _trainers_step(self, sample: Any, model: Any) -> Iterator[None]:
        self._in_trainers_step = True
        try:
            with self._given_positions(sample, [model]):
                yield
        finally:
            self._in_trainers_step = False

    def _given_positions(self, sample: Any, models: Iterable[Any]) -> Any:
        if self._mode == TEXT or BATCH_KEY not in sample:
            return nullcontext()
        return second_positions(models, sample["net_input"]["src_tokens"], sample[BATCH_KEY])

    def build_generator(self, models: Any, *arguments: Any, **keywords: Any) -> Any:
        """Every interface calls this before it reads input, and with the models on their device."""
        device = next(models[0].parameters()).device
        is_usual_gpu = device.type == "cuda" and device.index == torch.cuda.current_device()
        self._device = None if is_usual_gpu else str(device)  # None chooses as preprocessing did.
        return super().build_generator(models, *arguments, **keywords)

    def build_dataset_for_inference(
        self, src_tokens: Sequence[torch.Tensor], src_lengths: Any, constraints: Any = None
    ) -> Any:
        """All raw input passes here, once, whichever interface it came through."""
        if self._is_multilingual and self.training:
            raise UsageError("the direction is not known", "Give source_lang and target_lang.")
        dictionary = self.source_dictionary
        inputs = self._preorderer.preorder([spelling(dictionary, each) for each in src_tokens])
        indices = [
            dictionary.encode_line(" ".join(each.tokens), add_if_not_exist=False) for each in inputs
        ]
        lengths = list(map(len, indices))
        dataset = super().build_dataset_for_inference(indices, lengths, constraints=constraints)
        positions = [with_end_mark(each.positions) for each in inputs]
        dataset.collater = self._raw_collater = PositionCollater(dataset, positions, dictionary)
        return dataset

    def inference_step(
        self, generator: Any, models: Any, sample: dict[str, Any], *arguments: Any, **keywords: Any
    ) -> Any:
        tokens = sample["net_input"]["src_tokens"]
        if _TRANSLATED_TOKENS in sample:  # A second call, after the first moved the tokens back.
            tokens.copy_(sample[_TRANSLATED_TOKENS])
        collated = self._raw_collater.last_batch if self._raw_collater else {}
        lacks_positions = BATCH_KEY not in sample and collated
        if lacks_positions and torch.equal(collated["net_input"]["src_tokens"], tokens.cpu()):
            # fairseq-interactive drops them from the batch that it has just had collated.
            sample[BATCH_KEY] = collated[BATCH_KEY].to(tokens.device)
        with self._given_positions(sample, models):
            found = super().inference_step(generator, models, sample, *arguments, **keywords)
        if self._in_trainers_step:
            return found
        if BATCH_KEY in sample and self._mode != POSITIONS:
            sample[_TRANSLATED_TOKENS] = tokens.clone()
            restore_input_order(tokens, sample[BATCH_KEY], found, generator, self.source_dictionary)
        links_of_refinement(tokens, found, self.source_dictionary)
        return found

    @property
    def _preorderer(self) -> InputPreorderer:
        if (device := self._device) not in self._preorderers:
            record, parser = self.records[self._direction], getattr(self._options, "parser", None)
            self._preorderers[device] = InputPreorderer(record, parser, device)
        return self._preorderers[device]


@dataclass
class PreorderedTranslationConfig(PreorderedTaskConfig, TranslationConfig):
    pass


@register_task(TASK_NAME, dataclass=PreorderedTranslationConfig)
class PreorderedTranslationTask(PreorderedTask, TranslationTask):
    """The task `translation`, with the plugin's flags."""


@dataclass
class PreorderedLevenshteinConfig(PreorderedTaskConfig, TranslationLevenshteinConfig):
    pass


@register_task(f"{TASK_NAME}_lev", dataclass=PreorderedLevenshteinConfig)
class PreorderedLevenshteinTask(PreorderedTask, TranslationLevenshteinTask):
    """The task `translation_lev`, with the plugin's flags."""


def fit_to_data(new: Callable[..., Any], task: type, *arguments: Any, **keywords: Any) -> Any:
    """A translation task that is created for pre-ordered data is a `PreorderedTask` from birth."""
    cfg = arguments[0] if arguments else keywords.get("cfg", keywords.get("args"))
    lacks_it = issubclass(task, _SERVED) and not issubclass(task, PreorderedTask)
    return new(_preordered(task) if lacks_it and _reads_preordered_data(cfg) else task)


@cache
def _preordered(task: type) -> type:
    return type(task.__name__, (PreorderedTask, task), {})


def refuse_other_tasks(set_up: Callable[..., Any], cfg: Any, **keywords: Any) -> Any:
    name = getattr(cfg, "task", None)
    name = name if isinstance(name, str) else getattr(cfg, "_name", None)
    task = tasks.TASK_REGISTRY.get(name)
    if (
        task
        and (name in _NOT_SERVED or not issubclass(task, _SERVED))
        and _reads_preordered_data(cfg)
    ):
        remedy = "Use translation, translation_lev or a multilingual translation task."
        raise UsageError(f"--task {name} cannot use pre-ordered data", remedy, cfg.data)
    return set_up(cfg, **keywords)


def _reads_preordered_data(cfg: Any) -> bool:
    data = getattr(cfg, "data", None)
    return isinstance(data, str | Path) and any(map(is_preordered, utils.split_paths(str(data))))


def add_flags(add_usual_flags: Callable[..., None], parser: ArgumentParser) -> None:
    add_usual_flags(parser)
    gen_parser_from_dataclass(parser, PreorderedTaskConfig())
