"""A network in training: its batches, its loss, its optimiser and its scores on dev.

Our own loop and fairseq's trainer both work through these.
"""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import safetensors.numpy
import torch
from numpy.typing import NDArray
from torch import Tensor, nn
from torch.nn.utils.rnn import pad_sequence

from reorder_plugin.aligning.encoder import PretrainedEncoder
from reorder_plugin.aligning.metrics import fuzzy_reordering_score, kendall_tau, ranks_in_order
from reorder_plugin.methods.pointer.batching import batches_by_length
from reorder_plugin.methods.pointer.examples import UNALIGNED, Example, Examples, stacked
from reorder_plugin.methods.pointer.fine_tuning import start_fine_tuning
from reorder_plugin.methods.pointer.loss import pointer_loss
from reorder_plugin.methods.pointer.network import EncoderOutput, Lengths, PointerNetwork
from reorder_plugin.methods.pointer.preparation import read_prepared_settings
from reorder_plugin.methods.pointer.saved_model import FROZEN, members_of, read_vocabulary
from reorder_plugin.methods.pointer.search import best_orders
from reorder_plugin.methods.pointer.starting import START
from reorder_plugin.methods.pointer.word_vectors import VECTORS, ProjectedEmbedding

Batch = dict[str, Any]
"""The arguments of `Trainee.forward`."""

SAMPLE_SIZE = 1000
"""Every batch's loss is divided by this. Lengths that are rare make tiny batches, and a mean over
the words of each batch would give those as much say as a full one."""
MAX_GRADIENT_NORM = 5.0


class Trainee(nn.Module):
    """It holds a pretrained encoder only to fine-tune it. A frozen one's states are in the data."""

    def __init__(self, examples: Path, seed: int) -> None:
        super().__init__()
        self.settings, self.pretrained = read_prepared_settings(examples), None
        first = Examples(examples / "valid")[0]
        context_size = first["context"].shape[1] if "context" in first else 0
        if self.settings.pretrained.fine_tune:
            self.pretrained = PretrainedEncoder.load(examples, FROZEN)
            start_fine_tuning(self.pretrained, self.settings.pretrained.relative_rate)
            context_size = self.pretrained.state_size
        torch.manual_seed(seed)
        sizes = read_vocabulary(examples).sizes
        self.network = PointerNetwork(sizes, self.settings.network, context_size)
        if (examples / START).exists():
            members = members_of(
                safetensors.numpy.load_file(examples / START), self.settings.members
            )
            start = members[(seed - self.settings.training.seed) % len(members)]
            self.network.load_state_dict({name: torch.tensor(x) for name, x in start.items()})
        if (examples / VECTORS).exists():
            tables = self.network.encoder.embeddings
            trained = tables.get_parameter("0.weight") if (examples / START).exists() else None
            size = self.settings.network.word_size
            tables[0] = ProjectedEmbedding(np.load(examples / VECTORS), size, trained)

    def forward(
        self,
        features: Tensor,
        spans: Tensor,
        positions: Tensor,
        context: Tensor | None = None,
        lengths: Lengths = None,
        **windows: Tensor,
    ) -> tuple[Tensor, EncoderOutput]:
        """The loss is computed here, so that distributed wrappers see every use of a weight."""
        if self.pretrained:
            sizes = lengths or [positions.shape[1]] * len(positions)
            states = self.pretrained(**windows, words=sum(sizes))
            context = pad_sequence(list(states.split(sizes)), batch_first=True)
        encoded = self.network(features, context, lengths)
        return pointer_loss(self.network.decoder, encoded, spans, positions), encoded

    def batch_of(self, examples: Sequence[Example], padded: bool) -> Batch:
        examples = sorted(examples, key=lambda each: -len(each["positions"]))
        arrays = stacked(examples)
        if self.pretrained:
            arrays |= self.pretrained.splitter.windows([each["pieces"] for each in examples])
        tensors = {name: torch.from_numpy(rows) for name, rows in arrays.items()}
        batch: Batch = {
            name: x if x.is_floating_point() else x.long() for name, x in tensors.items()
        }
        return batch | (
            {"lengths": [len(each["positions"]) for each in examples]} if padded else {}
        )

    def order_totals(self, encoded: EncoderOutput, spans: Tensor) -> dict[str, float]:
        orders = best_orders(self.network.decoder, encoded, self.settings.search.method)
        return order_totals(orders.tolist(), spans.tolist())


def order_totals(orders: Iterable[Sequence[int]], spans: Iterable[Any]) -> dict[str, float]:
    """FRS and τ in percent, summed over each sentence and each of its alignments."""
    totals = {"frs": 0.0, "tau": 0.0, "scored": 0}
    for order, alignments in zip(orders, spans, strict=True):
        for words in alignments:
            aligned = {word: tuple(span) for word, span in enumerate(words) if span[0] != UNALIGNED}
            if (ranks := ranks_in_order(list(order), aligned)) is not None:
                totals["frs"] += 100 * fuzzy_reordering_score(ranks)
                totals["tau"] += 100 * kendall_tau(ranks)
                totals["scored"] += 1
    return totals


def words_in(batch: Batch) -> int:
    return sum(batch["lengths"]) if "lengths" in batch else batch["positions"].numel()


def dealt(
    examples: Examples, held_out: int, size: int, padded: bool, seed: int, epoch: int
) -> list[NDArray[np.int64]]:
    """The batches of one epoch, in their sequence. Each epoch has new ones, and as many."""
    chance = np.random.default_rng([seed, epoch])
    indices = chance.permutation(examples.outside(held_out))
    batches = batches_by_length(indices, examples.lengths, size, padded)
    return [batches[number] for number in chance.permutation(len(batches))]


def adam(weights: Iterable[Tensor], rate: float, weight_decay: float) -> torch.optim.AdamW:
    trained = [each for each in weights if each.requires_grad]
    return torch.optim.AdamW(trained, rate, (0.9, 0.98), weight_decay=weight_decay, fused=True)
