"""Each source token's place in the other order: in the three modes, on disk, and in batches.

The model's second position encoding reads these positions. They also lead from the order that the
model saw back to the order that the user gave.
"""

import os
from collections.abc import Iterable
from itertools import count
from typing import Any

import torch
from fairseq.data import ConcatDataset, Dictionary
from fairseq.data.indexed_dataset import MMapIndexedDataset, make_builder
from fairseq.sequence_scorer import SequenceScorer
from torch import Tensor

from reorder_plugin.core.errors import DataError
from reorder_plugin.core.permutation import Order, invert, permute

BATCH_KEY = "second_positions"
REMEDY = "Copy the whole data folder, or run fairseq-preprocess again."


def positions_prefix(data: str, split: str, direction: object) -> str:
    return os.path.join(data, f"{split}.{direction}.positions")


def with_end_mark(positions: Order) -> Tensor:
    """The end of the sentence is last in every order."""
    return torch.tensor([*positions, len(positions)])


def write_positions(prefix: str, sentences: Iterable[Order]) -> None:
    builder = make_builder(f"{prefix}.bin", impl="mmap")
    for positions in sentences:
        builder.add_item(with_end_mark(positions))
    builder.finalize(f"{prefix}.idx")


def load_positions(data: str, split: str, direction: object, combine: bool, upsample: int) -> Any:
    """Join `train`, `train1` and so on just as fairseq joins their sentences. None if missing."""
    parts = []
    for number in count() if combine else [0]:
        prefix = positions_prefix(data, f"{split}{number or ''}", direction)
        if not MMapIndexedDataset.exists(prefix):
            break
        parts.append(MMapIndexedDataset(prefix))
    if len(parts) > 1:
        return ConcatDataset(parts, [upsample, *[1] * (len(parts) - 1)])
    return parts[0] if parts else None


class PositionCollater:
    """Takes the place of a dataset's collater, and adds the positions to each batch."""

    def __init__(self, dataset: Any, positions: Any, dictionary: Dictionary) -> None:
        if len(positions) != len(dataset):
            raise DataError(f"{len(dataset)} sentences have {len(positions)} positions", REMEDY)
        self._collate, self._positions, self._pad = dataset.collater, positions, dictionary.pad()
        self.last_batch: dict[str, Any] = {}

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        batch = self._collate(*arguments, **keywords)
        if batch:
            batch[BATCH_KEY] = self._padded(batch["id"], batch["net_input"]["src_tokens"])
            self.last_batch = batch
        return batch

    def _padded(self, ids: Tensor, tokens: Tensor) -> Tensor:
        """Laid out as `tokens` is, however fairseq sorted, truncated and padded it."""
        padded = torch.zeros_like(tokens)
        for row, index in enumerate(ids.tolist()):
            positions, (first, last) = self._positions[index].long(), _span(tokens[row], self._pad)
            # Some tasks put <s> or a language tag in front, which is then first in every order.
            marks = max(0, last - first + 1 - len(positions))
            if marks > 1:
                raise DataError(f"sentence {index + 1} has too few positions", REMEDY)
            padded[row, first + marks : last] = positions[: last - first - marks] + marks
            padded[row, last] = positions[-1] + marks
        return padded


def restore_input_order(
    tokens: Tensor, origins: Tensor, hypotheses: Any, generator: Any, dictionary: Dictionary
) -> None:
    """Move the source tokens back, in place, and with them whatever in a hypothesis points at them.

    fairseq's commands print their `S-` lines from the very tensor that was translated.
    `tokens` and `origins` are `[batch, tokens]`.
    """
    source_axis = 1 if isinstance(generator, SequenceScorer) else 0
    for row, places, candidates in zip(tokens, origins, hypotheses, strict=True):
        first, last = _span(row, dictionary.pad())
        back = torch.arange(len(row), device=row.device)
        back[first : last + 1] = first + places[first : last + 1].argsort()
        for hypothesis in candidates:
            _move_alignment(hypothesis, row, back, dictionary)
            for key, axis in ("attention", source_axis), ("hypo_attn", 1):
                weights = hypothesis.get(key)
                if torch.is_tensor(weights) and weights.dim() == 2:
                    hypothesis[key] = weights.index_select(axis, back)
        row.copy_(row[back])


def links_of_refinement(tokens: Tensor, hypotheses: Any, dictionary: Dictionary) -> None:
    """Give the non-autoregressive decoder's links the form that `--print-alignment` needs."""
    marks = tokens.new_tensor([dictionary.pad(), dictionary.bos(), dictionary.eos()])
    for row, candidates in zip(tokens, hypotheses, strict=True):
        for hypothesis in candidates:
            if (weights := hypothesis.get("hypo_attn")) is not None:
                words = weights[~torch.isin(hypothesis["tokens"], marks)][
                    :, ~torch.isin(row, marks)
                ]
                sources = words.argmax(1).tolist() if words.numel() else []
                hypothesis["alignment"] = [(source, j) for j, source in enumerate(sources)]


def _move_alignment(hypothesis: Any, row: Tensor, back: Tensor, dictionary: Dictionary) -> None:
    """Hard links count the tokens but for padding and the end mark. Soft ones count that mark."""
    alignment = hypothesis.get("alignment")
    if not isinstance(alignment, list) or not alignment:
        return
    is_hard, counted = isinstance(alignment[0], tuple), row != dictionary.pad()
    if is_hard:
        counted &= row != dictionary.eos()
    order = (counted.cumsum(0) - 1)[back][counted[back]].tolist()
    if is_hard:
        origins = invert(order)
        hypothesis["alignment"] = [(origins[source], target) for source, target in alignment]
    else:
        hypothesis["alignment"] = [permute(weights, order) for weights in alignment]


def _span(row: Tensor, pad: int) -> tuple[int, int]:
    filled = (row != pad).nonzero()[:, 0]
    return int(filled[0]), int(filled[-1])
