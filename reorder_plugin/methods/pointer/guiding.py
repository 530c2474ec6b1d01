"""A teacher for distilling: a network whose doubts a second reorderer settles.

Outside its domain a network misreads words that it has never seen. Rules on a parser's trees do
not, but they know fewer constructions. Their errors differ, so together they beat both.
"""

import math
from collections.abc import Sequence

import numpy as np

from reorder_plugin.applying.model import record_of
from reorder_plugin.core.errors import UsageError
from reorder_plugin.core.permutation import Order
from reorder_plugin.core.reorderer import Reorderer
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.methods.pointer.btg import search_on_host
from reorder_plugin.methods.pointer.reorderer import PointerReorderer

_MOST_CERTAIN = 1 - 1e-6
# A target language may lack these. The aligner then ties them to a particle or a verb's ending,
# and the network learns to put an article after its noun, and a pronoun after its verb.
_LEFT_TO_THE_GUIDE = "DET", "PRON"


class Guided:
    def __init__(self, network: Reorderer, guide: Reorderer, weight: float) -> None:
        """The guide's vote on a pair of words counts as a logit of `weight`."""
        if not isinstance(network, PointerReorderer):
            raise UsageError("--guide needs a pointer network as the teacher", "Leave it out.")
        if not 0 < weight < math.inf:
            raise UsageError(f"a guide cannot weigh {weight}", "Give a number above 0, such as 1.")
        self._network, self._guide, self._weight = network, guide, weight
        self.needs_trees = network.needs_trees or guide.needs_trees

    def orders(self, sentences: Sequence[Sentence]) -> list[Order]:
        """The best BTG order for the sum of both votes on each pair of words."""
        orders = self._guide.orders([_as_seen_by(self._guide, each) for each in sentences])
        seen = [_as_seen_by(self._network, each) for each in sentences]
        for row, (before, weights) in self._network.pair_scores(seen):
            if tree := sentences[row].tree:
                weights = weights * ~np.isin(tree.universal_tags, _LEFT_TO_THE_GUIDE)
            before, places = before.clip(1 - _MOST_CERTAIN, _MOST_CERTAIN), np.argsort(orders[row])
            votes = np.log(before / before.T) * np.outer(weights, weights)
            votes += self._weight * np.sign(places - places[:, None])
            orders[row] = search_on_host(votes[None])[0].tolist()
        return orders


def _as_seen_by(reorderer: Reorderer, sentence: Sentence) -> Sentence:
    record = record_of(reorderer)
    return record.as_seen(sentence) if record else sentence
