"""`--reorderer` on `fairseq-preprocess`.

That command never creates its task, and takes none of a task's flags. It only asks the task's
class for dictionaries. So the flags are added to its parser here, and the first request for a
dictionary reorders the files and points the parsed arguments at the results.
"""

from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from typing import Any

from fairseq import options

from reorder_plugin.core.errors import UsageError
from reorder_plugin.fairseq_ext.data_record import is_preordered
from reorder_plugin.fairseq_ext.modes import MODES
from reorder_plugin.fairseq_ext.preprocessing import preorder_files

TASK_NAME = "preordered_translation"
_FOR_EACH_PREFIX = "one for each train, valid and test prefix, in that order"
_waiting: list[Namespace] = []


def install() -> None:
    add_usual_arguments = options.add_preprocess_args

    def add_arguments(parser: ArgumentParser) -> Any:
        _add_flags(parser)
        parse = parser.parse_known_args

        def parse_and_keep(*arguments: Any, **keywords: Any) -> tuple[Namespace, list[str]]:
            parsed, rest = parse(*arguments, **keywords)
            _waiting[:] = [parsed] if _asks_for_preordering(parsed) else []
            return parsed, rest

        parser.parse_known_args = parse_and_keep  # type: ignore[method-assign, assignment]
        return add_usual_arguments(parser)

    options.add_preprocess_args = add_arguments


def preorder_waiting_files() -> dict[str, str]:
    """Do what the flags asked for, if anything. Return each training file's new name."""
    return preorder_files(_waiting.pop()) if _waiting else {}


def _add_flags(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("Pre-ordering")
    source = group.add_mutually_exclusive_group()
    source.add_argument("--reorderer", help="a model folder, a rule file or a built-in name")
    source.add_argument("--orders", metavar="FILE,...", help=f"ready orders: {_FOR_EACH_PREFIX}")
    group.add_argument("--reorder-mode", choices=MODES, help="how the model sees the order (text)")
    group.add_argument("--parser", help="parse the source side, such as spacy:en_core_web_sm")
    group.add_argument("--parses", metavar="PREFIX,...", help=f"source trees: {_FOR_EACH_PREFIX}")
    group.add_argument("--sentencepiece-model", metavar="FILE", help="split words with this model")
    group.add_argument("--encoding", default="utf-8", help="of the text and the trees")
    together = "keep words in their sentence, brackets, quotes and tags"
    group.add_argument("--keep-together", action=BooleanOptionalAction, help=together)
    group.add_argument("--strict", action="store_true", help="refuse an overlong sentence")


def _asks_for_preordering(args: Namespace) -> bool:
    if args.reorderer is None and args.orders is None:
        others = [args.parser, args.parses, args.reorder_mode, args.sentencepiece_model]
        others += args.strict, args.encoding != "utf-8", args.keep_together is not None
        if args.task == TASK_NAME or any(others) or is_preordered(args.destdir):
            remedy = "Add --reorderer, with a model folder, a rule file or a built-in name."
            raise UsageError("pre-ordered data needs a reorderer", remedy)
        return False
    if args.task not in ("translation", TASK_NAME):
        raise UsageError(f"--reorderer does not work with --task {args.task}", f"Use {TASK_NAME}.")
    if args.sentencepiece_model and (args.align_suffix or args.alignfile):
        remedy = "Split the text first, and align the pieces."
        raise UsageError("links between words do not fit --sentencepiece-model", remedy)
    args.task = TASK_NAME
    return True
