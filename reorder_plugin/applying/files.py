"""From an input file to an output file, in one process, in several, or on a cluster."""

import logging
import sys
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from itertools import chain
from typing import Any, TextIO

from reorder_plugin.applying.pipeline import CorpusWarnings
from reorder_plugin.applying.task import Result, Task
from reorder_plugin.core.errors import UsageError
from reorder_plugin.core.sentence import LengthLimit
from reorder_plugin.formats.atomic import atomic_file
from reorder_plugin.formats.bitext import split_sides, warn_if_joined
from reorder_plugin.formats.lines import File, read_lines
from reorder_plugin.formats.pieces import Piece, conllu_pieces, parsed_pieces, text_pieces
from reorder_plugin.formats.sentences import open_sentences
from reorder_plugin.formats.text import peek, warn_if_not_tokenized, warn_if_subwords

logger = logging.getLogger(__name__)

# In characters. A network needs many sentences to fill a batch of each length; a parser is so
# slow that large pieces would leave workers idle at the end. The number of workers has no say,
# because a model's rounding may depend on the batch.
_PIECE, _PIECE_TO_PARSE = 400_000, 25_000


def run_on_file(
    task: Task,
    source: File,
    out: File,
    *,
    encoding: str,
    bitext: bool,
    strict: bool,
    jobs: int | None,
    ray: str | None,
) -> None:
    pieces = _pieces(task, source, encoding, bitext)
    warnings = CorpusWarnings(LengthLimit(strict, source))
    with atomic_file(out) as stream, closing(_results(task, pieces, jobs, ray)) as results:
        _write(results, stream, warnings)
    warnings.warn()


def _pieces(task: Task, source: File, encoding: str, bitext: bool) -> Iterator[Piece]:
    """At least one, so that a wrong model is an error even for an empty file."""
    content: Any
    if bitext:
        kind = "text"
        content = (side for side, _ in split_sides(read_lines(source, encoding), source))
    else:
        kind, content = open_sentences(source, encoding)
    if kind == "text":
        sample, content = peek(content)
        if task.tokenizer is None:
            warn_if_not_tokenized(sample, source)
        warn_if_subwords(sample, source)
        warn_if_joined(sample, source)
        yield from text_pieces(content, _PIECE_TO_PARSE if task.parser else _PIECE)
    elif task.tokenizer is not None:
        raise UsageError("trees have their tokens already", "Leave out --tokenize.", source)
    elif kind == "conllu":
        yield from conllu_pieces(content, _PIECE, source)
    else:
        yield from parsed_pieces(content, _PIECE)


def _results(
    task: Task, pieces: Iterator[Piece], jobs: int | None, ray: str | None
) -> Generator[Result, None, None]:
    if ray is not None:
        from reorder_plugin.applying.ray_data import run_on_ray

        first = next(pieces)  # A wrong path should not wait for a cluster to start.
        yield from run_on_ray(task, chain([first], pieces), ray, jobs)
    elif jobs is not None and jobs > 1:
        from reorder_plugin.applying.processes import run_in_processes

        yield from run_in_processes(task, pieces, jobs)
    else:
        task.load()  # A wrong model should not wait for standard input.
        yield from map(task.run, pieces)


def _write(results: Iterable[Result], stream: TextIO, warnings: CorpusWarnings) -> None:
    logged = set()
    for result in results:
        for message in result.messages:
            if message not in logged:
                logged.add(message)
                logger.log(message[0], "%s", message[1])
        for number, explanation in enumerate(result.explanations, warnings.sentences + 1):
            print(f"sentence {number}: {explanation}", file=sys.stderr)
        warnings.add(result.summary)
        stream.write(result.text)
