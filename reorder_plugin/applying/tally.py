"""The warnings about a corpus as a whole, which is only ever seen chunk by chunk."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass

from reorder_plugin.core.reorderer import Reordering
from reorder_plugin.core.sentence import MAX_TOKENS, LengthLimit

logger = logging.getLogger(__name__)

_UNMOVED_TO_WARN = 20


@dataclass(frozen=True)
class ChunkSummary:
    sentences: int
    too_long: list[int]
    """Indices within the chunk."""
    rules_idle: bool
    """Whether a reorderer that works on trees moved nothing."""

    @classmethod
    def of(cls, chunk: Sequence[Reordering], on_trees: bool) -> "ChunkSummary":
        too_long = [index for index, each in enumerate(chunk) if len(each.order) > MAX_TOKENS]
        idle = on_trees and all(each.order == sorted(each.order) for each in chunk)
        return cls(len(chunk), too_long, idle)


class Tally:
    def __init__(self, limit: LengthLimit) -> None:
        self.sentences = 0
        self._limit, self._rules_idle = limit, True

    def add(self, chunk: ChunkSummary) -> None:
        for index in chunk.too_long:
            self._limit.exceeded_by(self.sentences + index + 1)
        self.sentences += chunk.sentences
        self._rules_idle &= chunk.rules_idle

    def warn(self) -> None:
        self._limit.warn()
        if self._rules_idle and self.sentences >= _UNMOVED_TO_WARN:
            message = "no word moved in %d sentences: do the trees suit these rules?"
            logger.warning(message, self.sentences)
