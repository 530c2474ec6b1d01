"""Running a reorderer over any number of sentences, in bounded memory."""

import logging
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from reorder_plugin.applying.lines import Lines
from reorder_plugin.applying.model import keeps_together, record_of
from reorder_plugin.core.errors import UsageError
from reorder_plugin.core.permutation import Order, identity, permute
from reorder_plugin.core.reorderer import (
    Assessing,
    Explaining,
    Ranking,
    Reorderer,
    Reordering,
    ScoredOrder,
    Swapping,
)
from reorder_plugin.core.sentence import MAX_TOKENS, LengthLimit, Sentence
from reorder_plugin.core.tree import Tree
from reorder_plugin.formats.pieces import runs_of
from reorder_plugin.formats.text import composed, plain
from reorder_plugin.parsing.parser import parse_lines
from reorder_plugin.text.record import as_sentences
from reorder_plugin.zones.layout import Layout, layout_of

logger = logging.getLogger(__name__)

_CHUNK_TOKENS = 100_000  # Enough to fill a batch for each common sentence length.
_UNMOVED_TO_WARN = 20


@dataclass(frozen=True)
class Details:
    """Which of the optional fields of a `Reordering` to fill."""

    explain: bool = False
    lattices: bool = False
    nbest: int | None = None
    trees: bool = False
    """Use the parser, if there is one, even for a reorderer that needs no trees."""
    keep_together: bool | None = None

    def check(self, reorderer: Reorderer) -> None:
        if self.explain and not isinstance(reorderer, Explaining | Assessing):
            raise UsageError("this reorderer has no rules to explain", "Leave out --explain.")
        if self.nbest is not None and self.nbest < 1:
            raise UsageError(f"cannot list the {self.nbest} best orders", "Ask for 1 or more.")

    def find(
        self, reorderer: Reorderer, lines: Lines, orders: Sequence[Order]
    ) -> list[dict[str, Any]]:
        """The fields of each sentence."""
        columns: dict[str, Sequence[Sequence[object]]] = {}
        fields: list[dict[str, Any]] = [{}] * len(orders)
        if self.explain and isinstance(reorderer, Assessing):
            found = lines.explanations(reorderer, orders)
            columns["moves"] = [each.moves for each in found]
            fields = [{"confidence": each.confidence} for each in found]
        elif self.explain and isinstance(reorderer, Explaining):
            columns["moves"] = lines.moves(reorderer, orders)
        if self.lattices and isinstance(reorderer, Swapping):
            columns["swaps"] = lines.swaps(reorderer)
        if self.nbest and isinstance(reorderer, Ranking):
            columns["alternatives"] = lines.ranked_orders(reorderer, self.nbest)
        elif self.nbest:
            columns["alternatives"] = [[ScoredOrder(order, 0.0)] for order in orders]
        for name, column in columns.items():
            fields = [row | {name: tuple(each)} for row, each in zip(fields, column, strict=True)]
        return fields

    def of_unchanged(self, reorderer: Reorderer, order: Order) -> dict[str, Any]:
        """The fields of a sentence that the reorderer never saw: an empty or an overlong one."""
        is_assessed = self.explain and isinstance(reorderer, Assessing)
        return {
            "confidence": float(not order) if is_assessed else None,
            "moves": () if self.explain else None,
            "alternatives": (ScoredOrder(order, 0.0),) if self.nbest else None,
        }


def reorder(
    reorderer: Reorderer,
    sentences: Iterable[Sentence | str],
    *,
    parser: str | None = None,
    explain: bool = False,
    lattices: bool = False,
    nbest: int | None = None,
    strict: bool = False,
    keep_together: bool | None = None,
    tokenize: str | None = None,
) -> Iterator[Reordering]:
    """The public `reorder`, for an object."""
    tokens = as_sentences(sentences, record_of(reorderer), tokenize)
    details = Details(explain, lattices, nbest, keep_together=keep_together)
    details.check(reorderer)
    chunks = (reorder_chunk(reorderer, chunk, parser, details) for chunk in _chunks(tokens))
    return _with_warnings(chunks, reorderer.needs_trees, strict)


def reorder_chunk(
    reorderer: Reorderer, sentences: list[Sentence], parser: str | None, details: Details
) -> list[Reordering]:
    """Empty and overlong sentences keep their place, and never reach the parser or the method."""
    usable = [index for index, each in enumerate(sentences) if 0 < len(each.tokens) <= MAX_TOKENS]
    seen = [composed(sentences[index]) for index in usable]
    together = keeps_together(reorderer, details.keep_together)
    layouts = [layout_of(each.tokens, together) for each in seen]
    parses = reorderer.needs_trees or details.trees
    if record := record_of(reorderer):
        seen = list(map(record.as_seen, seen))
    elif parses and keeps_together(reorderer, None):  # An older model sees what it always saw.
        seen = list(map(plain, seen))
    if parses and parser is not None:
        sentences = list(sentences)
        for row, tree in _missing_trees(seen, layouts, parser):
            seen[row] = replace(seen[row], tree=tree)
            sentences[usable[row]] = replace(sentences[usable[row]], tree=tree)
    if not usable:
        return [_unchanged(reorderer, each, details) for each in sentences]
    lines = Lines(seen, layouts)
    orders = lines.orders(reorderer)
    rows = zip(usable, orders, details.find(reorderer, lines, orders), strict=True)
    found = {index: Reordering(sentences[index], order, **fields) for index, order, fields in rows}
    return [
        found.get(index) or _unchanged(reorderer, each, details)
        for index, each in enumerate(sentences)
    ]


def anchored(parser: str | None) -> str | None:
    """The parser's name such that it holds in any working folder."""
    back_end, _, model = (parser or "").partition(":")
    is_local = back_end == "spacy" and model and Path(model).is_dir()
    return f"spacy:{Path(model).resolve()}" if is_local else parser


def _unchanged(reorderer: Reorderer, sentence: Sentence, details: Details) -> Reordering:
    order = identity(len(sentence))
    return Reordering(sentence, order, **details.of_unchanged(reorderer, order))


def _chunks(sentences: Iterable[Sentence]) -> Iterator[list[Sentence]]:
    return filter(None, runs_of(sentences, _CHUNK_TOKENS, lambda each: len(each.tokens) + 1))


def _missing_trees(
    lines: list[Sentence], layouts: list[Layout | None], parser: str
) -> Iterable[tuple[int, Tree]]:
    if not (rows := [row for row, line in enumerate(lines) if line.tree is None]):
        return ()
    found = parse_lines(parser, [lines[row].tokens for row in rows], permute(layouts, rows))
    return zip(rows, found, strict=True)


def _with_warnings(
    chunks: Iterable[list[Reordering]], on_trees: bool, strict: bool
) -> Iterator[Reordering]:
    warnings = CorpusWarnings(LengthLimit(strict))
    for chunk in chunks:
        warnings.add(ChunkSummary.of(chunk, on_trees))
        yield from chunk
    warnings.warn()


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


class CorpusWarnings:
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
