"""Running a whole sequence of rules at one node.

A set of rules is an integer with one bit a rule. A few ANDs then test them all against a window,
so the time depends on the rules that apply, and hardly on how many there are.
"""

from collections.abc import Iterator, Sequence

from reorder_plugin.methods.tree_rules.rule import NODE_FEATURES, Rule
from reorder_plugin.methods.tree_rules.shallow_tree import NONE, Node


class Matcher:
    def __init__(self, rules: Sequence[Rule]) -> None:
        self._rules = rules
        self._all = (1 << len(rules)) - 1
        self._asking: dict[tuple[str, str], int] = {}
        self._testing: dict[str, int] = {}
        for index, rule in enumerate(rules):
            for feature, value in rule.conditions:
                self._asking[feature, value] = self._asking.get((feature, value), 0) | 1 << index
                self._testing[feature] = self._testing.get(feature, 0) | 1 << index
        places = range(max((len(rule.order) for rule in rules), default=0))
        self._beyond = [self._those([len(r.order) <= place for r in rules]) for place in places]
        self._edge = [
            self._beyond[place] | self._those([rule.is_missing(place) for rule in rules])
            for place in places
        ]
        self._by_child: dict[tuple[str, str], list[int]] = {}

    def rearrange(
        self, node: Node, parent: Node | None, blocked: int
    ) -> Iterator[tuple[int, Sequence[Node], Sequence[Node]]]:
        """Permute the children. Yield each rule's index, and its window before and after."""
        above = (parent.tag, parent.label) if parent else (NONE, NONE)
        left = ~blocked
        for feature, value in zip(NODE_FEATURES, (node.tag, node.label, *above), strict=True):
            left &= self._accepting(feature, value)
        while left and (match := self._first_match(node.children, left)):
            index, start = match
            order, padded = self._rules[index].order, [None, *node.children, None]
            window = padded[start : start + len(order)]
            padded[start : start + len(order)] = moved = [window[child] for child in order]
            node.children = list(filter(None, padded))
            yield index, list(filter(None, window)), list(filter(None, moved))
            left &= -2 << index

    def _first_match(self, children: Sequence[Node], rules: int) -> tuple[int, int] | None:
        """The earliest rule that fits, and its leftmost window; 1 starts at the first child."""
        row = [self._edge, *map(self._child_masks, children), self._edge, self._beyond]
        match = None
        for start in range(len(children)):
            fitting = rules
            for place, masks in enumerate(row[start : start + len(self._edge)]):
                fitting &= masks[place]
                if not fitting:
                    break
            else:
                earliest = fitting & -fitting
                match = earliest.bit_length() - 1, start
                rules &= earliest - 1
        return match

    def _child_masks(self, child: Node) -> list[int]:
        """For each place in a window, the rules that accept this child there."""
        key = child.tag, child.label
        if key not in self._by_child:
            self._by_child[key] = [
                self._accepting(f"{place}T", child.tag) & self._accepting(f"{place}L", child.label)
                for place in range(1, len(self._edge) + 1)
            ]
        return self._by_child[key]

    def _accepting(self, feature: str, value: str) -> int:
        return self._all & ~self._testing.get(feature, 0) | self._asking.get((feature, value), 0)

    @staticmethod
    def _those(chosen: Sequence[bool]) -> int:
        return sum(1 << index for index, is_chosen in enumerate(chosen) if is_chosen)
