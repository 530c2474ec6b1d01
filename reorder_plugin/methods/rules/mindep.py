"""Minimal dependency reordering (Zwarts and Dras 2007), and their table of dependency distances.

Each head and its dependents take the order with the least sum of squared head distances (SHD²).
The searches see such a family as its members' sizes in words, left to right, and the index of the
head. A dependent's distance is that of its nearest word: 1 plus the sizes of the members in
between. Ties go to the order with the fewest inverted word pairs. Both searches are exact and take
polynomial time.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import accumulate, groupby
from pathlib import Path

from reorder_plugin.core.arguments import checks_types
from reorder_plugin.core.errors import DataError
from reorder_plugin.core.permutation import identity, invert, is_permutation
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.core.settings import check_range
from reorder_plugin.core.tree import ROOT
from reorder_plugin.files.lines import File, in_step
from reorder_plugin.methods.rules.base import (
    Arrange,
    Children,
    FamilyReorderer,
    read_rule_file,
    subtree_sizes,
)
from reorder_plugin.parsing.analysis import Analysis, analyse
from reorder_plugin.parsing.restructuring import main_verbs_as_heads

LIMITED_RULES = Path(__file__).parent / "sets" / "mindep-limited.yaml"
FIRST_LIMITED_EDITION = LIMITED_RULES.with_name("mindep-limited-1.yaml")


@dataclass(frozen=True)
class MoveLimits:
    single_tokens: bool = False
    threshold: float = 1.0
    """A new order may have at most this share of the old SHD². The paper's R is 1 less this."""

    def __post_init__(self) -> None:
        check_range(self, 0, 1, "threshold")


class MinDepReorderer(FamilyReorderer):
    def __init__(self, limits: MoveLimits | None = None) -> None:
        self._limits = limits or MoveLimits()

    @classmethod
    def load(cls, file: File = LIMITED_RULES) -> "MinDepReorderer":
        return cls(read_rule_file(MoveLimits, file))

    def _restructure(self, tree: Analysis) -> None:
        main_verbs_as_heads(tree)

    def _arranger(self, tree: Analysis, children: Children) -> Arrange:
        return partial(self._arrange, tree, subtree_sizes(children))

    def _rule_name(self, tree: Analysis, head: int) -> str:
        return "minimal-distance"

    def _arrange(self, tree: Analysis, sizes: list[int], head: int, family: list[int]) -> list[int]:
        members = [i for i, w in enumerate(family) if w == head or tree.roles[w] != "punctuation"]
        if len(members) < 3:
            return family
        # Punctuation is no dependent. At the edges it stays, and elsewhere it goes with its
        # neighbour on the side away from the head.
        at = members.index(family.index(head))
        spans = [slice(members[i], members[i + 1]) for i in range(at)]
        spans.append(slice(members[at], members[at] + 1))
        spans += [slice(members[i - 1] + 1, members[i] + 1) for i in range(at + 1, len(members))]
        units = [family[span] for span in spans]
        lengths = [sum([sizes[word] for word in unit]) for unit in units]
        lengths[at] = 1
        order = _accepted_order(tuple(lengths), at, self._limits)
        arranged = [word for index in order for word in units[index]]
        return family[: members[0]] + arranged + family[members[-1] + 1 :]


@lru_cache(maxsize=8192)
def _accepted_order(sizes: tuple[int, ...], head: int, limits: MoveLimits) -> list[int]:
    old = list(range(len(sizes)))
    new = (best_order_of_single_tokens if limits.single_tokens else best_order)(sizes, head)
    return new if shd(sizes, head, new) / shd(sizes, head, old) <= limits.threshold else old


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


@checks_types
def dependency_distances(
    sentences: Iterable[Sentence],
    orders: Iterable[Sequence[int]] | None = None,
    limits: Sequence[int] = (1, 2, 3, 4, 5, 10, 15, 20),
) -> dict[int, float]:
    """For each limit, the percentage of words that are at most so far from their head.

    Main verbs are heads. Roots and punctuation are not counted.

    Args:
        sentences: Each with its tree.
        orders: If given, distances are measured after reordering by these.
        limits: The distances to report.

    >>> trees = list(read_sentences("test.en.conllu"))
    >>> orders = [each.order for each in reorder("mindep", trees)]
    >>> dependency_distances(trees, orders)[2] >= dependency_distances(trees)[2]
    True
    """
    counts: Counter[int] = Counter()
    rows: Iterable[tuple[Sentence, Sequence[int]]]
    if orders is None:
        rows = ((sentence, identity(len(sentence))) for sentence in sentences)
    else:
        rows = in_step(("the sentences", sentences), ("the orders", orders))
    for number, (sentence, order) in enumerate(rows, 1):
        if not is_permutation(order, len(sentence)):
            raise DataError(f"order {number} does not fit its sentence", "Give one order for each.")
        if sentence.tokens:
            counts.update(_distances(sentence, invert(order)))
    total = counts.total() or 1
    return {
        limit: 100 * sum(count for distance, count in counts.items() if distance <= limit) / total
        for limit in limits
    }


def _distances(sentence: Sentence, positions: Sequence[int]) -> list[int]:
    tree = analyse(sentence)
    main_verbs_as_heads(tree)
    return [
        abs(positions[word] - positions[head])
        for word, head in enumerate(tree.heads)
        if head != ROOT and tree.roles[word] != "punctuation"
    ]
