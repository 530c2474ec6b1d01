"""From an input file to an output file, in one process, in several, or on a cluster."""

import logging
import sys
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from itertools import chain, islice, tee
from typing import Any, TextIO, cast

from reorder_plugin.applying.pipeline import CorpusWarnings
from reorder_plugin.applying.task import Result, Task
from reorder_plugin.core.errors import UsageError
from reorder_plugin.core.sentence import LengthLimit, Sentence
from reorder_plugin.files.atomic import atomic_file
from reorder_plugin.files.lines import File
from reorder_plugin.formats.pieces import Piece, conllu_pieces, parsed_pieces, text_pieces
from reorder_plugin.formats.sentences import Opened, open_sentences, sentences_in
from reorder_plugin.formats.text import is_raw, peek, warn_if_not_tokenized, warn_if_subwords
from reorder_plugin.text.profile import SAMPLE_LINES
from reorder_plugin.text.record import TextRecord, input_tokenizer
from reorder_plugin.text.tokenizers import AUTO, NONE, Tokenizer

logger = logging.getLogger(__name__)

# In characters. A network needs many sentences to fill a batch of each length; a parser is so
# slow that large pieces would leave workers idle at the end. The number of workers has no say,
# because a model's rounding may depend on the batch.
_PIECE, _PIECE_TO_PARSE = 400_000, 25_000


@dataclass(frozen=True)
class Input:
    """A file, and how to read it."""

    file: File
    encoding: str = "utf-8"
    fields: str | None = None
    joined: bool | None = False
    """As for `open_sentences`."""
    tokenize: str | None = None
    format: str | None = None

    def open(self, record: TextRecord | None) -> tuple[Opened, Tokenizer]:
        """The content and its tokeniser, after warning of whatever does not suit the model."""
        opened = open_sentences(
            self.file, self.encoding, self.fields, joined=self.joined, format=self.format
        )
        if opened[0] != "text":
            if self.tokenize not in (None, NONE, AUTO):
                remedy = "Leave out --tokenize."
                raise UsageError("trees have their tokens already", remedy, self.file)
            return _checked_trees(opened, record, self.file), Tokenizer()
        tokenizer, lines = input_tokenizer(self.tokenize, record, opened[1])
        sample, lines = peek(lines)
        if record is not None:
            record.warn_of([str(tokenizer(line)) for line in sample], self.file)
        else:
            warn_if_subwords(sample, self.file)
        if self.tokenize is None and not tokenizer and not (record and is_raw(sample)):
            warn_if_not_tokenized(sample, self.file)
        return ("text", lines), tokenizer

    def sentences(self, record: TextRecord | None) -> Iterator[Sentence]:
        opened, tokenizer = self.open(record)
        yield from (
            map(tokenizer, opened[1]) if opened[0] == "text" else sentences_in(opened, self.file)
        )


def _checked_trees(opened: Opened, record: TextRecord | None, file: File) -> Opened:
    if record is None:
        return opened
    content: Any = opened[1]
    ahead, content = tee(content)
    sample = islice(sentences_in(cast(Opened, (opened[0], ahead)), file), SAMPLE_LINES)
    record.warn_of(list(map(str, sample)), file)
    return cast(Opened, (opened[0], content))


def run_on_file(
    task: Task,
    source: Input,
    out: File,
    *,
    record: TextRecord | None,
    strict: bool,
    jobs: int | None,
    ray: str | None,
) -> None:
    warnings = CorpusWarnings(LengthLimit(strict, source.file))
    with atomic_file(out) as stream:
        if ray is None and (jobs or 1) == 1:
            task.load()  # A wrong model should not wait for standard input.
        opened, task.tokenizer = source.open(record)
        with closing(_results(task, _pieces(task, opened, source.file), jobs, ray)) as results:
            _write(results, stream, warnings)
    warnings.warn()


def _pieces(task: Task, opened: Opened, file: File) -> Iterator[Piece]:
    """At least one, so that a wrong model is an error even for an empty file."""
    if opened[0] == "trees":
        return parsed_pieces(opened[1], _PIECE)
    if opened[0] == "conllu":
        return conllu_pieces(opened[1], _PIECE, file)
    return text_pieces(opened[1], _PIECE_TO_PARSE if task.parser else _PIECE)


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
