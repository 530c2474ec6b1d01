"""Telling which words a rule moved."""

from collections.abc import Iterable, Sequence

from reorder_plugin.core.reorderer import Move
from reorder_plugin.core.tree import top_down
from reorder_plugin.methods.rules.linearize import Children, linearize


def move_of(rule: str, children: Children, head: int, members: Iterable[int]) -> Move:
    """Some members of a head's family as a move: a dependent takes its subtree along."""
    words = []
    for member in members:
        words += [member] if member == head else [member, *top_down(children, member)]
    return Move(rule, tuple(sorted(set(words))))


def read_off_moves(children: Children) -> list[Move]:
    """What reading off a non-projective tree moves, before any rule."""
    order = linearize(children)
    if order == sorted(order):
        return []
    return [Move("read-off", tuple(sorted(displaced(order, [1] * len(order)))))]


def displaced(order: Sequence[int], weights: Sequence[float]) -> list[int]:
    """The lightest set of entries without which an order is ascending."""
    kept: list[
        tuple[float, int]
    ] = []  # The heaviest ascending run to here, and its previous entry.
    for index, word in enumerate(order):
        runs = ((kept[before][0], before) for before in range(index) if order[before] < word)
        weight, previous = max(runs, default=(0, -1))
        kept.append((weight + weights[index], previous))
    staying, index = set(), kept.index(max(kept))
    while index >= 0:
        staying.add(index)
        index = kept[index][1]
    return [word for index, word in enumerate(order) if index not in staying]
