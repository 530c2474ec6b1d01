"""The swaps that an alignment shows (section 4.1)."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from itertools import accumulate, product

from reorder_plugin.core.alignment import Links

Place = tuple[int, int, int]
"""The left sequence is `[start, middle)` and the right one `[middle, end)`."""


def aligned_swaps(links: Links) -> list[Place]:
    """Every two parallel consecutive sequences that are adjacent on both sides, and change places.

    Words without a link do not count, so each sequence starts and ends with a linked word. The
    right one starts at the first linked word after the left one, which takes the words between.
    """
    words = sorted({source for source, _ in links})
    blocks = list(_blocks(words, links))
    starts = defaultdict(list)
    for first, after, lowest, _ in blocks:
        starts[after, lowest].append(first)
    return [
        (words[start], words[first], words[after - 1] + 1)
        for first, after, _, highest in blocks
        for start in starts.get((first, highest + 1), ())
    ]


def maximal_swaps(swaps: list[Place]) -> list[Place]:
    """The longest swaps, and the longest ones inside their sequences in turn.

    `a b c` becomes `c b a` by swapping `a` with `b c`, or `a b` with `c`. The first is taken.
    """
    chosen: list[Place] = []
    for start, middle, end in sorted(swaps, key=lambda swap: (swap[0] - swap[2], swap[1])):
        if not any(start < border < end for longer in chosen for border in longer):
            chosen.append((start, middle, end))
    return sorted(chosen)


def variants(swap: Place, length: int, is_linked: Callable[[int], bool]) -> Iterator[Place]:
    """The same swap with each choice of the unlinked words at its three borders."""

    def borders(border: int, step: int) -> Iterator[int]:
        yield border
        while 0 <= border + step <= length and not is_linked(min(border, border + step)):
            border += step
            yield border

    start, middle, end = swap
    return product(borders(start, -1), borders(middle, -1), borders(end, 1))


def _blocks(words: list[int], links: Links) -> Iterator[tuple[int, int, int, int]]:
    """Runs of `words` that share no target word with the rest, with their target range.

    Both sides are counted in linked words alone.
    """
    target_counts = Counter(target for _, target in links)
    rank = {target: index for index, target in enumerate(sorted(target_counts))}
    links_before = [0, *accumulate(target_counts[target] for target in rank)]
    ranks = defaultdict(list)
    for source, target in links:
        ranks[source].append(rank[target])
    for first in range(len(words)):
        lowest, highest, count = len(rank), -1, 0
        for after in range(first + 1, len(words) + 1):
            own = ranks[words[after - 1]]
            lowest, highest, count = min(lowest, *own), max(highest, *own), count + len(own)
            if count == links_before[highest + 1] - links_before[lowest]:
                yield first, after, lowest, highest
