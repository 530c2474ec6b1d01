"""The fairseq task `pointer_reordering`, which reads a folder that `pointer.preparation` filled."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import torch
from fairseq.data import FairseqDataset
from fairseq.dataclass import FairseqDataclass
from fairseq.tasks import FairseqTask, register_task
from numpy.typing import NDArray
from omegaconf import MISSING

from reorder_plugin.methods.pointer.batching import batches_by_length
from reorder_plugin.methods.pointer.examples import Example, Examples
from reorder_plugin.methods.pointer.folds import NO_FOLD
from reorder_plugin.methods.pointer.pieces import PieceSplitter
from reorder_plugin.methods.pointer.preparation import read_prepared_settings
from reorder_plugin.methods.pointer.pretrained import PretrainedEncoder
from reorder_plugin.methods.pointer.saved_model import FROZEN, read_vocabulary


class PointerDataset(FairseqDataset):
    def __init__(
        self, examples: Examples, held_out: int, seed: int, splitter: PieceSplitter | None
    ) -> None:
        self._examples, self._indices = examples, examples.outside(held_out)
        self._splitter, self._seed, self._epoch = splitter, seed, 1

    def __len__(self) -> int:
        return len(self._examples)

    def __getitem__(self, index: int) -> Example:
        return self._examples[index]

    def collater(self, samples: list[Example]) -> dict[str, Any]:
        if not samples:  # fairseq pads the last round of a distributed epoch with empty batches.
            return {}
        batch: dict[str, Any] = {
            name: _tensor(np.stack([sample[name] for sample in samples]))
            for name in samples[0].keys() - {"pieces"}
        }
        if self._splitter:
            windows = self._splitter.windows([sample["pieces"] for sample in samples])
            batch["windows"] = {name: _tensor(values) for name, values in windows.items()}
        return batch

    @property
    def can_reuse_epoch_itr_across_epochs(self) -> bool:
        return False  # Each epoch deals the sentences into new batches.

    def set_epoch(self, epoch: int) -> None:
        self._epoch = epoch

    def ordered_indices(self) -> NDArray[np.int64]:
        return np.random.default_rng([self._seed, self._epoch]).permutation(self._indices)

    def batch_by_size(
        self, indices: NDArray[np.int64], max_sentences: int, **_: object
    ) -> list[NDArray[np.int64]]:
        return batches_by_length(indices, self._examples.lengths, max_sentences)


def _tensor(values: NDArray[Any]) -> torch.Tensor:
    tensor = torch.from_numpy(values)
    return tensor if tensor.is_floating_point() else tensor.long()


@dataclass
class PointerTaskConfig(FairseqDataclass):
    data: str = field(default=MISSING, metadata={"help": "folder of prepared pointer examples"})
    held_out_fold: int = field(
        default=NO_FOLD, metadata={"help": "the fold not to train on, if any"}
    )


@register_task("pointer_reordering", dataclass=PointerTaskConfig)
class PointerTask(FairseqTask):
    source_dictionary = target_dictionary = None

    def __init__(self, cfg: PointerTaskConfig) -> None:
        super().__init__(cfg)
        self.settings = read_prepared_settings(Path(cfg.data))
        self.vocabulary = read_vocabulary(cfg.data)
        is_tuned = self.settings.pretrained.fine_tune
        self.pretrained = PretrainedEncoder.load(Path(cfg.data), FROZEN) if is_tuned else None

    def load_dataset(self, split: str, **_: object) -> None:
        examples = Examples(Path(self.cfg.data, split))
        held_out = self.cfg.held_out_fold if split == "train" else NO_FOLD
        splitter = self.pretrained.splitter if self.pretrained else None
        seed = self.settings.training.seed
        self.datasets[split] = PointerDataset(examples, held_out, seed, splitter)

    def filter_indices_by_size(self, indices: NDArray[np.int64], *_: object) -> NDArray[np.int64]:
        return indices  # Preparation has left out what is too long.
