"""The work of `reorder apply` on one piece of its input: raw text in, formatted text out."""

import logging
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from logging.handlers import BufferingHandler

from reorder_plugin.applying.pipeline import ChunkSummary, Details, reorder_chunk
from reorder_plugin.core.reorderer import Reorderer
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.formats.pieces import Piece
from reorder_plugin.formats.reorderings import OUTPUTS, format_moves
from reorder_plugin.text.tokenizers import Tokenizer

_MAX_MESSAGES = 1000


@dataclass(frozen=True)
class Result:
    text: str
    summary: ChunkSummary
    explanations: list[str]
    messages: list[tuple[int, str]] = field(default_factory=list)
    """The level and text of whatever a worker logged."""


@dataclass
class Task:
    """It travels to a worker unloaded, and there loads its model on first use."""

    create: Callable[[], Reorderer]
    output: str
    details: Details
    parser: str | None = None
    device: str | None = None
    tokenizer: Tokenizer = Tokenizer()
    """It is set once the input has been seen."""

    def load(self) -> Reorderer:
        return self._loaded

    def run(self, piece: Piece) -> Result:
        reorderer, format_one = self.load(), OUTPUTS[self.output]
        sentences = piece.sentences(self.tokenizer if self.tokenizer else Sentence.from_text)
        chunk = reorder_chunk(reorderer, sentences, self.parser, self.details)
        return Result(
            "\n".join([*map(format_one, chunk), ""]),
            ChunkSummary.of(chunk, reorderer.needs_trees),
            list(map(format_moves, chunk)) if self.details.explain else [],
        )

    def run_in_worker(self, piece: Piece) -> Result:
        """Also hand back the log, which may be on another machine and would repeat itself."""
        logger, log = logging.getLogger("reorder_plugin"), BufferingHandler(_MAX_MESSAGES)
        logger.handlers, logger.propagate = [log], False
        result = self.run(piece)
        return replace(result, messages=[(each.levelno, each.getMessage()) for each in log.buffer])

    @cached_property
    def _loaded(self) -> Reorderer:
        loaded = self.create()
        self.details.check(loaded)
        return loaded
