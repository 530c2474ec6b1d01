"""Running a reorderer over any number of sentences, in bounded memory."""

import operator
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from reorder_plugin.applying.details import Details
from reorder_plugin.applying.tally import ChunkSummary, Tally
from reorder_plugin.core.errors import ReorderError, UsageError
from reorder_plugin.core.permutation import Order, identity, is_permutation
from reorder_plugin.core.reorderer import Reorderer, Reordering
from reorder_plugin.core.sentence import MAX_TOKENS, LengthLimit, Sentence
from reorder_plugin.formats.pieces import runs_of
from reorder_plugin.formats.text import composed
from reorder_plugin.parsing.parser import load_parser

_CHUNK_TOKENS = 100_000  # Enough to fill a batch for each common sentence length.


def reorder(
    reorderer: Reorderer,
    sentences: Iterable[Sentence | str],
    *,
    parser: str | None = None,
    explain: bool = False,
    lattices: bool = False,
    nbest: int | None = None,
    strict: bool = False,
) -> Iterator[Reordering]:
    """The public `reorder`, for an object."""
    if isinstance(sentences, str):
        raise UsageError("expected several sentences, not one string", "Put it in a list.")
    details = Details(explain, lattices, nbest)
    details.check(reorderer)
    chunks = (reorder_chunk(reorderer, chunk, parser, details) for chunk in _chunks(sentences))
    return _with_warnings(chunks, reorderer.needs_trees, strict)


def reorder_chunk(
    reorderer: Reorderer, sentences: list[Sentence], parser: str | None, details: Details
) -> list[Reordering]:
    """Empty and overlong sentences keep their place, and never reach the parser or the method."""
    usable = [index for index, each in enumerate(sentences) if 0 < len(each.tokens) <= MAX_TOKENS]
    if (reorderer.needs_trees or details.trees) and parser is not None:
        sentences = _parsed(sentences, [i for i in usable if sentences[i].tree is None], parser)
    if not usable:
        return [_unchanged(each, details) for each in sentences]
    seen = [composed(sentences[index]) for index in usable]
    orders = _checked_orders(reorderer, seen)
    rows = zip(usable, orders, details.find(reorderer, seen, orders), strict=True)
    found = {index: Reordering(sentences[index], order, **fields) for index, order, fields in rows}
    return [found.get(index) or _unchanged(each, details) for index, each in enumerate(sentences)]


def anchored(parser: str | None) -> str | None:
    """The parser's name such that it holds in any working folder."""
    back_end, _, model = (parser or "").partition(":")
    is_local = back_end == "spacy" and model and Path(model).is_dir()
    return f"spacy:{Path(model).resolve()}" if is_local else parser


def _checked_orders(reorderer: Reorderer, sentences: list[Sentence]) -> list[Order]:
    """A user's reorderer may return tuples or arrays, or lose a word."""
    name, found = type(reorderer).__name__, reorderer.orders(sentences)
    remedy = "Return one order for each sentence, which holds each index exactly once."
    try:
        orders = [list(map(operator.index, order)) for order in found]
    except TypeError as error:
        raise ReorderError(f"{name} did not return lists of indices", remedy) from error
    if len(orders) != len(sentences):
        cause = f"{name} returned {len(orders)} orders for {len(sentences)} sentences"
        raise ReorderError(cause, remedy)
    if not all(map(is_permutation, orders, map(len, sentences))):
        raise ReorderError(f"{name} returned an order that is not a permutation", remedy)
    return orders


def _unchanged(sentence: Sentence, details: Details) -> Reordering:
    order = identity(len(sentence))
    return Reordering(sentence, order, **details.of_unchanged(order))


def _chunks(sentences: Iterable[Sentence | str]) -> Iterator[list[Sentence]]:
    split = (Sentence.from_text(each) if isinstance(each, str) else each for each in sentences)
    return filter(None, runs_of(split, _CHUNK_TOKENS, lambda each: len(each.tokens) + 1))


def _parsed(sentences: list[Sentence], indices: list[int], parser: str) -> list[Sentence]:
    if not indices:
        return sentences
    found = load_parser(parser).parse([composed(sentences[index]).tokens for index in indices])
    trees = dict(zip(indices, found, strict=True))
    return [replace(each, tree=trees.get(index, each.tree)) for index, each in enumerate(sentences)]


def _with_warnings(
    chunks: Iterable[list[Reordering]], on_trees: bool, strict: bool
) -> Iterator[Reordering]:
    tally = Tally(LengthLimit(strict))
    for chunk in chunks:
        tally.add(ChunkSummary.of(chunk, on_trees))
        yield from chunk
    tally.warn()
