"""Why the network chose an order: the blocks that it swapped, and how sure it is of them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reorder_plugin.core.permutation import Order
from reorder_plugin.core.reorderer import Explanation, Move

Floats = NDArray[np.floating]
SWAP = "swap"


class PairProbabilities(NamedTuple):
    """That one word of a sentence comes before another, and that each has a translation."""

    precedence: Floats
    aligned: Floats

    def explanation(self, order: Order) -> Explanation:
        """The confidence is the expected τ. Adding the expected FRS ranked no better on dev."""
        moves = [
            Move(SWAP, words, over, self._mean(*map(np.ravel, np.meshgrid(words, over))))
            for words, over in swapped_blocks(order)
        ]
        earlier, later = np.take(order, np.triu_indices(len(order), 1))
        return Explanation(moves, self._mean(earlier, later))

    def _mean(self, first: NDArray[np.integer], second: NDArray[np.integer]) -> float:
        """A pair counts as far as both of its words are likely to have a translation."""
        weights = self.aligned[first] * self.aligned[second]
        total = weights.sum()
        return round(float(self.precedence[first, second] @ weights / total), 4) if total else 1.0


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
