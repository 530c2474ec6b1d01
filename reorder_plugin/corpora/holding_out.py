"""Taking sentence pairs out of a training set, to tune or to test on."""

import random
from collections.abc import Iterable, Mapping
from itertools import islice
from pathlib import Path

from reorder_plugin.core.errors import DataError
from reorder_plugin.corpora.folder import SPLITS, CorpusFolder
from reorder_plugin.files.atomic import write_lines
from reorder_plugin.files.lines import in_step, read_lines

Pair = tuple[str, str]


def hold_out(pairs: Iterable[Pair], sizes: Mapping[str, int]) -> dict[str, list[int]]:
    """The indices of each split in `sizes`, and the rest as `train`: shuffled, the same each time.

    No split has a pair that repeats a side of an earlier split, in any case or spacing.
    """
    keys = [[_key(side) for side in pair] for pair in pairs]
    rest, chosen = random.Random(0).sample(range(len(keys)), len(keys)), {}
    for split, size in sizes.items():
        chosen[split] = list(islice((index for index in rest if all(keys[index])), size))
        sources, targets = ({keys[index][side] for index in chosen[split]} for side in (0, 1))
        rest = [i for i in rest if keys[i][0] not in sources and keys[i][1] not in targets]
    return chosen | {"train": rest}


def resplit(corpus: CorpusFolder, folder: Path, held_out: int, training_pairs: int) -> None:
    """Write the text alone, with `held_out` pairs as the test set. A size of 0 changes nothing.

    A smaller training set is a part of each larger one.
    """
    whole, dev, test = (_read(corpus, split) for split in SPLITS)
    chosen = hold_out(whole, {"test": held_out})
    if len(chosen["train"]) < max(1, training_pairs):
        cause = f"only {len(chosen['train']):,} pairs are left for training"
        raise DataError(cause, "Lower 'held_out' or 'training_pairs'.", corpus.path)
    train = [whole[index] for index in sorted(chosen["train"][: training_pairs or None])]
    test = [whole[index] for index in sorted(chosen["test"])] or test
    for split, pairs in zip(SPLITS, (train, dev, test), strict=True):
        for side, language in enumerate((corpus.source, corpus.target)):
            write_lines(folder / f"{split}.{language}", (pair[side] for pair in pairs))


def _read(corpus: CorpusFolder, split: str) -> list[Pair]:
    source, target = (corpus.file(split, each) for each in (corpus.source, corpus.target))
    pairs = list(in_step((source, read_lines(source)), (target, read_lines(target))))
    if not pairs:
        raise DataError("the file is empty", "Add sentences.", source)
    return pairs


def _key(side: str) -> int:
    """A hash, so that a large corpus need not be held. An empty side has 0."""
    return hash("".join(side.casefold().split()))
