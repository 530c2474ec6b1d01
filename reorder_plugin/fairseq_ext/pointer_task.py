"""The pointer network as fairseq's trainer sees it: a task, a model and a criterion.

The task reads the folder that `preparation` filled, and the model takes its sizes from there.
"""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import torch
from fairseq.criterions import FairseqCriterion, register_criterion
from fairseq.data import FairseqDataset
from fairseq.dataclass import FairseqDataclass
from fairseq.logging import metrics
from fairseq.models import BaseFairseqModel, register_model
from fairseq.tasks import FairseqTask, register_task
from numpy.typing import NDArray
from omegaconf import MISSING
from torch import Tensor
from torch.nn.utils.rnn import pad_sequence

from reorder_plugin.aligning.metrics import fuzzy_reordering_score, kendall_tau, ranks_in_order
from reorder_plugin.methods.pointer.batching import batches_by_length
from reorder_plugin.methods.pointer.examples import UNALIGNED, Example, Examples, stacked
from reorder_plugin.methods.pointer.loss import pointer_loss
from reorder_plugin.methods.pointer.network import EncoderOutput, Lengths, PointerNetwork
from reorder_plugin.methods.pointer.preparation import read_prepared_settings
from reorder_plugin.methods.pointer.pretrained import (
    PieceSplitter,
    PretrainedEncoder,
    start_fine_tuning,
)
from reorder_plugin.methods.pointer.saved_model import FROZEN, read_vocabulary
from reorder_plugin.methods.pointer.search import best_orders
from reorder_plugin.methods.pointer.settings import NO_FOLD

# Every batch's loss is divided by this. Lengths that are rare make tiny batches, and a mean over
# the words of each batch would give those as much say as a full one.
_SAMPLE_SIZE = 1000


class PointerDataset(FairseqDataset):
    def __init__(
        self,
        examples: Examples,
        held_out: int,
        seed: int,
        splitter: PieceSplitter | None,
        padded: bool,
    ) -> None:
        self._examples, self._indices = examples, examples.outside(held_out)
        self._splitter, self._seed, self._padded, self._epoch = splitter, seed, padded, 1

    def __len__(self) -> int:
        return len(self._examples)

    def __getitem__(self, index: int) -> Example:
        return self._examples[index]

    def collater(self, samples: list[Example]) -> dict[str, Any]:
        if not samples:  # fairseq pads the last round of a distributed epoch with empty batches.
            return {}
        batch: dict[str, Any] = {name: _tensor(rows) for name, rows in stacked(samples).items()}
        if self._padded:
            batch["lengths"] = [len(sample["positions"]) for sample in samples]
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
        return batches_by_length(indices, self._examples.lengths, max_sentences, self._padded)


def _tensor(values: NDArray[Any]) -> torch.Tensor:
    tensor = torch.from_numpy(values)
    return tensor if tensor.is_floating_point() else tensor.long()


@dataclass
class PointerTaskConfig(FairseqDataclass):
    data: str = field(default=MISSING, metadata={"help": "folder of prepared pointer examples"})
    held_out_fold: int = field(
        default=NO_FOLD, metadata={"help": "the fold not to train on, if any"}
    )
    pad_batches: bool = field(default=False, metadata={"help": "mix lengths, which suits a GPU"})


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
        seed, padded = self.settings.training.seed, self.cfg.pad_batches
        self.datasets[split] = PointerDataset(examples, held_out, seed, splitter, padded)

    def filter_indices_by_size(self, indices: NDArray[np.int64], *_: object) -> NDArray[np.int64]:
        return indices  # Preparation has left out what is too long.


@register_model("pointer_reorderer", dataclass=FairseqDataclass)
class PointerModel(BaseFairseqModel):
    """It holds a pretrained encoder only to fine-tune it. A frozen one's states are in the data."""

    def __init__(self, network: PointerNetwork, pretrained: PretrainedEncoder | None) -> None:
        super().__init__()
        self.network, self.pretrained = network, pretrained

    @classmethod
    def build_model(cls, cfg: FairseqDataclass, task: PointerTask) -> "PointerModel":
        if pretrained := task.pretrained:
            start_fine_tuning(pretrained, task.settings.pretrained.relative_rate)
            context_size = pretrained.state_size
        else:
            example = Examples(Path(task.cfg.data, "valid"))[0]
            context_size = example["context"].shape[1] if "context" in example else 0
        network = PointerNetwork(task.vocabulary.sizes, task.settings.network, context_size)
        return cls(network, pretrained)

    def forward(
        self,
        features: Tensor,
        spans: Tensor,
        positions: Tensor,
        context: Tensor | None = None,
        windows: dict[str, Tensor] | None = None,
        lengths: Lengths = None,
    ) -> tuple[Tensor, EncoderOutput]:
        """The loss is computed here, so that distributed wrappers see every use of a weight."""
        if self.pretrained and windows:
            sizes = lengths or [positions.shape[1]] * len(positions)
            states = self.pretrained(**windows, words=sum(sizes))
            context = pad_sequence(list(states.split(sizes)), batch_first=True)
        encoded = self.network(features, context, lengths)
        return pointer_loss(self.network.decoder, encoded, spans, positions), encoded


@register_criterion("pointer_reordering", dataclass=FairseqDataclass)
class PointerCriterion(FairseqCriterion):
    def forward(
        self, model: PointerModel, sample: dict[str, Any], reduce: bool = True
    ) -> tuple[Tensor, int, dict[str, Any]]:
        loss, encoded = model(**sample)
        sentences, length, _ = sample["features"].shape
        words = sum(sample["lengths"]) if "lengths" in sample else sentences * length
        log = {
            "loss": loss.detach(),
            "ntokens": words,
            "nsentences": sentences,
            "sample_size": _SAMPLE_SIZE,
        }
        if not model.training:
            orders = best_orders(model.network.decoder, encoded, self.task.settings.search.method)
            log |= _order_scores(orders, sample["spans"])
        return loss, _SAMPLE_SIZE, log

    @staticmethod
    def reduce_metrics(logging_outputs: list[dict[str, Any]]) -> None:
        totals: Counter[str] = Counter()
        for log in logging_outputs:
            totals.update(log)
        words, scored = totals["ntokens"], totals["scored"]
        metrics.log_scalar("loss", totals["loss"] / max(words, 1), words, round=3)
        if "scored" in totals:
            frs, tau = (100 * totals[name] / max(scored, 1) for name in ("frs", "tau"))
            for name, value in {"frs": frs, "tau": tau, "order_score": (frs + tau) / 2}.items():
                metrics.log_scalar(name, value, scored, round=3)

    @staticmethod
    def logging_outputs_can_be_summed() -> bool:
        return True


def _order_scores(orders: Tensor, spans: Tensor) -> dict[str, float]:
    """Sums over each sentence and each of its alignments."""
    orders, spans = orders.repeat_interleave(spans.shape[1], dim=0), spans.flatten(0, 1)
    totals = {"frs": 0.0, "tau": 0.0, "scored": 0}
    for order, sentence in zip(orders.tolist(), spans.tolist(), strict=True):
        aligned = {word: tuple(span) for word, span in enumerate(sentence) if span[0] != UNALIGNED}
        if (ranks := ranks_in_order(order, aligned)) is not None:
            totals["frs"] += fuzzy_reordering_score(ranks)
            totals["tau"] += kendall_tau(ranks)
            totals["scored"] += 1
    return totals
