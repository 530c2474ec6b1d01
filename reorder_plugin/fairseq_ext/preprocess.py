"""`--reorderer` on `fairseq-preprocess`.

The flags are added to its parser. When it looks up its task, the files are reordered, and the
parsed arguments are pointed at the results.
"""

import atexit
import shutil
import tempfile
from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from fairseq.data import Dictionary

from reorder_plugin.core.errors import UsageError
from reorder_plugin.fairseq_ext.data_record import (
    Direction,
    find_record,
    is_preordered,
    write_record,
)
from reorder_plugin.fairseq_ext.positions import positions_prefix, write_positions
from reorder_plugin.fairseq_ext.staging import (
    Languages,
    Preprocessor,
    Reading,
    Split,
    language_file,
    stage_alignment,
    stage_text,
)
from reorder_plugin.formats.fields import SOURCE
from reorder_plugin.formats.orders import read_orders
from reorder_plugin.methods.preordering import Preordering, identify
from reorder_plugin.systems.neural_source import GIVEN_ORDERS, MODES, TEXT, SourceSettings
from reorder_plugin.text.subwords import BPE, SENTENCEPIECE, WORDS, Segmenter

TASK_NAME = "preordered_translation"
# To this command, all of them mean plain dictionaries.
_TASKS = (
    TASK_NAME,
    f"{TASK_NAME}_lev",
    "multilingual_translation",
    "translation",
    "translation_lev",
    "translation_multi_simple_epoch",
)
_FOR_EACH_PREFIX = "one for each train, valid and test prefix, in that order"


class _TaskName(str):
    """The name is all that fairseq passes when it looks up the task, so it carries the flags."""

    args: Namespace


def preorder_files_first(get_task: Callable[[str], Any], name: str) -> Any:
    if isinstance(name, _TaskName):
        name.args.task = TASK_NAME
        for file in filter(None, (name.args.srcdict, name.args.tgtdict)):
            Dictionary.load(file)  # So that a bad one fails before anything is written.
        _preorder_files(name.args)
    return get_task(name)


def add_flags(add_usual_flags: Callable[..., Any], parser: ArgumentParser) -> Any:
    parse = parser.parse_known_args

    def parse_and_check(*arguments: Any, **keywords: Any) -> tuple[Namespace, list[str]]:
        args, rest = parse(*arguments, **keywords)
        if _asks_for_preordering(args):
            args.task = _TaskName(TASK_NAME)
            args.task.args = args
        return args, rest

    parser.parse_known_args = parse_and_check  # type: ignore[method-assign, assignment]
    group = parser.add_argument_group("Pre-ordering")
    source = group.add_mutually_exclusive_group()
    source.add_argument("--reorderer", help="a model folder, a rule file or a method's name")
    source.add_argument("--orders", metavar="FILE,...", help=f"ready orders: {_FOR_EACH_PREFIX}")
    modes = "how the model sees the order (text); original makes the same data for a baseline"
    group.add_argument("--reorder-mode", choices=MODES, help=modes)
    group.add_argument("--parser", help="parse the source side, such as spacy:en_core_web_sm")
    group.add_argument("--parses", metavar="PREFIX,...", help=f"source trees: {_FOR_EACH_PREFIX}")
    group.add_argument("--sentencepiece-model", metavar="FILE", help="split words with this model")
    group.add_argument("--encoding", default="utf-8", help="of the text and the trees")
    group.add_argument("--format", metavar="SRC[,TGT]", help="of the files, if not as they look")
    group.add_argument("--fields", metavar="SRC[,TGT]", help="what to read of a table or of JSON")
    together = "keep words in their sentence, brackets, quotes and tags"
    group.add_argument("--keep-together", action=BooleanOptionalAction, help=together)
    group.add_argument("--strict", action="store_true", help="refuse an overlong sentence")
    return add_usual_flags(parser)


def _asks_for_preordering(args: Namespace) -> bool:
    if args.reorderer is None and args.orders is None:
        others = [args.parser, args.parses, args.reorder_mode, args.sentencepiece_model]
        others += (
            args.format,
            args.fields,
            args.strict,
            args.encoding != "utf-8",
            args.keep_together is not None,
        )
        if args.task.startswith(TASK_NAME) or any(others) or is_preordered(args.destdir):
            remedy = "Add --reorderer, with a model folder, a rule file or a built-in name."
            raise UsageError("pre-ordered data needs a reorderer", remedy)
        return False
    if args.task not in _TASKS:
        raise UsageError(f"--reorderer does not work with --task {args.task}", f"Use {TASK_NAME}.")
    if args.sentencepiece_model and (args.align_suffix or args.alignfile):
        remedy = "Split the text first, and align the pieces."
        raise UsageError("links between words do not fit --sentencepiece-model", remedy)
    return True


def _preorder_files(args: Namespace) -> None:
    """Point `args` at pre-ordered copies."""
    # Beside the output, since a corpus may not fit in the temporary folder.
    folder = Path(tempfile.mkdtemp(prefix=".preordering-", dir=args.destdir))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    languages = Languages(args.source_lang, None if args.only_source else args.target_lang)
    splits = _splits(args, folder)
    preprocessor = _preprocessor(args, list(splits.values()))
    settings = _source_settings(args, preprocessor)
    direction = Direction(args.source_lang, args.target_lang)
    is_recorded = _check_destination(args.destdir, direction, settings)
    for split in splits.values():
        stage_text(split, languages, preprocessor)
    _stage_alignments(args, splits, folder)
    if not is_recorded:
        targets = [language_file(each.prefix, languages.target) for each in splits.values()]
        undone = preprocessor.detokenizer(targets[0]) if targets and languages.target else None
        copied = preprocessor.preordering, args.sentencepiece_model
        write_record(args.destdir, direction, settings, *copied, undone)
    if not args.dict_only:
        for name, split in splits.items():
            prefix = positions_prefix(args.destdir, name, direction)
            write_positions(prefix, read_orders(split.positions_file))
    for kind in "train", "valid", "test":
        staged = [split.staged for name, split in splits.items() if name.startswith(kind)]
        setattr(args, f"{kind}pref", ",".join(staged) or None)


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


def _preprocessor(args: Namespace, splits: list[Split]) -> Preprocessor:
    sources = (language_file(split.prefix, args.source_lang) for split in splits)
    reading, joined = Reading(args.encoding, args.fields, args.format), _joined(args)
    schemes = {reading.scheme_of(source, SOURCE) for source in sources}
    if SENTENCEPIECE in schemes and len(schemes) > 1:
        raise UsageError("only some source files are split with ▁", "Split all of them, or none.")
    scheme = BPE if BPE in schemes else next(iter(schemes), WORDS)
    if args.sentencepiece_model and scheme != WORDS:
        raise UsageError("the source is split already", "Leave out --sentencepiece-model.")
    whole_tags = joined.whole_tags if joined and joined.subwords == SENTENCEPIECE else True
    return Preprocessor(
        None if args.reorderer is None else _preordering(args, joined),
        args.reorder_mode or TEXT,
        scheme,
        Segmenter(args.sentencepiece_model, whole_tags) if args.sentencepiece_model else None,
        reading,
        args.strict,
        has_links=bool(args.align_suffix or args.alignfile),
    )


def _joined(args: Namespace) -> SourceSettings | None:
    """Data that joins a folder, or takes its dictionary, is for a model trained on that folder."""
    direction = Direction(args.source_lang, args.target_lang)
    for data in args.destdir, Path(args.srcdict).parent if args.srcdict else args.destdir:
        if record := find_record(data, direction):
            return record.settings
    return None


def _preordering(args: Namespace, joined: SourceSettings | None) -> Preordering:
    together = joined.keep_together if joined and args.keep_together is None else args.keep_together
    edition = joined.edition if joined and joined.identity == args.reorderer else None
    return Preordering(args.reorderer, args.parser, together, edition, "cpu" if args.cpu else None)


def _source_settings(args: Namespace, preprocessor: Preprocessor) -> SourceSettings:
    preordering = preprocessor.preordering
    entries: dict[str, Any] = preordering.entries() if preordering else {}
    entries["parser"] = entries.get("parser") or ""
    return SourceSettings(
        reorderer=args.reorderer or GIVEN_ORDERS,
        **entries,
        identity=preordering.identity() if preordering else GIVEN_ORDERS,
        mode=preprocessor.mode,
        source_language=args.source_lang or "",
        subwords=SENTENCEPIECE if preprocessor.segmenter else preprocessor.scheme,
        sentencepiece_model=identify(args.sentencepiece_model) if preprocessor.segmenter else "",
        whole_tags=bool(preprocessor.segmenter and preprocessor.segmenter.whole_tags),
    )


def _check_destination(data: str, direction: Direction, settings: SourceSettings) -> bool:
    """Whether the direction has its record already. Splits that join it must be made as it says."""
    if not is_preordered(data) and any(Path(data).glob("*.*-*.*")):
        raise UsageError("the data here is not pre-ordered", "Name a new --destdir.", data)
    if (record := find_record(data, direction)) is None:
        return False
    earlier = record.settings
    splitters = {earlier.sentencepiece_model, settings.sentencepiece_model} - {""}
    if earlier.fingerprint() == settings.fingerprint() and len(splitters) < 2:
        return True
    if record.folder.name != str(direction) and not direction.splits_in(data):
        return False  # A record of version 1, which was made for another target language.
    subwords = "the pieces of another model" if len(splitters) > 1 else earlier.subwords
    how = f"by {earlier.reorderer}, in mode {earlier.mode}, on {subwords}"
    cause = f"the data for {direction} was pre-ordered in another way, {how}"
    raise UsageError(cause, "Name a new --destdir.", data)


def _stage_alignments(args: Namespace, splits: dict[str, Split], folder: Path) -> None:
    suffix = f".{args.align_suffix}"
    for split in splits.values():
        if args.align_suffix and Path(split.prefix + suffix).exists():
            stage_alignment(split, split.prefix + suffix, split.staged + suffix)
    if args.alignfile and "train" in splits:
        original, args.alignfile = args.alignfile, str(folder / "alignfile")
        stage_alignment(splits["train"], original, args.alignfile)
