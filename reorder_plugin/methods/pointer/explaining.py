"""Why the network chose an order: the blocks that it swapped, and how sure it is of them."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reorder_plugin.core.permutation import Order
from reorder_plugin.core.reorderer import Explanation, Move

Floats = NDArray[np.floating]
SWAP = "swap"


class PairProbabilities(NamedTuple):
    """The precedence head's view of one sentence. `EncoderOutput` explains the fields."""

    precedence: Floats
    neighbours: Floats
    aligned: Floats

    def explanation(self, order: Order) -> Explanation:
        """The confidence is the mean of the two order scores that the head expects."""
        moves = [
            Move(SWAP, words, over, round(self._before(words, over), 4))
            for words, over in swapped_blocks(order)
        ]
        return Explanation(moves, (self.expected_tau(order) + self.expected_frs(order)) / 2)

    def expected_tau(self, order: Order) -> float:
        weights = np.triu(np.outer(self.aligned[order], self.aligned[order]), 1)
        return _mean(self.precedence[np.ix_(order, order)], weights)

    def expected_frs(self, order: Order) -> float:
        """Of the pairs that should stand side by side, the share that do, unaligned words apart."""
        neighbours = self.neighbours[np.ix_(order, order)]
        np.fill_diagonal(neighbours, 0)
        unaligned = np.log1p(-self.aligned[order].clip(max=1 - 1e-9))
        so_far = unaligned.cumsum()
        none_between = np.exp(((so_far - unaligned)[None, :] - so_far[:, None]).clip(max=0))
        return _mean(np.triu(none_between, 1), neighbours)

    def _before(self, words: Sequence[int], others: Sequence[int]) -> float:
        """A pair counts as far as both of its words are likely to have a translation."""
        weights = np.outer(self.aligned[list(words)], self.aligned[list(others)])
        return _mean(self.precedence[np.ix_(words, others)], weights)


def _mean(values: Floats, weights: Floats) -> float:
    return float((values * weights).sum() / total) if (total := weights.sum()) else 1.0


def swapped_blocks(order: Order) -> list[tuple[tuple[int, ...], tuple[int, ...]]]:
    """Each block that moved left, and the words that it passed, the largest first.

    Each pair of words that the order turns round is in exactly one of them.
    """
    found = [
        (tuple(block), tuple(sorted(passed)))
        for blocks in _joins(order)
        for place, block in enumerate(blocks)
        if (passed := [w for later in blocks[place:] if later[0] < block[0] for w in later])
    ]
    return sorted(found, key=lambda swap: (-len(swap[0]) - len(swap[1]), swap))


def _joins(order: Order) -> Iterator[list[range]]:
    """The nodes of the permutation's tree: the fewest neighbours that form a span of the source.

    In a BTG order those are always two. The pointer can also make knots such as `1 3 0 2`.
    """
    stack: list[range] = []
    for word in order:
        stack.append(range(word, word + 1))
        start, stop, size, count = word, word + 1, 1, 1
        while count < len(stack):
            count += 1
            block = stack[-count]
            start, stop, size = min(start, block.start), max(stop, block.stop), size + len(block)
            if stop - start == size:
                yield stack[-count:]
                stack[-count:], count = [range(start, stop)], 1
