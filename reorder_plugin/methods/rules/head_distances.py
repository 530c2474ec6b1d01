"""The order of a head and its dependents with the least sum of squared head distances (SHD²).

A family is its members' sizes in words, left to right, and the index of the head. A dependent's
distance is that of its nearest word: 1 plus the sizes of the members in between. Ties go to the
order with the fewest inverted word pairs. Both searches are exact and take polynomial time.
"""

from collections.abc import Sequence
from itertools import accumulate, groupby


def shd(sizes: Sequence[int], head: int, order: Sequence[int]) -> int:
    at, total = order.index(head), 0
    for side in (order[:at][::-1], order[at + 1 :]):
        distance = 1
        for member in side:
            total += distance**2
            distance += sizes[member]
    return total


def inversions(sizes: Sequence[int], order: Sequence[int]) -> int:
    return sum(sizes[a] * sizes[b] for i, a in enumerate(order) for b in order[i:] if b < a)


def best_order(sizes: Sequence[int], head: int) -> list[int]:
    """Any member may move.

    Each side of a best order grows in size from the head outwards, and members of one size keep
    their order. So the sizes are placed from the smallest, and the only choice is how many of each
    go left. What that costs depends only on the number of words that are on the left already.
    """
    dependents = sorted((m for m in range(len(sizes)) if m != head), key=sizes.__getitem__)
    placed, placed_words = [head], 0
    best = {0: (0, 0, [head])}  # By the words on the left: SHD², inversions and the order.
    for size, run in groupby(dependents, sizes.__getitem__):
        group = list(run)
        crossings = _crossings_by_split(sizes, group, placed)
        extended: dict[int, tuple[int, int, list[int]]] = {}
        for left, (cost, inverted, order) in best.items():
            for split, crossed in enumerate(crossings):
                added = _run_cost(left, size, split)
                added += _run_cost(placed_words - left, size, len(group) - split)
                option = cost + added, inverted + crossed, group[:split] + order + group[split:]
                key = left + split * size
                extended[key] = min(extended.get(key, option), option)
        best = extended
        placed += group
        placed_words += size * len(group)
    return min(best.values())[2]


def best_order_of_single_tokens(sizes: Sequence[int], head: int) -> list[int]:
    """Only the head and dependents of one word may move, so longer ones keep their order.

    Single words are best next to the head. That leaves two choices: how many of them go left, and
    how many of the phrases.
    """
    words = [m for m, size in enumerate(sizes) if size == 1 and m != head]
    phrases = [m for m, size in enumerate(sizes) if size > 1 and m != head]
    costs = {}
    for cut in range(len(phrases) + 1):
        left = _moments([sizes[m] for m in reversed(phrases[:cut])])
        right = _moments([sizes[m] for m in phrases[cut:]])
        for split in range(len(words) + 1):
            costs[cut, split] = _side_cost(split, *left) + _side_cost(len(words) - split, *right)
    least = min(costs.values())
    orders = [
        [*phrases[:cut], *words[:split], head, *words[split:], *phrases[cut:]]
        for (cut, split), cost in costs.items()
        if cost == least
    ]
    return min(orders, key=lambda order: (inversions(sizes, order), order))


def _crossings_by_split(sizes: Sequence[int], group: list[int], placed: list[int]) -> list[int]:
    """Word pairs inverted between `group` and `placed`, with 0, 1, ... of the group on the left."""
    before = [sizes[m] * sum(sizes[other] for other in placed if other < m) for m in group]
    after = [sizes[m] * sum(sizes[other] for other in placed if other > m) for m in group]
    changes = (left - right for left, right in zip(before, after, strict=True))
    return list(accumulate(changes, initial=sum(after)))


def _run_cost(between: int, size: int, count: int) -> int:
    """The sum of (1 + between + i × size)² for i below `count`."""
    pairs = count * (count - 1)
    squares = pairs * (2 * count - 1) // 6
    return count * (1 + between) ** 2 + (1 + between) * size * pairs + size**2 * squares


def _moments(sizes: list[int]) -> tuple[int, int, int]:
    """The count, sum and sum of squares of the distances of phrases in a row from the head."""
    distances = list(accumulate(sizes, initial=1))[:-1]
    return len(distances), sum(distances), sum(distance**2 for distance in distances)


def _side_cost(words: int, count: int, total: int, squares: int) -> int:
    """The cost of some single words and, beyond them, phrases with these moments."""
    return _run_cost(0, 1, words) + squares + 2 * words * total + count * words**2
