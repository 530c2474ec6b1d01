"""From a bitext to the folder that training reads: settings, vocabulary and examples."""

import json
import logging
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np

from reorder_plugin.aligning.aligner import Aligner, align_splits, links_file
from reorder_plugin.aligning.symmetrize import likeliest
from reorder_plugin.core.alignment import SentencePair
from reorder_plugin.core.errors import DataError
from reorder_plugin.core.progress import progress_bar
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.core.settings import build_settings
from reorder_plugin.files.atomic import atomic_folder
from reorder_plugin.formats.bitext import Bitext
from reorder_plugin.formats.pharaoh import read_alignments
from reorder_plugin.formats.pieces import runs_of
from reorder_plugin.methods.pointer.examples import (
    Example,
    Examples,
    Versions,
    example_of,
    is_example,
    join_some,
    write_examples,
)
from reorder_plugin.methods.pointer.inference import choose_device
from reorder_plugin.methods.pointer.pretrained import PretrainedEncoder, fetch_pretrained
from reorder_plugin.methods.pointer.reorderer import PointerReorderer, fold_of
from reorder_plugin.methods.pointer.saved_model import FROZEN, write_vocabulary
from reorder_plugin.methods.pointer.settings import NO_FOLD, PointerSettings, TrainingSettings
from reorder_plugin.methods.pointer.vocabulary import Vocabulary

logger = logging.getLogger(__name__)

_SETTINGS_NAME = "settings.json"
_HELD_OUT_MAX, _HELD_OUT_ONE_IN = 1000, 20
_WORDS_ENCODED_AT_ONCE = 100_000
_THRESHOLDS = 0.08, 0.5  # Of the loosest and the strictest reading of the aligner's posteriors.


def prepare(
    splits: Sequence[Bitext],
    settings: PointerSettings,
    aligner: Aligner,
    links: Path,
    folder: Path,
    device: str | None,
    start: PointerReorderer | None = None,
) -> None:
    """Fill `folder` from train and dev. Without dev, a slice of train is held out in its place.

    New links go to the folder `links`, or are read from there if an earlier attempt made them.
    """
    train, dev = splits[0], splits[1] if len(splits) > 1 else None
    options, pretrained = settings.training, None
    vocabulary = Vocabulary.from_sentences(
        _sources(train, settings),
        options.min_word_count,
        options.max_vocabulary,
        settings.needs_trees,
    )
    if start:
        vocabulary = start.vocabulary.extended(vocabulary)
    if dev and settings.needs_trees:
        deque(_sources(dev, settings), maxlen=0)
    if settings.pretrained.name:
        logger.info("loading the encoder %s", settings.pretrained.name)
        own = next(iter(start.encoders.values())) if start else None
        (own or fetch_pretrained(settings.pretrained)).save(folder, FROZEN)
        pretrained = PretrainedEncoder.load(folder, FROZEN)  # As rounded as it will be when used.
    aligned = _aligned(splits, options.alignments, aligner, links)
    parts = [*map(_versions, aligned)] if dev else _hold_out(aligned[0], options.max_length)
    for name, pairs, bitext in zip(("train", "valid"), parts, (train, dev or train), strict=True):
        examples = _examples(pairs, vocabulary, pretrained, options)
        if name == "train":
            examples = join_some(examples, options)
        if pretrained and settings.pretrained.is_frozen:
            logger.info("reading the %s sentences with the encoder", name)
            examples = _with_context(examples, pretrained.to(choose_device(device)))
        with progress_bar("preparing", None):
            write_examples(examples, folder / name)
        folds = options.held_out_folds if name == "train" else [NO_FOLD]
        if not all(len(Examples(folder / name).outside(fold)) for fold in folds):
            cause = (
                f"too few sentences have two aligned words and at most {options.max_length} tokens"
            )
            raise DataError(cause, "Give more tokenised sentence pairs.", bitext.source)
    write_vocabulary(folder, vocabulary)
    (folder / _SETTINGS_NAME).write_text(json.dumps(asdict(settings)), encoding="utf-8")


def read_prepared_settings(folder: Path) -> PointerSettings:
    file = folder / _SETTINGS_NAME
    return build_settings(PointerSettings, json.loads(file.read_bytes()), file)


def _sources(bitext: Bitext, settings: PointerSettings) -> Iterator[Sentence]:
    for pair in bitext:
        if settings.needs_trees and pair.source.tokens and pair.source.tree is None:
            raise DataError("tag_size needs trees", "Give the source as CoNLL-U.", bitext.source)
        yield pair.source


def _examples(
    pairs: Iterator[Versions],
    vocabulary: Vocabulary,
    pretrained: PretrainedEncoder | None,
    options: TrainingSettings,
) -> Iterator[tuple[int, Example]]:
    too_long, splitter = 0, pretrained.splitter if pretrained else None
    for versions in pairs:
        source = versions[0].source
        too_long += len(source) > options.max_length
        if is_example(versions, options.max_length):
            yield fold_of(source, options.folds), example_of(versions, vocabulary, splitter)
    if too_long:
        message = "left out %d sentences of over %d tokens (max_length)"
        logger.warning(message, too_long, options.max_length)


def _with_context(
    examples: Iterator[tuple[int, Example]], pretrained: PretrainedEncoder
) -> Iterator[tuple[int, Example]]:
    """A frozen encoder reads each sentence once, rather than in every epoch."""
    for run in runs_of(examples, _WORDS_ENCODED_AT_ONCE, lambda each: len(each[1]["pieces"])):
        states = pretrained.states([example.pop("pieces") for _, example in run])
        for (fold, example), context in zip(run, states, strict=True):
            yield fold, example | {"context": context.cpu().numpy()}


def _aligned(
    splits: Sequence[Bitext], count: int, aligner: Aligner, folder: Path
) -> list[list[Bitext]]:
    """Each split with its own links, or with `count` alignments from the loosest to the strictest.

    A link thus gets more votes, the surer the aligner is of it.
    """
    thresholds = np.geomspace(*_THRESHOLDS, count).tolist()
    merges = {str(number): likeliest(each) for number, each in enumerate(thresholds)}
    if not folder.exists():
        with atomic_folder(folder, may_replace=lambda _: False) as draft:
            align_splits(splits, draft, merges, aligner)
    return [
        [split]
        if split.alignment
        else [replace(split, alignment=links_file(folder, index, name)) for name in merges]
        for index, split in enumerate(splits)
    ]


def _versions(aligned: Sequence[Bitext]) -> Iterator[Versions]:
    """The text is read once, however many alignments it has."""
    first, *others = aligned
    files = (read_alignments(each.alignment) for each in others if each.alignment)
    for pair, *alignments in zip(first, *files, strict=True):
        yield [pair, *(SentencePair(pair.source, pair.target, links) for links in alignments)]


def _hold_out(train: Sequence[Bitext], max_length: int) -> list[Iterator[Versions]]:
    """Split off evenly spaced examples, because corpora are often sorted by source or length."""
    count = sum(is_example([pair], max_length) for pair in train[0])
    spacing = max(_HELD_OUT_ONE_IN, count // _HELD_OUT_MAX)

    def side(held_out: bool) -> Iterator[Versions]:
        seen = 0
        for versions in _versions(train):
            usable = is_example(versions, max_length)
            if (usable and seen % spacing == 0) == held_out:
                yield versions
            seen += usable

    return [side(held_out=False), side(held_out=True)]
