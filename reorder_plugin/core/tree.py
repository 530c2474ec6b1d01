"""Dependency trees."""

from collections.abc import Sequence
from dataclasses import dataclass

ROOT = -1


@dataclass(frozen=True, slots=True)
class Tree:
    """A dependency analysis, with one entry a token in each field. An unknown value is `_`.

    Args:
        heads: 0-based. -1 marks a root, of which there may be several.
        labels: Of each word's relation to its head.
        tags, universal_tags: The treebank's own (Penn, STTS), and UPOS.
        lemmas, features: As in CoNLL-U.

    >>> Tree((1, -1), ("nsubj", "root"), *[("_", "_")] * 4).children()
    [[], [0], [1]]
    """

    heads: tuple[int, ...]
    labels: tuple[str, ...]
    tags: tuple[str, ...]
    universal_tags: tuple[str, ...]
    lemmas: tuple[str, ...]
    features: tuple[str, ...]

    def children(self) -> list[list[int]]:
        """Each word's dependents, left to right. The roots come last, so `[ROOT]` gives them."""
        return children_of(self.heads)

    def part(self, words: Sequence[int]) -> "Tree":
        """The tree of these words. Each hangs from its nearest ancestor among them, if any."""
        places = {word: place for place, word in enumerate(words)} | {ROOT: ROOT}
        heads = []
        for word in words:
            while (word := self.heads[word]) not in places:
                pass
            heads.append(places[word])
        return Tree(tuple(heads), *(tuple(each[word] for word in words) for each in self.columns()))

    def columns(self) -> tuple[tuple[str, ...], ...]:
        """Every field but `heads`."""
        return self.labels, self.tags, self.universal_tags, self.lemmas, self.features


def children_of(heads: Sequence[int]) -> list[list[int]]:
    children: list[list[int]] = [[] for _ in range(len(heads) + 1)]
    for word, head in enumerate(heads):
        children[head].append(word)
    return children


def top_down(children: Sequence[Sequence[int]], start: int = ROOT) -> list[int]:
    """The words below `start`, each after its head."""
    words = list(children[start])
    for word in words:
        words += children[word]
    return words


def word_in_cycle(heads: Sequence[int]) -> int | None:
    """A word that is its own ancestor, if there is one."""
    first_reached_from = [-1] * len(heads)
    for start in range(len(heads)):
        word = start
        while word != ROOT and first_reached_from[word] < 0:
            first_reached_from[word] = start
            word = heads[word]
        if word != ROOT and first_reached_from[word] == start:
            return word
    return None


def projective(heads: Sequence[int], lift: bool = True) -> list[list[int]]:
    """The children in a tree without crossing arcs, whose phrases are in the original order.

    A dependent that is cut off from its head is lifted to the nearest ancestor that it touches.
    Without `lift`, it becomes a root. The roots are sorted, but other children are not.
    """
    children = children_of(heads)
    first, last = list(range(len(heads))), list(range(len(heads)))
    for head in reversed(top_down(children)):
        if not children[head]:
            continue
        dependents, children[head] = sorted(children[head]), []
        outwards = [word for word in reversed(dependents) if word < head]
        outwards += [word for word in dependents if word > head]
        for word in outwards:
            if last[word] + 1 == first[head]:
                first[head] = first[word]
            elif first[word] - 1 == last[head]:
                last[head] = last[word]
            else:
                children[heads[head] if lift else ROOT].append(word)
                continue
            children[head].append(word)
    children[ROOT].sort()
    return children


def split_forms(forms: tuple[str, ...], tree: Tree) -> Tree:
    """Give each part of a form with spaces its own node, as it has its own index in text."""
    owners = [word for word, form in enumerate(forms) for _ in form.split()]
    last_part = {word: part for part, word in enumerate(owners)} | {ROOT: ROOT}
    attachments = [
        (last_part[tree.heads[word]], tree.labels[word])
        if part == last_part[word]
        else (last_part[word], "goeswith")
        for part, word in enumerate(owners)
    ]
    heads, labels = zip(*attachments, strict=True)
    columns = tree.tags, tree.universal_tags, tree.lemmas, tree.features
    tags, universal_tags, lemmas, features = (tuple(c[word] for word in owners) for c in columns)
    return Tree(heads, labels, tags, universal_tags, lemmas, features)
