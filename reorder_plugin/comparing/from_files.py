"""A comparison from a bitext alone: it holds out dev and test sets, and writes its own config."""

import heapq
import json
import logging
import os
import re
import zlib
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

from reorder_plugin.comparing.cache import Cache
from reorder_plugin.comparing.comparison import Comparison
from reorder_plugin.comparing.experiment import CACHE_NAME, compare
from reorder_plugin.core.alignment import SentencePair
from reorder_plugin.core.errors import DataError
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.corpora.folder import SPLITS
from reorder_plugin.files.atomic import atomic_file, check_replaceable, write_lines
from reorder_plugin.files.lines import File
from reorder_plugin.files.model_folder import parse_config
from reorder_plugin.formats.bitext import Bitext, data_hashes
from reorder_plugin.formats.conllu import format_conllu
from reorder_plugin.methods.table import LEARNERS, is_named, load_reorderer, training_text_of
from reorder_plugin.text.profile import marks_of
from reorder_plugin.text.training import prepared

logger = logging.getLogger(__name__)

_HELD_OUT = {"test": (2000, 0.1), "dev": (1000, 0.05)}  # At most so many, and such a share.
_FEWEST_PAIRS = 40
# The ceiling and the other distortion limits would take six times as long.
_ONE_QUESTION = {"ceiling": False, "phrasal": {"other_distortion_limits": []}}


def compare_files(
    reorderers: Sequence[File],
    train: Bitext,
    output: File,
    *,
    dev: Bitext | None = None,
    test: Bitext | None = None,
    parser: str | None = None,
    align_after: str | None = None,
    jobs: int | None = None,
) -> Comparison:
    """As `compare`, for names, learners or paths. Missing splits are held out from `train`.

    A model that has seen the held-out sentences would look better than it is. So one with the same
    settings is trained without them, after `align_after` if that is given.
    """
    check_replaceable(output, lambda existing: (existing / CACHE_NAME).is_dir())
    names = [os.fspath(each) for each in reorderers] or ["pointer"]
    for name in names:
        if name not in LEARNERS:
            load_reorderer(name, "cpu")  # A wrong name should not wait for the tokenisers.
    like = next(filter(None, map(training_text_of, names)), None)
    original = data_hashes({"train": train})["train_source"]
    train, (dev, test), _ = prepared(train, dev, test, like=like)
    given = {"train": train, "dev": dev, "test": test}
    held_out = _held_out(train, [split for split in _HELD_OUT if given[split] is None])
    name = re.sub(r"\W", "_", Path(str(train.source)).name.partition(".")[0]) or "corpus"
    folder = Cache(Path(output).resolve() / CACHE_NAME).folder(
        "corpus", [name, data_hashes(given)], lambda draft: _write(given, held_out, draft / name)
    )
    entries: list[dict[str, Any]] = []
    for each in names:
        entry: dict[str, Any] = {"name": each}
        if "test" in held_out.values() and _has_seen(each, train, original):
            entry |= _trained_again(each, folder / f"settings-{len(entries)}.yaml", align_after)
        if align_after and entry.get("method", each) in LEARNERS:
            entry["align_after"] = align_after
        entries.append(entry)
    corpus = {"folder": str(folder / name), "languages": "src-tgt", "parser": parser or ""}
    config = {"corpus": corpus | {"tokenize": "none"}, "reorderers": entries}
    return compare(config | _ONE_QUESTION, output, jobs=jobs)


def verdicts(comparison: Comparison) -> Iterator[str]:
    """For each reorderer, a plain sentence on whether it helps."""
    for system in comparison.systems:
        if not system["baseline"] and (test := system.get("bootstrap")):
            low, high = test["gain_interval"]
            effect = "helps" if low > 0 else "does harm" if high < 0 else "has no clear effect"
            gain = f"{test['gain']:+.2f} BLEU (95% interval {low:+.2f} to {high:+.2f})"
            yield f"{system['reorderer']} {effect}: {gain}."


def _held_out(train: Bitext, splits: list[str]) -> dict[str, str]:
    """The split of each source that is held out. A hash chooses, so the file's order has no say."""
    if not splits:
        return {}
    count = sum(1 for _ in _usable(train))
    if count < _FEWEST_PAIRS:
        cause = f"{count} sentence pairs are too few to hold some out"
        raise DataError(cause, "Give some thousands.", train.source)
    sizes = [min(most, int(share * count)) for most, share in map(_HELD_OUT.__getitem__, splits)]
    ranked = ((zlib.crc32(key.encode()), key) for key in _usable(train))
    keys = dict.fromkeys(key for _, key in heapq.nsmallest(sum(sizes), ranked))
    shares = [split for split, size in zip(splits, sizes, strict=True) for _ in range(size)]
    chosen = {key: shares[n * len(shares) // len(keys)] for n, key in enumerate(keys)}
    for split in splits:
        logger.info("holding out %d pairs as the %s set", list(chosen.values()).count(split), split)
    return chosen


def _usable(train: Bitext) -> Iterator[str]:
    return (_key(pair.source) for pair in train if pair.source.tokens and pair.target.tokens)


def _key(source: Sentence) -> str:
    return str(source).lower()


def _pairs(
    given: dict[str, Bitext | None], held_out: dict[str, str]
) -> Iterator[tuple[str, SentencePair]]:
    """No copy of a held-out sentence stays in the training set."""
    waiting = dict(held_out)
    for split, bitext in given.items():
        for pair in replace(bitext, alignment=None) if bitext else ():
            if split != "train" or (key := _key(pair.source)) not in held_out:
                yield split, pair
            elif key in waiting and pair.target.tokens:
                yield waiting.pop(key), pair


def _write(given: dict[str, Bitext | None], held_out: dict[str, str], folder: Path) -> None:
    lacks_trees = False
    with ExitStack() as stack:
        streams = {
            split: [
                stack.enter_context(atomic_file(folder / f"{split}.{ending}"))
                for ending in ("src", "tgt", "src.conllu")
            ]
            for split in SPLITS
        }
        for split, pair in _pairs(given, held_out):
            source, target, trees = streams[split]
            print(pair.source, file=source)
            print(pair.target, file=target)
            lacks_trees |= bool(pair.source.tokens) and pair.source.tree is None
            if not lacks_trees:
                print(format_conllu(pair.source, list(range(len(pair.source)))), file=trees)
    for split in SPLITS if lacks_trees else ():
        (folder / f"{split}.src.conllu").unlink()


def _has_seen(name: str, train: Bitext, source_hash: str) -> bool:
    if name in LEARNERS or is_named(name) or not Path(name).is_dir():
        return False
    if source_hash in str(parse_config(name).get("data")):
        return True
    marks = set(record.source.profile.marks) if (record := training_text_of(name)) else set()
    found = marks.intersection(marks_of(str(pair.source) for pair in train)) if marks else marks
    return 8 * len(found) > len(marks)


def _trained_again(model: str, settings: Path, align_after: str | None) -> dict[str, Any]:
    config = parse_config(model)
    logger.info("%s has seen the test set, so it is trained again without it", model)
    write_lines(settings, [json.dumps(config.get("settings", {}))])
    entry: dict[str, Any] = {"method": config["kind"], "config": str(settings)}
    links = config.get("links", {})
    if links.get("after") and not align_after:
        logger.warning("%s was trained with --align-after: give that flag here too", model)
    return entry | ({"rounds": links["rounds"]} if links.get("rounds", 1) > 1 else {})
