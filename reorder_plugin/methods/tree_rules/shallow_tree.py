"""The shallow constituent trees on which the rules work."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from reorder_plugin.core.tree import ROOT, Tree, projective, top_down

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

    The tree is first made projective. So the leaves are in source order, and only a rule can move
    a word.
    """
    nodes = [
        Node(_name(tree.universal_tags[word] if tag == "_" else tag), _name(label), word, word + 1)
        for word, (tag, label) in enumerate(zip(tree.tags, tree.labels, strict=True))
    ]
    dependents = projective(tree.heads)
    for word in reversed(top_down(dependents)):
        if dependents[word]:
            head, family = nodes[word], [nodes[each] for each in sorted([word, *dependents[word]])]
            nodes[word] = Node(f"_{head.tag}", head.label, family[0].start, family[-1].end, family)
            head.label = HEAD
    roots = [nodes[word] for word in dependents[ROOT]]
    return roots[0] if len(roots) == 1 else Node("_TOP", "top", 0, len(nodes), roots)


@lru_cache(maxsize=4096)
def _name(value: str) -> str:
    """A spelling that a rule file can hold, and that cannot be taken for `none`."""
    name = "_".join(value.split()) or "_"
    return f"{NONE}_" if name == NONE else name
