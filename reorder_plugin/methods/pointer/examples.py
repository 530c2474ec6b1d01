"""Training examples on disk, so that a corpus of any size trains in little memory."""

import random
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reorder_plugin.aligning.metrics import kendall_tau
from reorder_plugin.aligning.oracle import oracle_order, target_spans
from reorder_plugin.core.alignment import SentencePair
from reorder_plugin.methods.pointer.btg import search_on_host
from reorder_plugin.methods.pointer.pretrained import PieceSplitter
from reorder_plugin.methods.pointer.settings import TrainingSettings
from reorder_plugin.methods.pointer.vocabulary import Vocabulary

UNALIGNED = -1
Versions = Sequence[SentencePair]
"""One sentence pair, as each of several alignments has it."""
Example = dict[str, NDArray[Any]]
"""A row for each word: its `features`, its new position, and its first and last target in each
alignment. With a pretrained encoder also its `pieces`, and with a frozen one its `context`."""

_TYPES = dict.fromkeys(["features", "positions", "spans", "pieces"], "intc") | {"context": "half"}
_ORACLE_WEIGHT = 1e-3
_SAMPLE = 2000
_GROUP_SIZES = 2, 2, 3


def is_example(versions: Versions, max_length: int) -> bool:
    """Only a sentence with two aligned words says anything about order."""
    first = versions[0]
    return len(first.source) <= max_length and len({source for source, _ in first.links}) > 1


def example_of(
    versions: Versions, vocabulary: Vocabulary, splitter: PieceSplitter | None
) -> Example:
    source, alignments = versions[0].source, [target_spans(pair.links) for pair in versions]
    words, unaligned = range(len(source)), (UNALIGNED, UNALIGNED)
    spans = np.array([[each.get(word, unaligned) for word in words] for each in alignments])
    example = {
        "features": vocabulary.encode([source]),
        "positions": complete_order(spans, oracle_order(len(source), versions[0].links)).argsort(),
        "spans": spans.swapaxes(0, 1).reshape(len(source), -1),
    }
    return example | {"pieces": splitter.split(source.tokens)} if splitter else example


def complete_order(spans: NDArray[np.int64], oracle: Sequence[int]) -> NDArray[np.int32]:
    """The BTG order that agrees best with the alignments and, where they are silent, the oracle.

    `spans` is `[alignments, words, 2]`. It is found once, so no training step runs a chart search.
    """
    has_link, positions = spans[..., 0] != UNALIGNED, np.argsort(oracle)
    sides = np.sign(spans[:, None] - spans[:, :, None])
    votes = np.sign(sides[..., 0] + sides[..., 1]) * (has_link[:, None] & has_link[:, :, None])
    hints = np.sign(positions - positions[:, None])
    return search_on_host((votes.mean(axis=0) + _ORACLE_WEIGHT * hints)[None])[0]


def join_some(
    examples: Iterable[tuple[int, Example]], options: TrainingSettings
) -> Iterator[tuple[int, Example]]:
    """Joined examples show a network longer inputs, and that sentences keep their sequence.

    One replaces its parts, so training costs no more. Folds stay apart.
    """
    chance, waiting = random.Random(options.seed), defaultdict[int, list[Example]](list)
    for fold, example in examples:
        group = waiting[fold]
        length = sum(len(each["features"]) for each in (*group, example))
        if chance.random() >= options.joined_share or length > options.max_length:
            yield fold, example
            if length > options.max_length and group:
                yield fold, joined(waiting.pop(fold))
            continue
        group.append(example)
        if len(group) >= chance.choice(_GROUP_SIZES):
            yield fold, joined(waiting.pop(fold))
    yield from ((fold, joined(group)) for fold, group in waiting.items() if group)


def joined(examples: Sequence[Example]) -> Example:
    shifted, words, targets = [], 0, 0
    for example in examples:
        spans = np.where(example["spans"] == UNALIGNED, UNALIGNED, example["spans"] + targets)
        shifted.append(example | {"spans": spans, "positions": example["positions"] + words})
        words, targets = words + len(spans), spans.max() + 1
    return {name: np.concatenate([each[name] for each in shifted]) for name in shifted[0]}


def write_examples(examples: Iterable[tuple[int, Example]], prefix: Path) -> None:
    """Each comes with its fold."""
    with ExitStack() as stack:
        index, files = stack.enter_context(open(f"{prefix}.index", "wb")), {}
        for fold, example in examples:
            index.write(np.array([len(example["features"]), fold], np.intc).tobytes())
            for name, rows in example.items():
                if name not in files:
                    files[name] = stack.enter_context(open(f"{prefix}.{name}", "wb"))
                files[name].write(rows.astype(_TYPES[name]).tobytes())


class Examples:
    """Random access to what `write_examples` stored."""

    def __init__(self, prefix: Path) -> None:
        self.lengths, self.folds = np.fromfile(f"{prefix}.index", np.intc).reshape(-1, 2).T
        self._ends = self.lengths.cumsum(dtype=np.int64)
        self._tables = {
            name: np.asarray(np.memmap(file, kind, "r")).reshape(self._ends[-1], -1)
            for name, kind in _TYPES.items()
            if (file := Path(f"{prefix}.{name}")).exists()
        }

    def __len__(self) -> int:
        return len(self.lengths)

    def __getitem__(self, index: int) -> Example:
        """But `positions` is `[words]` here, and `spans` is `[alignments, words, 2]`."""
        words = slice(self._ends[index] - self.lengths[index], self._ends[index])
        example = {name: table[words] for name, table in self._tables.items()}
        spans = example["spans"].reshape(self.lengths[index], -1, 2).swapaxes(0, 1)
        return example | {"positions": example["positions"][:, 0], "spans": spans}

    def unchanged_tau(self) -> float:
        """Kendall's tau of the original order against the target orders, on a sample."""
        sample = range(0, len(self), max(1, len(self) // _SAMPLE))
        return float(np.mean([kendall_tau(self[index]["positions"].tolist()) for index in sample]))

    def outside(self, fold: int) -> NDArray[np.int64]:
        """The indices of all examples but those of `fold`."""
        return np.flatnonzero(self.folds != fold)


def stacked(examples: Sequence[Example]) -> Example:
    """One batch, without the `pieces`. Padding has no link, and keeps its place at the end."""
    count, words = len(examples), max(len(each["positions"]) for each in examples)
    batch = {
        "positions": np.tile(np.arange(words), (count, 1)),
        "spans": np.full((count, len(examples[0]["spans"]), words, 2), UNALIGNED),
    }
    for name in examples[0].keys() & {"features", "context"}:
        batch[name] = np.zeros((count, words, examples[0][name].shape[1]), _TYPES[name])
    for row, example in enumerate(examples):
        length = len(example["positions"])
        batch["spans"][row, :, :length] = example["spans"]
        for name in batch.keys() - {"spans"}:
            batch[name][row, :length] = example[name]
    return batch
