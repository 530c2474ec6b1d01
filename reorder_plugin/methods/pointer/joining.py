"""Joining examples, which shows a network longer inputs, and that sentences keep their sequence."""

import random
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from reorder_plugin.methods.pointer.examples import UNALIGNED, Example
from reorder_plugin.methods.pointer.settings import TrainingSettings

_GROUP_SIZES = 2, 2, 3


def join_some(
    examples: Iterable[tuple[int, Example]], options: TrainingSettings
) -> Iterator[tuple[int, Example]]:
    """A joined example replaces its parts, so training costs no more. Folds stay apart."""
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
