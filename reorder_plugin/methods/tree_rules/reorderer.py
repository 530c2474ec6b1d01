"""Applying learned rules, and the folder that holds them: `config.json` and `rules.txt`."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from reorder_plugin.core.errors import DataError, UsageError
from reorder_plugin.core.permutation import Order
from reorder_plugin.core.reorderer import Move
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.formats.lines import File
from reorder_plugin.formats.model_folder import (
    RESTORE_MODEL,
    new_model_folder,
    read_config,
    write_config,
)
from reorder_plugin.methods.tree_rules.matcher import Matcher
from reorder_plugin.methods.tree_rules.rule import Rule
from reorder_plugin.methods.tree_rules.rule_file import read_rules, write_rules
from reorder_plugin.methods.tree_rules.shallow_tree import Node, shallow_tree

KIND = "tree-rules"
FORMAT_VERSION = 1
_RULES_NAME = "rules.txt"

_Application = tuple[int, Sequence[Node], Sequence[Node]]


class TreeRulesReorderer:
    needs_trees = True

    def __init__(self, rules: Iterable[Rule]) -> None:
        self.rules = tuple(rules)
        self._matcher = Matcher(self.rules)

    def first(self, count: int) -> "TreeRulesReorderer":
        """The reorderer that has only the first `count` rules."""
        if count < 0:
            raise UsageError(f"cannot keep {count} rules", "Ask for 0 or more.")
        return TreeRulesReorderer(self.rules[:count])

    def save(self, folder: File) -> None:
        save_model(folder, self.rules, {})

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
    read_config(folder, KIND, FORMAT_VERSION)
    file = Path(folder, _RULES_NAME)
    if not file.is_file():
        raise DataError("the rules are missing", RESTORE_MODEL, file)
    return TreeRulesReorderer(read_rules(file))


def save_model(
    folder: File, rules: Sequence[Rule], comments: Mapping[int, str], **provenance: Any
) -> None:
    with new_model_folder(folder, KIND) as draft:
        write_rules(draft / _RULES_NAME, rules, comments)
        write_config(draft, KIND, FORMAT_VERSION, ["numpy", "eflomal"], **provenance)
