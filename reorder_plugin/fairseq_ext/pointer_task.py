"""The pointer network as fairseq's trainer sees it, for several GPUs. train/pointer.sh runs it.

The task reads the folder that `preparation` filled, and all the work is that of `trainee`.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from fairseq.criterions import FairseqCriterion, register_criterion
from fairseq.data import FairseqDataset
from fairseq.dataclass import FairseqDataclass
from fairseq.logging import metrics
from fairseq.models import BaseFairseqModel, register_model
from fairseq.optim import FairseqOptimizer, register_optimizer
from fairseq.tasks import FairseqTask, register_task
from numpy.typing import NDArray
from omegaconf import II, MISSING
from torch import Tensor

from reorder_plugin.methods.pointer.examples import Example, Examples
from reorder_plugin.methods.pointer.runs import Course, Run
from reorder_plugin.methods.pointer.settings import NO_FOLD
from reorder_plugin.methods.pointer.trainee import (
    MAX_GRADIENT_NORM,
    SAMPLE_SIZE,
    Batch,
    Trainee,
    adam,
    dealt,
    words_in,
)


def recipe(run: Run, course: Course) -> dict[str, dict[str, Any]]:
    """The Hydra config that trains as our own loop does, but for the folders and the devices."""
    options, name = run.settings.training, "pointer_reordering"
    return {
        "common": {"seed": run.seed, "log_format": "simple", "log_interval": 100},
        "task": {"_name": name, "held_out_fold": run.held_out, "pad_batches": course.padded},
        "model": {"_name": "pointer_reorderer"},
        "criterion": {"_name": name},
        "dataset": {
            "batch_size": course.batch_size,
            "curriculum": 2**31,  # The batches come shuffled.
            "num_workers": 0,  # fairseq would never end them. The buffer's thread works ahead.
            "data_buffer_size": 10 * course.padded,
        },
        "optimization": {
            "max_update": course.updates,
            "lr": [options.learning_rate],
            "clip_norm": MAX_GRADIENT_NORM,
        },
        "optimizer": {"_name": "pointer_adam", "weight_decay": options.weight_decay},
        # Its length is that of max_update, whatever overrides that.
        "lr_scheduler": {"_name": "polynomial_decay", "warmup_updates": run.warmup(course.updates)},
        "checkpoint": {
            "best_checkpoint_metric": "order_score",
            "maximize_best_checkpoint_metric": True,
            "patience": options.patience,
            "no_epoch_checkpoints": True,
            "save_interval_updates": course.interval,
            "keep_interval_updates": 1,
        },
    }


@dataclass
class PointerTaskConfig(FairseqDataclass):
    data: str = field(default=MISSING, metadata={"help": "folder of prepared pointer examples"})
    held_out_fold: int = field(
        default=NO_FOLD, metadata={"help": "the fold not to train on, if any"}
    )
    pad_batches: bool = field(default=False, metadata={"help": "mix lengths, which suits a GPU"})
    seed: int = II("common.seed")


@register_model("pointer_reorderer", dataclass=FairseqDataclass)
class PointerModel(Trainee, BaseFairseqModel):
    @classmethod
    def build_model(cls, cfg: FairseqDataclass, task: "PointerTask") -> "PointerModel":
        return task.model


@register_task("pointer_reordering", dataclass=PointerTaskConfig)
class PointerTask(FairseqTask):
    source_dictionary = target_dictionary = None

    def __init__(self, cfg: PointerTaskConfig) -> None:
        super().__init__(cfg)
        self.model, self.seeded_epoch = PointerModel(Path(cfg.data), cfg.seed), False

    def load_dataset(self, split: str, **_: object) -> None:
        self.datasets[split] = PointerDataset(self, split)

    def filter_indices_by_size(self, indices: NDArray[np.int64], *_: object) -> NDArray[np.int64]:
        return indices  # Preparation has left out what is too long.

    def begin_epoch(self, epoch: int, model: PointerModel) -> None:
        self.seeded_epoch = False


def seed_once(set_seed: Callable[[Any], None], trainer: Any) -> None:
    """In each epoch. After a seed in each step, cuDNN would set up the LSTM's dropout each time."""
    if not isinstance(task := trainer.task, PointerTask):
        set_seed(trainer)
    elif not task.seeded_epoch:
        set_seed(trainer)
        task.seeded_epoch = True


class PointerDataset(FairseqDataset):
    can_reuse_epoch_itr_across_epochs = False  # Each epoch deals the sentences into new batches.

    def __init__(self, task: PointerTask, split: str) -> None:
        self._task, self._examples, self._epoch = task, Examples(Path(task.cfg.data, split)), 1
        self._held_out = task.cfg.held_out_fold if split == "train" else NO_FOLD

    def __len__(self) -> int:
        return len(self._examples)

    def __getitem__(self, index: int) -> Example:
        return self._examples[index]

    def collater(self, samples: list[Example]) -> Batch:
        """fairseq pads the last round of a distributed epoch with empty batches."""
        return self._task.model.batch_of(samples, self._task.cfg.pad_batches) if samples else {}

    def set_epoch(self, epoch: int) -> None:
        self._epoch = epoch

    def batch_by_size(self, _: object, max_sentences: int, **__: object) -> list[NDArray[np.int64]]:
        plan = max_sentences, self._task.cfg.pad_batches, self._task.cfg.seed, self._epoch
        return dealt(self._examples, self._held_out, *plan)


@dataclass
class PointerAdamConfig(FairseqDataclass):
    weight_decay: float = 0.0
    lr: list[float] = II("optimization.lr")


@register_optimizer("pointer_adam", dataclass=PointerAdamConfig)
class PointerAdam(FairseqOptimizer):
    def __init__(self, cfg: PointerAdamConfig, weights: list[Tensor]) -> None:
        super().__init__(cfg)
        self._optimizer = adam(weights, cfg.lr[0], cfg.weight_decay)

    @property
    def optimizer_config(self) -> dict[str, float]:
        return {"lr": self.cfg.lr[0], "weight_decay": self.cfg.weight_decay}


@register_criterion("pointer_reordering", dataclass=FairseqDataclass)
class PointerCriterion(FairseqCriterion):
    def forward(
        self, model: PointerModel, sample: Batch, reduce: bool = True
    ) -> tuple[Tensor, int, dict[str, Any]]:
        loss, encoded = model(**sample)
        log = {"loss": loss.detach(), "ntokens": words_in(sample), "sample_size": SAMPLE_SIZE}
        log["nsentences"] = len(sample["positions"])
        if not model.training:
            log |= self.task.model.order_totals(encoded, sample["spans"])
        return loss, SAMPLE_SIZE, log

    @staticmethod
    def reduce_metrics(logging_outputs: list[dict[str, Any]]) -> None:
        totals: Counter[str] = Counter()
        for log in logging_outputs:
            totals.update(log)
        words, scored = totals["ntokens"], totals["scored"]
        metrics.log_scalar("loss", totals["loss"] / max(words, 1), words, round=3)
        if "scored" in totals:
            frs, tau = (totals[name] / max(scored, 1) for name in ("frs", "tau"))
            for name, value in {"frs": frs, "tau": tau, "order_score": (frs + tau) / 2}.items():
                metrics.log_scalar(name, value, scored, round=3)

    @staticmethod
    def logging_outputs_can_be_summed() -> bool:
        return True
