"""The shallow constituent trees on which the rules work."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from reorder_plugin.core.tree import ROOT, Tree

NONE = "none"
"""The tag and the label of a parent or a child that does not exist."""
HEAD = "head"


@dataclass(slots=True, eq=False)
class Node:
    """The source words `[start, end)`: one word, or a head beside its dependents."""

    tag: str
    label: str
    start: int
    end: int
    children: Sequence["Node"] = ()


def shallow_tree(tree: Tree) -> Node:
    """Give each word with dependents a node, tagged `_VBD` for `VBD`, in which it is the `head`.

    A dependent that another word cuts off from its head is lifted to the first ancestor that it
    touches. So the leaves are in source order, and only a rule can move a word.
    """
    dependents = tree.children()
    top_down = list(dependents[ROOT])
    for word in top_down:  # The list grows as it is walked.
        top_down += dependents[word]
    offered: list[list[Node]] = [[] for _ in dependents]
    for word in reversed(top_down):
        tag = _name(tree.universal_tags[word] if tree.tags[word] == "_" else tree.tags[word])
        node = Node(tag, _name(tree.labels[word]), word, word + 1)
        offered[tree.heads[word]] += _adopt(node, offered[word]) if offered[word] else (node,)
    roots = sorted(offered[ROOT], key=_start)
    return roots[0] if len(roots) == 1 else Node("_TOP", "top", 0, len(tree.heads), roots)


def _adopt(head: Node, offered: list[Node]) -> list[Node]:
    """The phrase of `head` and the nodes that touch it, among the nodes that must be lifted."""
    row = sorted([*offered, head], key=_start)
    first = last = row.index(head)
    while first > 0 and row[first - 1].end == row[first].start:
        first -= 1
    while last + 1 < len(row) and row[last].end == row[last + 1].start:
        last += 1
    if first < last:
        family = row[first : last + 1]
        phrase = Node(f"_{head.tag}", head.label, family[0].start, family[-1].end, family)
        row[first : last + 1] = [phrase]
        head.label = HEAD
    return row


def _start(node: Node) -> int:
    return node.start


@lru_cache(maxsize=4096)
def _name(value: str) -> str:
    """A spelling that a rule file can hold, and that cannot be taken for `none`."""
    name = "_".join(value.split()) or "_"
    return f"{NONE}_" if name == NONE else name
