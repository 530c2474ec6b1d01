"""How well an order agrees with an alignment, as Nakagawa (2015) measures it."""

import math
from bisect import bisect_right, insort
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise, starmap
from os import PathLike
from typing import Literal, overload

from reorder_plugin.aligning.oracle import Span, target_spans
from reorder_plugin.core.alignment import Links, permute_links
from reorder_plugin.core.arguments import checks_types
from reorder_plugin.core.errors import DataError
from reorder_plugin.core.permutation import Order, is_permutation
from reorder_plugin.core.reorderer import Reordering
from reorder_plugin.files.lines import File, in_step
from reorder_plugin.formats.orders import read_orders
from reorder_plugin.formats.pharaoh import check_links, links_file, read_alignments


@dataclass(frozen=True)
class OrderScore:
    """How well orders agree with links.

    Args:
        frs: The mean fuzzy reordering score of the scored sentences, out of 100.
        tau: Their mean Kendall's τ, out of 100.
        crossings: The mean number of crossing link pairs, over skipped sentences too.
        scored: How many sentences were scored.
        skipped: How many were not, because one word's target span lies inside another's.

    >>> score([[1, 0]], ["0-1 1-0"])
    OrderScore(frs=100.0, tau=100.0, crossings=0.0, scored=1, skipped=0)
    """

    frs: float
    tau: float
    crossings: float
    scored: int
    skipped: int

    def __str__(self) -> str:
        return (
            f"FRS {self.frs:.2f}  tau {self.tau:.2f}  crossings {self.crossings:.2f}  "
            f"({self.scored} sentences scored, {self.skipped} skipped)"
        )


Orders = File | Iterable[Reordering | Sequence[int]]
Alignment = File | Iterable[str | Iterable[Sequence[int]]]


@overload
def score(
    orders: Orders, alignment: Alignment, *, per_sentence: Literal[False] = False
) -> OrderScore: ...
@overload
def score(
    orders: Orders, alignment: Alignment, *, per_sentence: Literal[True]
) -> list[OrderScore]: ...
@checks_types
def score(
    orders: Orders, alignment: Alignment, *, per_sentence: bool = False
) -> OrderScore | list[OrderScore]:
    """Score orders against the links of the original sentences.

    Args:
        orders: A file of orders, or for each sentence an order or a `Reordering`.
        alignment: A Pharaoh file, or for each sentence a Pharaoh line or pairs of indices.
        per_sentence: Give a score for each sentence. A skipped one has NaN for FRS and τ.

    >>> orders, links = [[0, 2, 1], [0, 1]], ["0-0 1-2 2-1", [(0, 1), (1, 0)]]
    >>> print(score(orders, links))
    FRS 50.00  tau 50.00  crossings 0.50  (2 sentences scored, 0 skipped)
    >>> [each.tau for each in score(orders, links, per_sentence=True)]
    [100.0, 0.0]
    """
    file = links_file(alignment)

    def checked() -> Iterator[tuple[Order, Links]]:
        rows = in_step(_named_orders(orders), (file, read_alignments(file)))
        for number, (order, links) in enumerate(rows, 1):
            check_links(links, len(order), None, file, number)
            yield order, links

    return list(starmap(_score_sentence, checked())) if per_sentence else score_orders(checked())


def _named_orders(orders: Orders) -> tuple[File, Iterator[Order]]:
    if isinstance(orders, str | PathLike):
        return orders, read_orders(orders)
    return "the list of orders", starmap(_as_order, enumerate(orders))


def _as_order(index: int, given: Reordering | Sequence[int]) -> Order:
    order = list(given.order if isinstance(given, Reordering) else given)
    if not is_permutation(order, len(order)):
        remedy = f"Each index from 0 to {len(order) - 1} must occur exactly once."
        raise DataError(f"orders[{index}] is not a permutation", remedy)
    return list(map(int, order))


def _score_sentence(order: Order, links: Links) -> OrderScore:
    if ranks_in_order(order, target_spans(links)) is None:
        return OrderScore(math.nan, math.nan, float(crossings(order, links)), 0, 1)
    return score_orders([(order, links)])


def score_orders(orders_and_links: Iterable[tuple[Order, Links]]) -> OrderScore:
    frs = tau = 0.0
    crossed = scored = total = 0
    for order, links in orders_and_links:
        total += 1
        crossed += crossings(order, links)
        if (ranks := ranks_in_order(order, target_spans(links))) is not None:
            scored += 1
            frs += fuzzy_reordering_score(ranks)
            tau += kendall_tau(ranks)
    if not scored:
        remedy = "Give sentences with links; --symmetrize intersect never nests them."
        raise DataError(f"none of the {total} sentences can be scored", remedy)
    return OrderScore(
        100 * frs / scored, 100 * tau / scored, crossed / total, scored, total - scored
    )


def ranks_in_order(order: Order, spans: Mapping[int, Span]) -> list[int] | None:
    """The rank of each aligned word, or None if one span lies strictly inside another."""
    distinct = sorted(set(spans.values()))
    if any(later[1] < earlier[1] for earlier, later in pairwise(distinct)):
        return None
    rank = {span: index for index, span in enumerate(distinct)}
    return [rank[spans[word]] for word in order if word in spans]


def fuzzy_reordering_score(ranks: Sequence[int]) -> float:
    if len(ranks) < 2:
        return 1.0
    bounded = [-1, *ranks, max(ranks) + 1]
    return sum(0 <= right - left <= 1 for left, right in pairwise(bounded)) / (len(ranks) + 1)


def kendall_tau(ranks: Sequence[int]) -> float:
    pairs = len(ranks) * (len(ranks) - 1) // 2
    return 1 - inversions(ranks) / pairs if pairs else 1.0


def crossings(order: Order, links: Links) -> int:
    """The number of link pairs that cross once the source is in `order`."""
    return inversions([target for _, target in permute_links(links, order)])


def inversions(values: Sequence[int]) -> int:
    seen: list[int] = []
    count = 0
    for value in values:
        count += len(seen) - bisect_right(seen, value)
        insort(seen, value)
    return count
