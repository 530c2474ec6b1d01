"""The entry point: the list of commands, and how their errors are shown."""

import logging
import os
import signal
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

import typer
from typer.core import TyperGroup

from reorder_plugin.cli import align, apply, experiments, phrasal, serving, train
from reorder_plugin.core.errors import ReorderError
from reorder_plugin.core.user_dir import require_fairseq, user_dir

_STOPPED_BY_PIPE = 141  # What a shell reports for any tool that SIGPIPE ends.


class _Commands(TyperGroup):
    def invoke(self, ctx: Any) -> Any:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:  # typer would exit with 1, which means bad data.
            _drop_unwritable_output()
            sys.exit(_STOPPED_BY_PIPE)


app = typer.Typer(
    cls=_Commands,
    help="Put source sentences into the word order of the target language.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command("demo")(experiments.demo_command)
app.add_typer(experiments.data_app, name="data")
app.command("align")(align.align_command)
app.command("oracle")(align.oracle_command)
app.add_typer(train.app, name="train")
app.command("distill")(train.distill_command)
app.command("apply")(apply.apply_command)
app.command("score")(align.score_command)
app.add_typer(phrasal.app, name="phrasal")
app.command("compare")(experiments.compare_command)
app.command("export")(serving.export_command)
app.command("translate")(serving.translate_command)


@app.command("user-dir")
def user_dir_command() -> None:
    """Print the folder to give to fairseq as --user-dir."""
    require_fairseq()
    print(user_dir())


class _MessageHandler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        prefix = "warning: " if record.levelno >= logging.WARNING else ""
        print(prefix + record.getMessage(), file=sys.stderr)


def main(arguments: Sequence[str] | None = None) -> None:
    logger = logging.getLogger("reorder_plugin")
    logger.handlers, logger.propagate = [_MessageHandler()], False
    logger.setLevel(logging.INFO)
    _unwind_on_polite_kills()
    try:
        app(arguments, prog_name="reorder")
    except ReorderError as error:
        _fail(error)
    except OSError as error:
        remedy = "Check the permissions and the free space."
        _fail(ReorderError(error.strerror or str(error), remedy, error.filename))
    except MemoryError:
        _fail(ReorderError("out of memory", "Free some, or give less data or fewer --jobs."))


def _unwind_on_polite_kills() -> None:
    """So that drafts are removed. Under `nohup`, a hang-up stays ignored."""
    for name in "SIGTERM", "SIGHUP":
        if hasattr(signal, name) and signal.getsignal(signal.Signals[name]) == signal.SIG_DFL:
            signal.signal(signal.Signals[name], lambda number, _: sys.exit(128 + number))


def _fail(error: ReorderError) -> NoReturn:
    _drop_unwritable_output()
    print(f"error: {error}", file=sys.stderr)
    sys.exit(error.exit_status)


def _drop_unwritable_output() -> None:
    """What is still buffered would fail again as Python exits."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
