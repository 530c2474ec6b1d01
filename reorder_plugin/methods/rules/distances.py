"""The table of dependency distances (Zwarts and Dras 2007, table 1)."""

from collections import Counter
from collections.abc import Iterable, Sequence

from reorder_plugin.core.errors import DataError
from reorder_plugin.core.permutation import identity, invert, is_permutation
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.core.tree import ROOT
from reorder_plugin.formats.lines import in_step
from reorder_plugin.parsing.analysis import analyse
from reorder_plugin.parsing.restructuring import main_verbs_as_heads


def dependency_distances(
    sentences: Iterable[Sentence],
    orders: Iterable[Sequence[int]] | None = None,
    limits: Sequence[int] = (1, 2, 3, 4, 5, 10, 15, 20),
) -> dict[int, float]:
    """For each limit, the percentage of words that are at most so far from their head.

    Distances are measured after reordering by `orders`, if they are given. Main verbs are heads.
    Roots and punctuation are not counted.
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
