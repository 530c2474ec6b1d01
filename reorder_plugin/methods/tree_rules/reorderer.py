"""Applying learned rules, and the folder that holds them: `config.json` and `rules.txt`."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from reorder_plugin.applying.model import Model, Origin
from reorder_plugin.core.arguments import checks_types
from reorder_plugin.core.errors import DataError, UsageError
from reorder_plugin.core.permutation import Order
from reorder_plugin.core.reorderer import Move
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.files.lines import File
from reorder_plugin.files.model_folder import (
    RESTORE_MODEL,
)
from reorder_plugin.methods.tree_rules.rules import NODE_FEATURES, TreeRule, read_rules, write_rules
from reorder_plugin.methods.tree_rules.shallow_tree import NONE, Node, shallow_tree

_RULES_NAME = "rules.txt"

_Application = tuple[int, Sequence[Node], Sequence[Node]]


class TreeRulesReorderer(Model):
    needs_trees = True
    kind, libraries, format_version, free_version = "tree-rules", ("numpy",), 2, 1

    def __init__(
        self, rules: Iterable[TreeRule], origin: Origin | None = None, comments: Sequence[str] = ()
    ) -> None:
        super().__init__(origin)
        self.rules, self._comments = tuple(rules), comments
        self._matcher = TreeRuleMatcher(self.rules)

    @checks_types
    def first(self, count: int) -> "TreeRulesReorderer":
        """The reorderer that has only the first `count` rules."""
        if count < 0:
            raise UsageError(f"cannot keep {count} rules", "Ask for 0 or more.")
        return TreeRulesReorderer(self.rules[:count], self.origin, self._comments)

    def write_files(self, folder: Path) -> None:
        write_rules(folder / _RULES_NAME, self.rules, dict(enumerate(self._comments)))

    def orders(self, sentences: Sequence[Sentence]) -> list[Order]:
        return [self._run(sentence)[0] for sentence in sentences]

    def explain(self, sentence: Sentence) -> list[Move]:
        moves = []
        for index, before, after in sorted(self._run(sentence)[1], key=lambda each: each[0]):
            moved = [old for old, new in zip(before, after, strict=True) if old is not new]
            words = sorted(word for node in moved for word in range(node.start, node.end))
            moves.append(Move(f"rule {index + 1} ({self.rules[index]})", tuple(words)))
        return moves

    def _run(self, sentence: Sentence) -> tuple[Order, list[_Application]]:
        """The paper takes each rule through the whole tree; this takes each node through all rules.

        The result is the same, because no rule changes what another node's conditions see. A node
        only needs to know which rules applied above it, since those do not apply again.
        """
        order: Order = []
        applications: list[_Application] = []
        pending: list[tuple[Node, Node | None, int]] = [
            (shallow_tree(sentence.required_tree()), None, 0)
        ]
        while pending:
            node, parent, applied = pending.pop()
            if not node.children:
                order += range(node.start, node.end)
                continue
            for application in self._matcher.rearrange(node, parent, applied):
                applications.append(application)
                applied |= 1 << application[0]
            pending += [(child, node, applied) for child in reversed(node.children)]
        return order, applications


def load(folder: File) -> TreeRulesReorderer:
    origin, _ = TreeRulesReorderer.read_origin(folder)
    file = Path(folder, _RULES_NAME)
    if not file.is_file():
        raise DataError("the rules are missing", RESTORE_MODEL, file)
    return TreeRulesReorderer(read_rules(file), origin)


class TreeRuleMatcher:
    """Runs a whole sequence of rules at one node.

    A set of rules is an integer with one bit a rule. A few ANDs then test them all against a
    window, so the time depends on the rules that apply, and hardly on how many there are.
    """

    def __init__(self, rules: Sequence[TreeRule]) -> None:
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

    def rearrange(self, node: Node, parent: Node | None, blocked: int) -> Iterator[_Application]:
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
