"""The best paths through a lattice of swaps."""

from dataclasses import dataclass
from operator import itemgetter
from typing import Any

from reorder_plugin.core.lattice import Edge, Lattice
from reorder_plugin.core.permutation import Order
from reorder_plugin.core.swap import Swap

_TIE_BREAK = 1e-9


@dataclass(frozen=True, slots=True)
class Path:
    order: Order
    log_probability: float
    swaps: list[Swap]


def best_paths(lattice: Lattice, count: int) -> list[Path]:
    """The best path of each of the `count` best orders. Ties go to fewer, then longer, swaps."""
    # An arrival is a score, a number for its words so far, its last edge, and the arrival before.
    arrivals: list[list[Any]] = [[] for _ in range(len(lattice.nodes) + 1)]
    arrivals[0].append((0.0, 0, None, None))
    prefixes: dict[tuple[int, int | None], int] = {}
    for node, edges in enumerate(lattice.nodes):
        kept = _best_distinct(arrivals[node], count)
        for edge in edges:
            score = edge.log_probability
            for swap in edge.opens:
                score -= _TIE_BREAK * (1 + 1 / (swap.end - swap.start))
            for arrival in kept:
                prefix = prefixes.setdefault((arrival[1], edge.source), len(prefixes) + 1)
                arrivals[edge.end].append((arrival[0] + score, prefix, edge, arrival))
    return [_trace(arrival) for arrival in _best_distinct(arrivals[-1], count)]


def _best_distinct(arrivals: list[Any], count: int) -> list[Any]:
    if len(arrivals) == 1:
        return arrivals
    best: dict[int, Any] = {}
    for arrival in sorted(arrivals, key=itemgetter(0), reverse=True):
        best.setdefault(arrival[1], arrival)
    return list(best.values())[:count]


def _trace(arrival: Any) -> Path:
    edges: list[Edge] = []
    while arrival[2] is not None:
        edges.append(arrival[2])
        arrival = arrival[3]
    edges.reverse()
    return Path(
        [edge.source for edge in edges if edge.source is not None],
        sum(edge.log_probability for edge in edges),
        [swap for edge in edges for swap in edge.opens],
    )
