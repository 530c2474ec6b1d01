"""From a decision at each head to an order of the whole sentence."""

from collections.abc import Callable, Sequence

from reorder_plugin.core.permutation import Order
from reorder_plugin.core.tree import ROOT, children_of, top_down

Children = Sequence[Sequence[int]]
Arrange = Callable[[int, list[int]], Sequence[int]]


def linearize(children: Children, arrange: Arrange | None = None) -> Order:
    """Read off a tree, each subtree in one piece.

    `arrange(head, family)` orders a head and its dependents, which it gets left to right.
    """
    order = []
    # Trees can be deeper than Python's stack. On this one, ~word is a word without its subtree.
    pending = list(reversed(children[ROOT]))
    while pending:
        head = pending.pop()
        if head < 0:
            order.append(~head)
        elif not children[head]:
            order.append(head)
        else:
            family = sorted([*children[head], head])
            arranged = arrange(head, family) if arrange else family
            pending += [~word if word == head else word for word in reversed(arranged)]
    return order


def subtree_sizes(children: Children) -> list[int]:
    sizes = [1] * (len(children) - 1)
    for word in reversed(top_down(children)):
        for child in children[word]:
            sizes[word] += sizes[child]
    return sizes


def projective(heads: Sequence[int]) -> list[list[int]]:
    """The children in a tree whose read-off is the original order.

    A phrase that is cut off from its head goes to the nearest ancestor that it can reach.
    """
    children = children_of(heads)
    first, last = list(range(len(heads))), list(range(len(heads)))
    for head in reversed(top_down(children)):
        if not children[head]:
            continue
        dependents, children[head] = sorted(children[head]), []
        for word in [w for w in reversed(dependents) if w < head] + [
            w for w in dependents if w > head
        ]:
            if last[word] + 1 == first[head]:
                first[head] = first[word]
            elif first[word] - 1 == last[head]:
                last[head] = last[word]
            else:
                children[heads[head]].append(word)
                continue
            children[head].append(word)
    children[ROOT].sort()
    return children
