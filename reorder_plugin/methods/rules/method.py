"""What the hand-written methods share."""

import logging
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TypeVar

from reorder_plugin.core.permutation import Order
from reorder_plugin.core.reorderer import Move
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.core.settings import build_settings
from reorder_plugin.formats.lines import File
from reorder_plugin.formats.model_folder import check_format_version
from reorder_plugin.formats.yaml_file import read_mapping
from reorder_plugin.methods.rules.linearize import Arrange, Children, linearize, subtree_sizes
from reorder_plugin.methods.rules.moves import displaced, move_of, read_off_moves
from reorder_plugin.parsing.analysis import Analysis, analyse
from reorder_plugin.parsing.languages import NAMES, is_other_language
from reorder_plugin.parsing.schemes import SCHEMES, UNKNOWN, recognise

logger = logging.getLogger(__name__)

Settings = TypeVar("Settings")

FORMAT_VERSION = 1
_SENTENCES_TO_CHECK = 200


def read_rule_file(kind: type[Settings], file: File) -> Settings:
    """The settings in a rule file, beside its `kind` and `format_version`."""
    content = read_mapping(file)
    check_format_version(content.pop("format_version", None), FORMAT_VERSION, file)
    content.pop("kind", None)
    return build_settings(kind, content, file)


class TreeMethod(ABC):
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


class FamilyMethod(TreeMethod):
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
