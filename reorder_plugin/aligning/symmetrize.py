"""Merging the two directions of an alignment (Koehn, Och and Marcu 2003).

NLTK has grow-diag-final-and too, but is a large dependency for thirty lines.
"""

from collections.abc import Callable
from itertools import chain

from reorder_plugin.core.alignment import Links
from reorder_plugin.core.errors import UsageError
from reorder_plugin.core.settings import suggestion

Posteriors = list[tuple[int, int, float, float]]
"""A source and a target index, and how likely that link is in each direction."""
Merge = Callable[[Posteriors], Links]
_NEIGHBOURS = [(-1, 0), (0, -1), (1, 0), (0, 1), (-1, -1), (-1, 1), (1, -1), (1, 1)]


def intersect(forward: Links, backward: Links) -> Links:
    return sorted(set(forward) & set(backward))


def grow_diag_final_and(forward: Links, backward: Links) -> Links:
    union, links = {*forward, *backward}, intersect(forward, backward)
    sources, targets = {source for source, _ in links}, {target for _, target in links}

    def add(source: int, target: int) -> None:
        links.append((source, target))
        sources.add(source)
        targets.add(target)

    for source, target in links:  # The list grows as it is walked, so new links grow too.
        for down, across in _NEIGHBOURS:
            near = source + down, target + across
            if near in union and (near[0] not in sources or near[1] not in targets):
                add(*near)
    for source, target in forward + backward:
        if source not in sources and target not in targets:
            add(source, target)
    return sorted(links)


SYMMETRIZATIONS: dict[str, Callable[[Links, Links], Links]] = {
    "intersect": intersect,
    "grow-diag-final-and": grow_diag_final_and,
}


def symmetrization(name: str) -> Merge:
    if name not in SYMMETRIZATIONS:
        raise UsageError(f"unknown symmetrisation '{name}'", suggestion(name, SYMMETRIZATIONS))

    def merge(found: Posteriors) -> Links:
        forward = [(source, target) for source, target, chance, _ in found if chance > 0.5]
        backward = [(source, target) for source, target, _, chance in found if chance > 0.5]
        return SYMMETRIZATIONS[name](forward, backward)

    return merge


def likeliest(threshold: float) -> Merge:
    """Each source word's best link, if the geometric mean of its posteriors reaches `threshold`."""

    def merge(found: Posteriors) -> Links:
        best: dict[int, tuple[float, int]] = {}
        for source, target, forward, backward in found:
            if forward * backward >= best.get(source, (threshold**2,))[0]:
                best[source] = forward * backward, target
        return [(source, target) for source, (_, target) in best.items()]

    return merge


def mean(*versions: Posteriors) -> Posteriors:
    sums: dict[tuple[int, int], list[float]] = {}
    for source, target, forward, backward in chain(*versions):
        total = sums.setdefault((source, target), [0, 0])
        total[0] += forward / len(versions)
        total[1] += backward / len(versions)
    return sorted((*link, forward, backward) for link, (forward, backward) in sums.items())
