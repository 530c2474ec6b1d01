"""How well an order agrees with an alignment, as Nakagawa (2015) measures it."""

from bisect import bisect_right, insort
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from reorder_plugin.aligning.oracle import Span, target_spans
from reorder_plugin.core.alignment import Links, permute_links
from reorder_plugin.core.errors import DataError
from reorder_plugin.core.permutation import Order
from reorder_plugin.files.lines import File, in_step
from reorder_plugin.formats.orders import read_orders
from reorder_plugin.formats.pharaoh import check_links, read_alignments


@dataclass(frozen=True)
class OrderScore:
    """`frs` and `tau` are means × 100 over the `scored` sentences.

    `crossings` is the mean number of crossing link pairs, over `skipped` sentences too.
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


def score(orders: File, alignment: File) -> OrderScore:
    """Score a file of orders against the links of the original sentences."""

    def checked() -> Iterator[tuple[Order, Links]]:
        rows = in_step((orders, read_orders(orders)), (alignment, read_alignments(alignment)))
        for number, (order, links) in enumerate(rows, 1):
            check_links(links, len(order), None, alignment, number)
            yield order, links

    return score_orders(checked())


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
