"""Precedence reordering (Xu, Kang, Ringgaard and Och 2009)."""

from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cached_property, lru_cache, partial
from itertools import groupby
from pathlib import Path

from reorder_plugin.core.sentence import Sentence
from reorder_plugin.files.lines import File
from reorder_plugin.methods.rules.base import Arrange, Children, FamilyReorderer, read_rule_file
from reorder_plugin.parsing import restructuring
from reorder_plugin.parsing.analysis import Analysis
from reorder_plugin.parsing.languages import NAMES
from reorder_plugin.parsing.schemes import Role, WordClass

PAPER_RULES = Path(__file__).parent / "sets" / "precedence.yaml"
_UNLISTED = 0.0, 1

# The paper speaks in Stanford labels and Penn tags. These stand in for those of other schemes.
_STANFORD_LABELS: dict[Role, str] = {
    "subject": "nsubj",
    "object": "dobj",
    "indirect object": "iobj",
    "auxiliary": "aux",
    "infinitive marker": "aux",
    "copula": "cop",
    "open complement": "xcomp",
    "clause complement": "ccomp",
    "adverbial clause": "advcl",
    "relative clause": "rcmod",
    "complementizer": "mark",
    "particle": "prt",
    "negation": "neg",
    "adpositional phrase": "prep",
    "adposition object": "pobj",
    "conjunct": "conj",
    "conjunction": "cc",
    "punctuation": "punct",
}
_PENN_TAGS: dict[WordClass, str] = {
    "finite": "VBP",
    "nonfinite": "VB",
    "verb": "VB",
    "noun": "NN",
    "adjective": "JJ",
    "adposition": "IN",
}


@dataclass(frozen=True)
class LabelGroup:
    """Labels that share a weight."""

    weight: float
    labels: tuple[str, ...]
    order: str = "normal"

    def __post_init__(self) -> None:
        if self.order not in ("normal", "reverse"):
            raise ValueError(f"'order' must be normal or reverse, not '{self.order}'")


@dataclass(frozen=True)
class PrecedenceRule:
    name: str
    tags: tuple[str, ...]
    groups: tuple[LabelGroup, ...]
    barriers: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        labels = [label for group in self.groups for label in group.labels]
        if repeated := [label for label in labels if labels.count(label) > 1]:
            raise ValueError(f"the rule '{self.name}' lists '{repeated[0]}' twice")

    def arrange(self, tree: Analysis, head: int, family: list[int]) -> list[int]:
        """Sort the words between each two barriers."""
        arranged: list[int] = []
        members = [(word, "self" if word == head else self._label(tree, word)) for word in family]
        for is_barrier, run in groupby(members, lambda member: member[1] in self.barriers):
            arranged += [word for word, _ in (run if is_barrier else sorted(run, key=self._rank))]
        return arranged

    def lists(self, label: str) -> bool:
        return label in self._precedence or label in self.barriers

    def _label(self, tree: Analysis, word: int) -> str:
        label = tree.labels[word]
        return label if self.lists(label) else _STANFORD_LABELS.get(tree.roles[word], label)

    def _rank(self, member: tuple[int, str]) -> tuple[float, int]:
        word, label = member
        weight, direction = self._precedence.get(label, _UNLISTED)
        return -weight, direction * word

    @cached_property
    def _precedence(self) -> dict[str, tuple[float, int]]:
        return {
            label: (group.weight, -1 if group.order == "reverse" else 1)
            for group in self.groups
            for label in group.labels
        }


@dataclass(frozen=True)
class _PrecedenceFile:
    rules: tuple[PrecedenceRule, ...]
    language: str = "any"

    def __post_init__(self) -> None:
        if self.language not in (*NAMES, "any"):
            raise ValueError(f"'language' must be {', '.join(NAMES)} or any")


class PrecedenceReorderer(FamilyReorderer):
    def __init__(self, rules: Sequence[PrecedenceRule], language: str | None = None) -> None:
        self._rules = tuple(rules)
        self._patterns = tuple(rule.tags for rule in rules)
        self.language = language

    @classmethod
    def load(cls, file: File = PAPER_RULES) -> "PrecedenceReorderer":
        content = read_rule_file(_PrecedenceFile, file)
        return cls(content.rules, None if content.language == "any" else content.language)

    def _restructure(self, tree: Analysis) -> None:
        restructuring.main_verbs_as_heads(tree)
        restructuring.adjectives_above_copulas(tree)
        restructuring.copulas_as_heads(tree, of_adjectives=False)
        restructuring.adpositions_as_heads(tree)
        restructuring.separators_between_phrases(tree)

    def _arranger(self, tree: Analysis, children: Children) -> Arrange:
        return partial(self._arrange, tree)

    def _arrange(self, tree: Analysis, head: int, family: list[int]) -> list[int]:
        rule = self._rule_for(tree, head)
        return rule.arrange(tree, head, family) if rule else family

    def _rule_for(self, tree: Analysis, word: int) -> PrecedenceRule | None:
        index = _first_match(self._patterns, tree.tags[word], tree.classes[word])
        return None if index is None else self._rules[index]

    def _rule_name(self, tree: Analysis, head: int) -> str:
        rule = self._rule_for(tree, head)
        return rule.name if rule else ""

    def _can_match(self, tree: Analysis) -> bool:
        return any(self._rule_for(tree, word) for word in range(len(tree.tokens)))

    def _needs_known_labels(self, sentences: Sequence[Sentence]) -> bool:
        """A user's rules may be written for a scheme of their own."""
        labels = {label for each in sentences for label in each.required_tree().labels} - {"punct"}
        return not any(rule.lists(label) for rule in self._rules for label in labels)


@lru_cache(maxsize=4096)
def _first_match(patterns: tuple[tuple[str, ...], ...], tag: str, kind: WordClass) -> int | None:
    is_penn = tag.startswith(("VB", "NN", "JJ")) or tag == "TO"
    for name in [tag] if is_penn else [tag, _PENN_TAGS.get(kind, tag)]:
        for index, rule_patterns in enumerate(patterns):
            if any(fnmatchcase(name, pattern) for pattern in rule_patterns):
                return index
    return None
