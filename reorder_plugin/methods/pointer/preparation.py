"""From a bitext to the folder that training reads: settings, vocabulary and examples."""

import json
import logging
import shutil
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np

from reorder_plugin.aligning.aligner import STATES, Aligner, align_splits, links_file
from reorder_plugin.aligning.encoder import PretrainedEncoder, fetch_pretrained
from reorder_plugin.aligning.hmm_aligner import encoder_name
from reorder_plugin.aligning.reading import EncoderReading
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
    examples_of,
    is_example,
    join_some,
    write_examples,
)
from reorder_plugin.methods.pointer.reorderer import PointerReorderer, fold_of
from reorder_plugin.methods.pointer.saved_model import FROZEN, write_vocabulary
from reorder_plugin.methods.pointer.settings import (
    NO_FOLD,
    PointerSettings,
    TrainingSettings,
)
from reorder_plugin.methods.pointer.vocabulary import Vocabulary
from reorder_plugin.methods.pointer.word_vectors import with_words_of, write_vectors

logger = logging.getLogger(__name__)

_SETTINGS_NAME = "settings.json"
_CORRECT_NAME = "Correct 'pretrained' in --config."
_HELD_OUT_MAX, _HELD_OUT_ONE_IN = 1000, 20
_PAIRS_AT_ONCE, _WORDS_ENCODED_AT_ONCE = 2000, 25_000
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
    if options.word_vectors:
        logger.info("taking word vectors from %s", options.word_vectors)
        lender = fetch_pretrained(options.word_vectors, 1, "Correct 'word_vectors' in --config.")
        vocabulary = with_words_of(lender, vocabulary, options.max_vocabulary)
        write_vectors(lender, vocabulary, folder)
    if dev and settings.needs_trees:
        deque(_sources(dev, settings), maxlen=0)
    if settings.pretrained.name:
        logger.info("loading the encoder %s", settings.pretrained.name)
        name, layers = settings.pretrained.name, settings.pretrained.layers
        own = next(iter(start.encoders.values())) if start else None
        (own or fetch_pretrained(name, layers, _CORRECT_NAME)).save(folder, FROZEN)
        pretrained = PretrainedEncoder.load(folder, FROZEN)  # As rounded as it will be when used.
    aligner = replace(aligner, device=device, work=aligner.work or links.with_name(STATES))
    reading = None
    if pretrained and settings.pretrained.is_frozen:
        reading = EncoderReading(pretrained, device, aligner.work)
    aligner = _teacher(aligner, settings, reading)
    aligned = _aligned(splits, options.alignments, aligner, links)
    parts = [*map(_versions, aligned)] if dev else _hold_out(aligned[0], options.max_length)
    for name, pairs, bitext in zip(("train", "valid"), parts, (train, dev or train), strict=True):
        count = len(bitext) if dev or name == "train" else None
        examples = _examples(pairs, count, vocabulary, pretrained, options, aligner.threads)
        if reading:
            logger.info("reading the %s sentences with the encoder", name)
            examples = _with_context(examples, reading)
        if name == "train":  # Only now, or the encoder would read them again as one.
            examples = join_some(examples, options)
        write_examples(examples, folder / name)
        folds = options.held_out_folds if name == "train" else [NO_FOLD]
        if not all(len(Examples(folder / name).outside(fold)) for fold in folds):
            cause = (
                f"too few sentences have two aligned words and at most {options.max_length} tokens"
            )
            raise DataError(cause, "Give more tokenised sentence pairs.", bitext.source)
    shutil.rmtree(links.with_name(STATES), ignore_errors=True)
    write_vocabulary(folder, vocabulary)
    (folder / _SETTINGS_NAME).write_text(json.dumps(asdict(settings)), encoding="utf-8")


def read_prepared_settings(folder: Path) -> PointerSettings:
    file = folder / _SETTINGS_NAME
    return build_settings(PointerSettings, json.loads(file.read_bytes()), file)


def _teacher(
    aligner: Aligner, settings: PointerSettings, reading: EncoderReading | None
) -> Aligner:
    """A network's encoder informs its links too, unless the user says otherwise."""
    name = settings.pretrained.name
    if name and aligner.encoder is None:
        aligner = replace(aligner, encoder=name)
    is_same = aligner.is_informed and name in (aligner.encoder, encoder_name(aligner))
    return replace(aligner, shared=reading) if is_same else aligner


def _sources(bitext: Bitext, settings: PointerSettings) -> Iterator[Sentence]:
    for pair in bitext:
        if settings.needs_trees and pair.source.tokens and pair.source.tree is None:
            raise DataError("tag_size needs trees", "Give the source as CoNLL-U.", bitext.source)
        yield pair.source


def _examples(
    pairs: Iterator[Versions],
    count: int | None,
    vocabulary: Vocabulary,
    pretrained: PretrainedEncoder | None,
    options: TrainingSettings,
    threads: int,
) -> Iterator[tuple[int, Example]]:
    too_long, splitter = 0, pretrained.splitter if pretrained else None
    with progress_bar("preparing", count) as advance:
        for run in runs_of(pairs, _PAIRS_AT_ONCE, lambda _: 1):
            too_long += sum(len(versions[0].source) > options.max_length for versions in run)
            usable = [versions for versions in run if is_example(versions, options.max_length)]
            folds = (fold_of(versions[0].source, options.folds) for versions in usable)
            yield from zip(folds, examples_of(usable, vocabulary, splitter, threads), strict=True)
            advance(len(run))
    if too_long:
        message = "left out %d sentences of over %d tokens (max_length)"
        logger.warning(message, too_long, options.max_length)


def _with_context(
    examples: Iterator[tuple[int, Example]], reading: EncoderReading
) -> Iterator[tuple[int, Example]]:
    """A frozen encoder reads each sentence once, rather than in every epoch."""
    for run in runs_of(examples, _WORDS_ENCODED_AT_ONCE, lambda each: len(each[1]["pieces"])):
        states = reading.states([example.pop("pieces") for _, example in run])
        for (fold, example), context in zip(run, states, strict=True):
            yield fold, example | {"context": context}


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
