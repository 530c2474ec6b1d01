"""Training examples on disk, so that a corpus of any size trains in little memory."""

import random
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from itertools import repeat
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reorder_plugin.aligning.encoder import PieceSplitter
from reorder_plugin.aligning.metrics import kendall_tau
from reorder_plugin.aligning.oracle import oracle_order
from reorder_plugin.core.alignment import SentencePair
from reorder_plugin.methods.pointer.btg import search_on_host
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


def examples_of(
    pairs: Sequence[Versions], vocabulary: Vocabulary, splitter: PieceSplitter | None, threads: int
) -> list[Example]:
    """Sentences of one length are ordered together, in NumPy and C++, which threads can share."""
    examples, by_length = [], defaultdict[int, list[Example]](list)
    for versions in pairs:
        source, ends = versions[0].source, list[int]()
        for pair in versions:  # Links are sorted, and a dict keeps the last of each source word.
            for targets in dict(reversed(pair.links)), dict(pair.links):
                ends += map(targets.get, range(len(source.tokens)), repeat(UNALIGNED))
        example: Example = {
            "features": vocabulary.encode([source]),
            "positions": np.argsort(oracle_order(len(source), versions[0].links)),
            "spans": np.array(ends, np.int16).reshape(-1, len(source)).T,
        }
        examples.append(
            example | {"pieces": splitter.split(source.tokens)} if splitter else example
        )
        by_length[len(source)].append(examples[-1])
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(_complete_orders, by_length.values()))
    return examples


def _complete_orders(examples: Sequence[Example]) -> None:
    """Give each the BTG order that agrees best with its alignments, or else with the oracle.

    It is found once, so no training step runs a chart search.
    """
    spans, oracle = (np.stack([each[name] for each in examples]) for name in ("spans", "positions"))
    ends = np.moveaxis(spans.reshape(*oracle.shape, -1, 2), (3, 2), (0, 1))
    first, last = np.ascontiguousarray(ends)  # Each is [alignments, sentences, words].

    def later(values: NDArray[Any]) -> NDArray[Any]:
        return np.asarray(np.sign(values[..., None, :] - values[..., None]))

    has_link = first != UNALIGNED
    votes = np.sign(later(first) + later(last)) * (has_link[..., None, :] & has_link[..., None])
    orders = search_on_host(votes.mean(axis=0) + _ORACLE_WEIGHT * later(oracle))
    for example, order in zip(examples, orders, strict=True):
        example["positions"] = order.argsort()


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
        spans = np.where(
            example["spans"] == UNALIGNED, UNALIGNED, example["spans"].astype(int) + targets
        )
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
