"""Tree rules, their notation (`1L:head 3L:none -> 2,1,3`), and the file that lists them.

`rules.txt` holds one rule a line, in the sequence in which they apply.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

from reorder_plugin.core.errors import DataError
from reorder_plugin.core.permutation import identity, is_permutation
from reorder_plugin.files.atomic import write_lines
from reorder_plugin.files.lines import File, read_lines
from reorder_plugin.methods.tree_rules.shallow_tree import NONE

NODE_FEATURES = ("nT", "nL", "pT", "pL")
MAX_WINDOW = 9
ARROW = "->"
_CHILD_FEATURE = re.compile(r"[1-9][TL]")
_ORDER = re.compile(r"[0-9]{1,3}(,[0-9]{1,3})*")
_COMMENT = re.compile(r"(^|\s)#")  # Not every #, because it is a Penn tag.
_LEGEND = """\
# Each rule is tried on the whole tree, from the top, before the next. Edit them freely.
#   conditions -> the new order of a window of neighbouring children
# T is a tag and L a label: of the node (nT, nL), its parent (pT, pL), or a child in the
# window (1T, 1L, 2T...). _NN is a phrase whose head is an NN. none: there is no such node.
"""


@dataclass(frozen=True)
class TreeRule:
    """If a node and a window of its children meet the conditions, the window takes `order`.

    `conditions` are pairs of a feature and its value. `order` is 0-based, and its length is the
    size of the window. The first and the last child of the window may be required to be `none`.
    """

    conditions: tuple[tuple[str, str], ...]
    order: tuple[int, ...]

    def __post_init__(self) -> None:
        size = len(self.order)
        if not is_permutation(self.order, size):
            raise ValueError(f"the order must hold each number from 1 to {size} once")
        if size > MAX_WINDOW:
            raise ValueError(f"an order can have at most {MAX_WINDOW} children")
        if list(self.order) == identity(size):
            raise ValueError("the order moves nothing")
        features = [feature for feature, _ in self.conditions]
        for feature, value in self.conditions:
            if features.count(feature) > 1:
                raise ValueError(f"there are two conditions on {feature[:20]}")
            if feature not in NODE_FEATURES:
                self._check_child(feature, value)

    def _check_child(self, feature: str, value: str) -> None:
        if not _CHILD_FEATURE.fullmatch(feature):
            raise ValueError(f"{feature[:20]!r} is none of the features nT, nL, pT, pL, 1T, 1L...")
        child, last = child_of(feature), len(self.order) - 1
        if child > last:
            raise ValueError(f"{feature} lies outside an order of {last + 1} children")
        if value == NONE and (child not in (0, last) or self.order[child] != child):
            raise ValueError("only a first or last child that keeps its place can be none")
        if value != NONE and self.is_missing(child):
            raise ValueError(f"child {child + 1} cannot be both none and {value[:20]}")

    def is_missing(self, child: int) -> bool:
        """Whether this place of the window must lie just outside the children of the node."""
        return any((f"{child + 1}{kind}", NONE) in self.conditions for kind in "TL")

    @classmethod
    def parse(cls, text: str) -> "TreeRule":
        """Raises a `ValueError` that says what is wrong."""
        fields = [ARROW if field == "→" else field for field in text.split()]
        if ARROW not in fields:
            raise ValueError(f"expected '{ARROW}', between spaces, before the order")
        arrow = fields.index(ARROW)
        numbers = re.sub(r" ?, ?| ", ",", " ".join(fields[arrow + 1 :]))
        if not _ORDER.fullmatch(numbers):
            raise ValueError(f"{' '.join(fields[arrow + 1 :])[:40]!r} is not an order")
        order = tuple(int(number) - 1 for number in numbers.split(","))
        return cls(tuple(map(_condition, fields[:arrow])), order)

    def __str__(self) -> str:
        conditions = (f"{feature}:{value}" for feature, value in self.conditions)
        return " ".join([*conditions, ARROW, ",".join(str(child + 1) for child in self.order)])


def child_of(feature: str) -> int:
    """The 0-based place in the window that a feature such as `2L` looks at."""
    return int(feature[0]) - 1


def swapped_pairs(order: tuple[int, ...]) -> list[tuple[int, int]]:
    """The pairs of children, left one first, that `order` turns round."""
    return [(left, right) for right, left in combinations(order, 2) if left < right]


def _condition(field: str) -> tuple[str, str]:
    feature, _, value = field.partition(":")
    if not value:
        raise ValueError(f"{field[:40]!r} is not a condition")
    return feature, value


def read_rules(file: File) -> list[TreeRule]:
    rules = []
    for number, line in enumerate(read_lines(file), 1):
        text = _COMMENT.split(line, maxsplit=1)[0]
        try:
            rules += [TreeRule.parse(text)] if text.strip() else []
        except ValueError as error:
            remedy = "Write one rule a line, like: 1L:head 2L:dobj -> 2,1"
            raise DataError(str(error), remedy, file, number) from None
    return rules


def write_rules(file: File, rules: Sequence[TreeRule], comments: Mapping[int, str]) -> None:
    """`comments` go beside the rules with these indices."""
    lines = (
        f"{rule!s:<52} # {index + 1}: {comments[index]}" if index in comments else str(rule)
        for index, rule in enumerate(rules)
    )
    write_lines(file, [_LEGEND, *lines])
