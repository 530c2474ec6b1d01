"""Pre-ordering the files that the arguments of `fairseq-preprocess` name."""

import atexit
import shutil
import tempfile
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

from reorder_plugin.applying.lines import keeps_together
from reorder_plugin.core.errors import UsageError
from reorder_plugin.fairseq_ext import data_record
from reorder_plugin.fairseq_ext.data_record import GIVEN_ORDERS, Treatment, identify
from reorder_plugin.fairseq_ext.modes import TEXT
from reorder_plugin.fairseq_ext.positions import positions_prefix, write_positions
from reorder_plugin.fairseq_ext.staging import (
    Languages,
    Recipe,
    Split,
    language_file,
    scheme_of,
    stage_alignment,
    stage_text,
)
from reorder_plugin.fairseq_ext.subwords import BPE, SENTENCEPIECE, WORDS, Segmenter
from reorder_plugin.formats.orders import read_orders
from reorder_plugin.methods.table import is_named, load_reorderer


def preorder_files(args: Namespace) -> dict[str, str]:
    """Point `args` at pre-ordered copies, and return each training file's new name."""
    # Beside the output, since a corpus may not fit in the temporary folder.
    folder = Path(tempfile.mkdtemp(prefix=".preordering-", dir=args.destdir))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    languages = Languages(args.source_lang, None if args.only_source else args.target_lang)
    splits = _splits(args, folder)
    recipe = _recipe(args, list(splits.values()))
    treatment = _treatment(args, recipe)
    _check_destination(args.destdir, treatment)
    for split in splits.values():
        stage_text(split, languages, recipe)
    _stage_alignments(args, splits, folder)
    if not data_record.is_preordered(args.destdir):
        data_record.write_record(args.destdir, treatment, args.sentencepiece_model)
    if recipe.mode != TEXT and not args.dict_only:
        for name, split in splits.items():
            prefix = positions_prefix(args.destdir, name, args.source_lang, args.target_lang)
            write_positions(prefix, read_orders(split.positions_file))
    for kind in "train", "valid", "test":
        staged = [split.staged for name, split in splits.items() if name.startswith(kind)]
        setattr(args, f"{kind}pref", ",".join(staged) or None)
    if (train := splits.get("train")) is None:
        return {}
    sides = {languages.source, languages.target or languages.source}
    return {language_file(train.prefix, side): language_file(train.staged, side) for side in sides}


def _splits(args: Namespace, folder: Path) -> dict[str, Split]:
    """By the names that fairseq gives them: train, valid, valid1 and so on."""
    prefixes = {"train": args.trainpref} if args.trainpref else {}
    for kind, listed in ("valid", args.validpref), ("test", args.testpref):
        for number, prefix in enumerate(listed.split(",") if listed else []):
            prefixes[f"{kind}{number or ''}"] = prefix
    parses, orders = (_entries(args, flag, len(prefixes)) for flag in ("parses", "orders"))
    return {
        name: Split(prefix, str(folder / name), next(parses, None), next(orders, None))
        for name, prefix in prefixes.items()
    }


def _entries(args: Namespace, flag: str, count: int) -> Iterator[str]:
    entries = getattr(args, flag).split(",") if getattr(args, flag) else []
    if entries and len(entries) != count:
        remedy = "Give one for each train, valid and test prefix, in that order."
        raise UsageError(f"--{flag} has {len(entries)} entries for {count} prefixes", remedy)
    return iter(entries)


def _recipe(args: Namespace, splits: list[Split]) -> Recipe:
    sources = (language_file(split.prefix, args.source_lang) for split in splits)
    schemes = {scheme_of(source, args.encoding) for source in sources}
    if SENTENCEPIECE in schemes and len(schemes) > 1:
        raise UsageError("only some source files are split with ▁", "Split all of them, or none.")
    scheme = BPE if BPE in schemes else next(iter(schemes), WORDS)
    if args.sentencepiece_model and scheme != WORDS:
        raise UsageError("the source is split already", "Leave out --sentencepiece-model.")
    device = "cpu" if args.cpu else None
    reorderer = None if args.reorderer is None else load_reorderer(args.reorderer, device)
    segmenter = Segmenter(args.sentencepiece_model) if args.sentencepiece_model else None
    mode = args.reorder_mode or TEXT
    together = reorderer is not None and keeps_together(reorderer, _asked_together(args))
    return Recipe(
        reorderer, args.parser, mode, scheme, segmenter, args.encoding, args.strict, together
    )


def _asked_together(args: Namespace) -> bool | None:
    """Data that joins a folder, or takes its dictionary, is for a model trained on that folder."""
    for data in args.destdir, Path(args.srcdict).parent if args.srcdict else args.destdir:
        if args.keep_together is None and data_record.is_preordered(data):
            return data_record.read_record(data).keep_together
    return args.keep_together


def _treatment(args: Namespace, recipe: Recipe) -> Treatment:
    name = args.reorderer or GIVEN_ORDERS
    return Treatment(
        reorderer=name,
        identity=name if name == GIVEN_ORDERS or is_named(name) else identify(name),
        mode=recipe.mode,
        source_language=args.source_lang or "",
        subwords=SENTENCEPIECE if recipe.segmenter else recipe.scheme,
        parser=args.parser or "",
        sentencepiece_model=identify(args.sentencepiece_model) if recipe.segmenter else "",
        keep_together=recipe.keep_together,
    )


def _check_destination(data: str, treatment: Treatment) -> None:
    """More splits may join a folder, but all of them must have had the same treatment."""
    if data_record.is_preordered(data):
        if (earlier := data_record.read_record(data)).fingerprint() == treatment.fingerprint():
            return
        how = f"by {earlier.reorderer}, in mode {earlier.mode}, on {earlier.subwords}"
        cause = f"the data here was pre-ordered in another way, {how}"
    elif any(Path(data).glob("*.idx")):
        cause = "the data here is not pre-ordered"
    else:
        return
    raise UsageError(cause, "Name a new --destdir.", data)


def _stage_alignments(args: Namespace, splits: dict[str, Split], folder: Path) -> None:
    suffix = f".{args.align_suffix}"
    for split in splits.values():
        if args.align_suffix and Path(split.prefix + suffix).exists():
            stage_alignment(split, split.prefix + suffix, split.staged + suffix)
    if args.alignfile and "train" in splits:
        original, args.alignfile = args.alignfile, str(folder / "alignfile")
        stage_alignment(splits["train"], original, args.alignfile)
