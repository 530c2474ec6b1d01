"""Merging the two directions of an alignment (Koehn, Och and Marcu 2003).

NLTK has grow-diag-final-and too. But in Python, merging takes as long as aligning, on one core.
"""

from collections.abc import Callable
from functools import partial
from itertools import chain

from reorder_plugin.aligning import _hmm
from reorder_plugin.core.alignment import Links
from reorder_plugin.core.errors import UsageError
from reorder_plugin.core.settings import suggestion

Posteriors = list[tuple[int, int, float, float]]
"""A source and a target index, and how likely that link is in each direction. It is sorted."""
Merge = Callable[[Posteriors], Links]
SYMMETRIZATIONS: dict[str, Merge] = {
    "intersect": _hmm.intersect,
    "grow-diag-final-and": _hmm.grow_diag_final_and,
}


def symmetrization(name: str) -> Merge:
    if name not in SYMMETRIZATIONS:
        raise UsageError(f"unknown symmetrisation '{name}'", suggestion(name, SYMMETRIZATIONS))
    return SYMMETRIZATIONS[name]


def likeliest(threshold: float) -> Merge:
    """Each source word's best link, if the geometric mean of its posteriors reaches `threshold`."""
    return partial(_hmm.likeliest, threshold)


def mean(*versions: Posteriors) -> Posteriors:
    sums: dict[tuple[int, int], list[float]] = {}
    for source, target, forward, backward in chain(*versions):
        total = sums.setdefault((source, target), [0, 0])
        total[0] += forward / len(versions)
        total[1] += backward / len(versions)
    return sorted((*link, forward, backward) for link, (forward, backward) in sums.items())
