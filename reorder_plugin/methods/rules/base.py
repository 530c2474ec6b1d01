"""What the hand-written methods share.

A method decides the order of each head and its dependents, which together are a family.
`linearize` turns those decisions into an order of the sentence, and `move_of` into an explanation.
"""

import logging
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from reorder_plugin.core.permutation import Order
from reorder_plugin.core.reorderer import Move
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.core.settings import build_settings
from reorder_plugin.core.tree import ROOT, top_down
from reorder_plugin.files.lines import File
from reorder_plugin.files.model_folder import check_format_version
from reorder_plugin.files.yaml_file import read_mapping
from reorder_plugin.parsing.analysis import Analysis, analyse
from reorder_plugin.parsing.languages import NAMES, is_other_language
from reorder_plugin.parsing.schemes import SCHEMES, UNKNOWN, recognise

logger = logging.getLogger(__name__)

Settings = TypeVar("Settings")
Children = Sequence[Sequence[int]]
Arrange = Callable[[int, list[int]], Sequence[int]]

FORMAT_VERSION = 1
_SENTENCES_TO_CHECK = 200


def read_rule_file(kind: type[Settings], file: File) -> Settings:
    """The settings in a rule file, beside its `kind` and `format_version`."""
    content = read_mapping(file)
    check_format_version(content.pop("format_version", None), FORMAT_VERSION, file)
    content.pop("kind", None)
    return build_settings(kind, content, file)


class TreeReorderer(ABC):
    """A reorderer that works on one tree at a time, and warns once of trees that do not suit it."""

    needs_trees = True
    language: str | None = None
    _checked = False

    @abstractmethod
    def _order(self, tree: Analysis, moves: list[Move] | None) -> Order:
        """The new order. What moved is added to `moves`, if there is such a list."""

    def _can_match(self, tree: Analysis) -> bool:
        return True

    def _needs_known_labels(self, sentences: Sequence[Sentence]) -> bool:
        return True

    def orders(self, sentences: Sequence[Sentence]) -> list[Order]:
        if sentences and not self._checked:
            self._checked = True
            if mismatch := self._mismatch(sentences[:_SENTENCES_TO_CHECK]):
                logger.warning(mismatch)
        return [self._order(analyse(sentence), None) for sentence in sentences]

    def explain(self, sentence: Sentence) -> list[Move]:
        moves: list[Move] = []
        self._order(analyse(sentence), moves)
        return moves

    def _mismatch(self, sentences: Sequence[Sentence]) -> str | None:
        unknown = [each for each in sentences if recognise(each.required_tree()) is UNKNOWN]
        if 2 * len(unknown) >= len(sentences) and self._needs_known_labels(unknown):
            labels = ", ".join(map(repr, sorted(set(unknown[0].required_tree().labels))[:5]))
            names = ", ".join(scheme.name for scheme in SCHEMES)
            return f"the rules cannot match labels such as {labels}: use trees in one of {names}"
        if self.language and is_other_language(sentences, self.language):
            name = NAMES[self.language]
            return f"these rules are for {name}, and the trees do not look {name}"
        if not any(self._can_match(analyse(sentence)) for sentence in sentences):
            return "no rule matches any word: do the trees have part-of-speech tags?"
        return None


class FamilyReorderer(TreeReorderer):
    """A method that orders each head and its dependents, apart from the rest of the tree."""

    @abstractmethod
    def _restructure(self, tree: Analysis) -> None: ...

    @abstractmethod
    def _arranger(self, tree: Analysis, children: Children) -> Arrange: ...

    @abstractmethod
    def _rule_name(self, tree: Analysis, head: int) -> str: ...

    def _order(self, tree: Analysis, moves: list[Move] | None) -> Order:
        self._restructure(tree)
        children = tree.children()
        arrange = self._arranger(tree, children)
        if moves is None:
            return linearize(children, arrange)
        moves += read_off_moves(children)
        sizes = subtree_sizes(children)

        def arrange_and_record(head: int, family: list[int]) -> Sequence[int]:
            arranged = arrange(head, family)
            if arranged != family:
                # Of a head and a single word that change places, it is the head that moved.
                moved = displaced(arranged, [0.5 if w == head else sizes[w] for w in arranged])
                moves.append(move_of(self._rule_name(tree, head), children, head, moved))
            return arranged

        return linearize(children, arrange_and_record)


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


def move_of(rule: str, children: Children, head: int, members: Iterable[int]) -> Move:
    """Some members of a head's family as a move: a dependent takes its subtree along."""
    words = []
    for member in members:
        words += [member] if member == head else [member, *top_down(children, member)]
    return Move(rule, tuple(sorted(set(words))))


def read_off_moves(children: Children) -> list[Move]:
    """What reading off a non-projective tree moves, before any rule."""
    order = linearize(children)
    if order == sorted(order):
        return []
    return [Move("read-off", tuple(sorted(displaced(order, [1] * len(order)))))]


def displaced(order: Sequence[int], weights: Sequence[float]) -> list[int]:
    """The lightest set of entries without which an order is ascending."""
    # The heaviest ascending run to each entry, and the entry before it in that run.
    kept: list[tuple[float, int]] = []
    for index, word in enumerate(order):
        runs = ((kept[before][0], before) for before in range(index) if order[before] < word)
        weight, previous = max(runs, default=(0, -1))
        kept.append((weight + weights[index], previous))
    staying, index = set(), kept.index(max(kept))
    while index >= 0:
        staying.add(index)
        index = kept[index][1]
    return [word for index, word in enumerate(order) if index not in staying]
