"""A corpus with a larger test set, or with less training text."""

import random
from pathlib import Path

from reorder_plugin.core.errors import DataError
from reorder_plugin.corpora.folder import SPLITS, CorpusFolder
from reorder_plugin.files.atomic import write_lines
from reorder_plugin.files.lines import in_step, read_lines

Pair = tuple[str, str]


def resplit(corpus: CorpusFolder, folder: Path, held_out: int, training_pairs: int) -> None:
    """Write the text alone, the same each time. A size of 0 changes nothing.

    The `held_out` pairs become the test set, and no pair that shares a side with one is trained on.
    A smaller training set is a part of each larger one.
    """
    train, dev, test = (_read(corpus, split) for split in SPLITS)
    shuffled = random.Random(0).sample(range(len(train)), len(train))
    if held_out:
        test = [train[index] for index in sorted(shuffled[:held_out])]
        sources, targets = map(set, zip(*map(_plain, test), strict=True))
        keys = ((index, *_plain(train[index])) for index in shuffled)
        shuffled = [index for index, s, t in keys if s not in sources and t not in targets]
    if len(shuffled) < max(1, training_pairs):
        cause = f"only {len(shuffled):,} pairs are left for training"
        raise DataError(cause, "Lower 'held_out' or 'training_pairs'.", corpus.path)
    train = [train[index] for index in sorted(shuffled[: training_pairs or None])]
    for split, pairs in zip(SPLITS, (train, dev, test), strict=True):
        for side, language in enumerate((corpus.source, corpus.target)):
            write_lines(folder / f"{split}.{language}", (pair[side] for pair in pairs))


def _read(corpus: CorpusFolder, split: str) -> list[Pair]:
    source, target = (corpus.file(split, each) for each in (corpus.source, corpus.target))
    pairs = list(in_step((source, read_lines(source)), (target, read_lines(target))))
    if not pairs:
        raise DataError("the file is empty", "Add sentences.", source)
    return pairs


def _plain(pair: Pair) -> Pair:
    """A copy counts as one in any case and spacing."""
    source, target = ("".join(side.casefold().split()) for side in pair)
    return source, target
