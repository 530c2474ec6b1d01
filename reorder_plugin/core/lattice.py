"""Word lattices: building the one that a set of swaps allows (Elming 2008), and its best paths."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from operator import attrgetter, itemgetter
from typing import Any

from reorder_plugin.core.permutation import Order

MAX_EDGES_A_WORD = 30
"""Each level of nested swaps doubles a lattice, so the least likely swaps beyond this go."""
_NEARLY_CERTAIN = 1 - 1e-6  # Keeps the original order in the lattice at a finite cost.
_TIE_BREAK = 1e-9
_start = attrgetter("start")


@dataclass(frozen=True, slots=True)
class Swap:
    """With this probability, the words `[middle, end)` go before the words `[start, middle)`."""

    start: int
    middle: int
    end: int
    probability: float


@dataclass(frozen=True, slots=True)
class Edge:
    """A word that leads to the node `end`."""

    word: str
    end: int
    log_probability: float = 0.0
    source: int | None = None
    """The word's index in the original sentence. A lattice file does not record it."""
    opens: tuple[Swap, ...] = ()
    """The swaps that a path makes by taking this edge."""


@dataclass(frozen=True, slots=True)
class Lattice:
    """The edges that leave each node. All lead forwards, from node 0 to node `len(nodes)`."""

    nodes: tuple[tuple[Edge, ...], ...]
    swaps: tuple[Swap, ...] = ()

    @classmethod
    def from_order(cls, tokens: Sequence[str], order: Sequence[int]) -> "Lattice":
        """A single path."""
        return cls(
            tuple((Edge(tokens[word], end, 0.0, word),) for end, word in enumerate(order, 1))
        )

    @classmethod
    def from_swaps(cls, tokens: Sequence[str], swaps: Iterable[Swap]) -> "Lattice":
        """A path for each set of swaps that are apart, or nested in one another's sequences.

        A path weighs p for each swap that it makes and 1 - p for each other one. The weights are
        scaled so that the edges of each node, and so all the paths, sum to one.
        """
        kept = affordable_swaps(len(tokens), swaps)
        if not kept:
            return cls.from_order(tokens, range(len(tokens)))
        graph = _Graph()
        graph.lay(range(len(tokens)), graph.add_node(0), graph.add_node(len(tokens)), kept, ())
        return cls(graph.normalized(tokens), tuple(kept))


def affordable_swaps(length: int, swaps: Iterable[Swap]) -> list[Swap]:
    """As many of the likeliest swaps as fit in `MAX_EDGES_A_WORD`, from left to right."""
    budget = (MAX_EDGES_A_WORD - 1) * length
    possible = (swap for swap in swaps if swap.probability > 0)
    ranked = sorted(possible, key=lambda swap: (-swap.probability, *_place(swap)))[: budget // 2]

    def too_many(count: int) -> bool:
        return _exceed(ranked[:count], budget)

    if too_many(len(ranked)):
        ranked = ranked[: bisect_left(range(len(ranked)), True, key=too_many) - 1]
    return sorted(ranked, key=_place)


def _place(swap: Swap) -> tuple[int, int, int]:
    return swap.start, swap.end, swap.middle


def _exceed(swaps: list[Swap], budget: int) -> bool:
    """Whether the swaps add more edges: each adds its words, and a copy of the swaps inside it."""
    placed = sorted(swaps, key=_start)
    edges: dict[Swap, int] = {}
    for swap in sorted(swaps, key=lambda swap: swap.end - swap.start):
        inner = _inside(placed, swap.start, swap.middle) + _inside(placed, swap.middle, swap.end)
        edges[swap] = swap.end - swap.start + sum(edges[each] for each in inner)
        budget -= edges[swap]
        if budget < 0:
            return True
    return False


def _inside(placed: list[Swap], start: int, end: int) -> list[Swap]:
    first, last = bisect_left(placed, start, key=_start), bisect_left(placed, end, key=_start)
    return [swap for swap in placed[first:last] if swap.end <= end]


def _log_odds(swap: Swap) -> float:
    probability = min(swap.probability, _NEARLY_CERTAIN)
    return math.log(probability / (1 - probability))


class _Graph:
    """A lattice under construction. A node's depth is the number of words before it."""

    def __init__(self) -> None:
        self.depths: list[int] = []
        self.edges: list[list[tuple[int, int, tuple[Swap, ...]]]] = []  # Word, end, swaps opened.

    def add_node(self, depth: int) -> int:
        self.depths.append(depth)
        self.edges.append([])
        return len(self.depths) - 1

    def lay(
        self, words: range, first: int, last: int, swaps: list[Swap], opens: tuple[Swap, ...]
    ) -> None:
        """Join two nodes by `words`, in their own order and by way of each swap among them."""
        inner = [self.add_node(self.depths[first] + step) for step in range(1, len(words))]
        nodes = [first, *inner, last]
        for word, (before, after) in zip(words, pairwise(nodes), strict=True):
            self.edges[before].append((word, after, opens if before == first else ()))
        for swap in _inside(swaps, words.start, words.stop):
            before, after = nodes[swap.start - words.start], nodes[swap.end - words.start]
            joint = self.add_node(self.depths[before] + swap.end - swap.middle)
            opened = (*opens, swap) if before == first else (swap,)
            self.lay(range(swap.middle, swap.end), before, joint, swaps, opened)
            self.lay(range(swap.start, swap.middle), joint, after, swaps, ())

    def normalized(self, tokens: Sequence[str]) -> tuple[tuple[Edge, ...], ...]:
        """Number the nodes by depth, which keeps edges short, and push the weights forwards."""
        ordered = sorted(range(len(self.depths)), key=self.depths.__getitem__)
        numbers = {node: number for number, node in enumerate(ordered)}
        log_mass, nodes = {ordered.pop(): 0.0}, []
        for node in reversed(ordered):
            edges = self.edges[node]
            weights = [sum(map(_log_odds, opens)) + log_mass[end] for _, end, opens in edges]
            top = max(weights)
            total = log_mass[node] = top + math.log(sum(math.exp(each - top) for each in weights))
            nodes.append(
                tuple(
                    Edge(tokens[word], numbers[end], weight - total, word, opens)
                    for (word, end, opens), weight in zip(edges, weights, strict=True)
                )
            )
        return tuple(reversed(nodes))


@dataclass(frozen=True, slots=True)
class LatticePath:
    order: Order
    log_probability: float
    swaps: list[Swap]


def best_paths(lattice: Lattice, count: int) -> list[LatticePath]:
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


def _trace(arrival: Any) -> LatticePath:
    edges: list[Edge] = []
    while arrival[2] is not None:
        edges.append(arrival[2])
        arrival = arrival[3]
    edges.reverse()
    return LatticePath(
        [edge.source for edge in edges if edge.source is not None],
        sum(edge.log_probability for edge in edges),
        [swap for edge in edges for swap in edge.opens],
    )
