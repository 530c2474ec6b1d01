"""A comparison from a bitext alone: it holds out dev and test sets, and writes its own config."""

import logging
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

from reorder_plugin.applying.model import Model, record_of
from reorder_plugin.comparing.cache import Cache
from reorder_plugin.comparing.comparison import Comparison
from reorder_plugin.comparing.config import PHRASAL
from reorder_plugin.comparing.experiment import run_comparison
from reorder_plugin.comparing.raw_corpus import raw_targets, tokenizer_names
from reorder_plugin.comparing.table import check_translators
from reorder_plugin.core.alignment import SentencePair
from reorder_plugin.core.arguments import checks_types
from reorder_plugin.core.errors import DataError
from reorder_plugin.core.reorderer import Reorderer
from reorder_plugin.corpora.folder import RAW, SPLITS
from reorder_plugin.corpora.holding_out import hold_out
from reorder_plugin.files.atomic import atomic_file, write_lines
from reorder_plugin.files.lines import File
from reorder_plugin.formats.bitext import Bitext, data_hashes
from reorder_plugin.formats.conllu import format_conllu
from reorder_plugin.methods.table import LEARNERS, as_reorderer
from reorder_plugin.text.profile import marks_of
from reorder_plugin.text.training import prepared

logger = logging.getLogger(__name__)

_HELD_OUT = {"test": (2000, 0.1), "dev": (1000, 0.05)}  # At most so many, and such a share.
_FEWEST_PAIRS = 40
# One question: does it help, also against a decoder that may reorder much by itself?
_ONE_QUESTION = {
    "ceiling": False,
    "phrasal": {"other_distortion_limits": [16]},
    "transformer": {"layers": 2, "pieces": 6000},
}


@checks_types
def compare_files(
    reorderers: Sequence[Reorderer | File],
    train: Bitext,
    output: File,
    *,
    dev: Bitext | None = None,
    test: Bitext | None = None,
    parser: str | None = None,
    align_after: File | None = None,
    jobs: int | None = None,
    translators: Sequence[str] = (PHRASAL,),
    align_encoder: File | None = None,
) -> Comparison:
    """Compare reorderers with the original order, on a bitext and with no config.

    Args:
        reorderers: Names, learners, paths or objects. With none, `pointer` is trained. A model
            that has seen the test set would look better than it is, so a copy is trained without.
        train: Raw or tokenised text.
        output: The folder for the report.
        dev: By default, it is held out from `train`.
        test: By default, it is held out too.
        parser: For reorderers that need trees.
        align_after: For the learners, as in `reorder train`.
        jobs: The threads of the decoder. By default, all cores.
        translators: As the key of a config.
        align_encoder: It informs all the links that are made, the baseline's too.

    >>> text = Bitext("corpus.en", "corpus.ja")
    >>> found = compare_files(["model"], text, "report", test=text[:20], translators=["none"])
    >>> [system["reorderer"] for system in found.systems]
    ['none', 'model']
    """
    check_translators(translators, "the translators")
    with Cache.of(output) as cache:
        entries = _entries(reorderers or ["pointer"])
        # A wrong name should not wait for the tokenisers.
        loaded = [_loaded(entry.get("method", entry["name"])) for entry in entries]
        original = data_hashes({"train": train})["train_source"]
        name = re.sub(r"\W", "_", Path(str(train.source)).name.partition(".")[0]) or "corpus"
        like, as_given = next(filter(None, map(record_of, loaded)), None), test or train
        train, (dev, test), record = prepared(train, dev, test, like=like)
        given = {"train": train, "dev": dev, "test": test}

        def write(draft: Path) -> None:
            raw = raw_targets(as_given, test or train, record)
            _write(given, raw, draft / name)

        folder, retrained = cache.folder("corpus", [name, given, as_given], write), []
        for entry, model in zip(entries, loaded, strict=True):
            if test is None and isinstance(model, Model) and _has_seen(model, train, original):
                entry |= _trained_again(entry["name"], model, align_after)
                retrained += [entry["name"]] * bool(model.kind)
            if align_after and _is_learner(entry.get("method", entry["name"])):
                entry["align_after"] = align_after
            if align_encoder:  # The flag overrules what a retrained model had.
                entry.pop("align_encoder", None)
        corpus = {"folder": str(folder / name), "languages": "src-tgt", "parser": parser or ""}
        config = _ONE_QUESTION | {
            "corpus": corpus | {"tokenize": "none", "format": "text"},
            "reorderers": entries,
            "translators": list(translators),
            "align_encoder": str(align_encoder or ""),
        }
        tokenizers = tokenizer_names(record)
        return run_comparison(config, cache, jobs, tokenizers=tokenizers, retrained=retrained)


def _entries(reorderers: Sequence[Reorderer | File]) -> list[dict[str, Any]]:
    """An object is named after its class, with a number if that is taken."""
    entries: dict[str, dict[str, Any]] = {}
    for number, each in enumerate(reorderers, 1):
        if isinstance(each, str | os.PathLike):
            entries[os.fspath(each)] = {}
        else:
            name = type(each).__name__
            entries[f"{name} {number}" if name in entries else name] = {"method": each}
    return [{"name": name, **entry} for name, entry in entries.items()]


def _is_learner(method: object) -> bool:
    return isinstance(method, str) and method in LEARNERS


def _loaded(method: Reorderer | str) -> Reorderer | None:
    return None if _is_learner(method) else as_reorderer(method, "cpu")


def _pairs(given: dict[str, Bitext | None]) -> Iterator[tuple[str, int, SentencePair]]:
    """Each with its split and its old index. Missing splits come out of the training set."""
    splits = {name: replace(each, alignment=None) for name, each in given.items() if each}
    sizes, train = {}, splits["train"]
    if missing := [split for split in _HELD_OUT if split not in splits]:
        count = sum(bool(pair.source.tokens and pair.target.tokens) for pair in train)
        sizes = {s: min(_HELD_OUT[s][0], int(_HELD_OUT[s][1] * count)) for s in missing}
    chosen = hold_out(((str(pair.source), str(pair.target)) for pair in train), sizes)
    if missing and (count < _FEWEST_PAIRS or not all(chosen.values())):
        cause = f"{count} sentence pairs are too few, or too much alike, to hold some out"
        raise DataError(cause, "Give some thousands.", train.source)
    for split in missing:
        logger.info("holding out %d pairs as the %s set", len(chosen[split]), split)
    moved = {index: split for split, indices in chosen.items() for index in indices}
    for split, bitext in splits.items():
        for index, pair in enumerate(bitext):
            if place := moved.get(index) if split == "train" else split:
                yield place, index, pair


def _write(given: dict[str, Bitext | None], raw: list[str], folder: Path) -> None:
    """`raw` has the untouched targets of the bitext that the test set comes from, if any."""
    lacks_trees, tested = False, []
    with ExitStack() as stack:
        streams = {
            split: [
                stack.enter_context(atomic_file(folder / f"{split}.{ending}"))
                for ending in ("src", "tgt", "src.conllu")
            ]
            for split in SPLITS
        }
        for split, index, pair in _pairs(given):
            tested += [index] * (split == "test")
            source, target, trees = streams[split]
            print(pair.source, file=source)
            print(pair.target, file=target)
            lacks_trees |= bool(pair.source.tokens) and pair.source.tree is None
            if not lacks_trees:
                print(format_conllu(pair.source, list(range(len(pair.source)))), file=trees)
    if raw:
        write_lines(folder / f"test.{RAW}.tgt", (raw[index] for index in tested))
    for split in SPLITS if lacks_trees else ():
        (folder / f"{split}.src.conllu").unlink()


def _has_seen(model: Model, train: Bitext, source_hash: str) -> bool:
    if source_hash in str(model.origin.entries.get("data")):
        return True
    marks = set(record.source.profile.marks) if (record := model.origin.text) else set()
    found = marks.intersection(marks_of(str(pair.source) for pair in train)) if marks else marks
    return 8 * len(found) > len(marks)


def _trained_again(name: str, model: Model, align_after: File | None) -> dict[str, Any]:
    if not model.kind:
        logger.warning("%s has seen the test set, and so looks better than it is", name)
        return {}
    logger.info("%s has seen the test set, so it is trained again without it", name)
    if "init" in model.origin.entries:
        logger.warning("%s was fine-tuned, but its copy is not: give --test-src to try it", name)
    links = model.origin.entries.get("links", {})
    if links.get("after") and not align_after:
        logger.warning("%s was trained with --align-after: give that flag here too", name)
    return {
        "align_encoder": links.get("encoder", ""),
        "method": model.kind,
        "config": model.origin.entries.get("settings", {}),
        "rounds": links.get("rounds", 1),
    }
