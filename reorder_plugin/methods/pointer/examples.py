"""Training examples on disk, so that a corpus of any size trains in little memory."""

from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reorder_plugin.aligning.oracle import oracle_order, target_spans
from reorder_plugin.core.alignment import SentencePair
from reorder_plugin.core.permutation import invert
from reorder_plugin.methods.pointer.pieces import PieceSplitter
from reorder_plugin.methods.pointer.vocabulary import Vocabulary

UNALIGNED = -1
Versions = Sequence[SentencePair]
"""One sentence pair, as each of several alignments has it."""
Example = dict[str, NDArray[Any]]
"""A row for each word: its `features`, its oracle position, and its first and last target in each
alignment. With a pretrained encoder also its `pieces`, and with a frozen one its `context`."""

_TYPES = dict.fromkeys(["features", "positions", "spans", "pieces"], "intc") | {"context": "half"}


def is_example(versions: Versions, max_length: int) -> bool:
    """Only a sentence with two aligned words says anything about order."""
    first = versions[0]
    return len(first.source) <= max_length and len({source for source, _ in first.links}) > 1


def example_of(
    versions: Versions, vocabulary: Vocabulary, splitter: PieceSplitter | None
) -> Example:
    source, alignments = versions[0].source, [target_spans(pair.links) for pair in versions]
    spans = [
        [end for each in alignments for end in each.get(word, (UNALIGNED, UNALIGNED))]
        for word in range(len(source))
    ]
    example = {
        "features": vocabulary.encode([source])[0],
        "positions": np.array(invert(oracle_order(len(source), versions[0].links))),
        "spans": np.array(spans),
    }
    return example | {"pieces": splitter.split(source.tokens)} if splitter else example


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

    def outside(self, fold: int) -> NDArray[np.int64]:
        """The indices of all examples but those of `fold`."""
        return np.flatnonzero(self.folds != fold)
