"""Head finalization (Isozaki, Sudoh, Tsukada and Duh 2010)."""

from dataclasses import dataclass
from functools import partial
from itertools import chain
from pathlib import Path

from reorder_plugin.files.lines import File
from reorder_plugin.methods.rules.base import Arrange, Children, FamilyReorderer, read_rule_file
from reorder_plugin.parsing import restructuring
from reorder_plugin.parsing.analysis import Analysis
from reorder_plugin.parsing.schemes import Role

# The method is defined on syntactic heads: these govern the word that they hang from.
_FUNCTION_WORDS: set[Role] = {
    "auxiliary",
    "copula",
    "infinitive marker",
    "complementizer",
    "case marker",
}
_CLOSING = {'"': '"', "&quot;": "&quot;", "``": "''", "“": "”", "(": ")", "[": "]"}
_SEPARATORS = {",", ";", ":"}
FIRST_EDITION = Path(__file__).parent / "sets" / "head-final-1.yaml"


@dataclass(frozen=True)
class HeadFinalRules:
    mirror: bool = True
    """The dependents that follow their head go before it in reverse, so the nearest stays so."""
    bind_negation: bool = True
    """A negation stays right behind the auxiliary or the head that it follows."""


class HeadFinalReorderer(FamilyReorderer):
    def __init__(self, rules: HeadFinalRules | None = None) -> None:
        self._rules = rules or HeadFinalRules()

    @classmethod
    def load(cls, file: File) -> "HeadFinalReorderer":
        return cls(read_rule_file(HeadFinalRules, file))

    def _restructure(self, tree: Analysis) -> None:
        restructuring.first_conjuncts_as_heads(tree)
        restructuring.copulas_as_heads(tree)
        restructuring.adpositions_as_heads(tree)

    def _arranger(self, tree: Analysis, children: Children) -> Arrange:
        return partial(_head_last, tree, self._rules)

    def _rule_name(self, tree: Analysis, head: int) -> str:
        return "head-final"


def _head_last(tree: Analysis, rules: HeadFinalRules, head: int, family: list[int]) -> list[int]:
    staying = _staying_behind(tree, head, family)
    before: list[int] = []
    after: list[int] = []
    parts: list[int] = []
    governors: list[list[int]] = []
    for word in family:
        if word == head or tree.roles[word] == "word part":
            parts.append(word)
        elif tree.roles[word] in _FUNCTION_WORDS:
            governors.append([word])
        elif rules.bind_negation and (host := _host_of_negation(tree, word, [parts, *governors])):
            host.append(word)
        elif word not in staying:
            (before if word < head else after).append(word)
    if rules.mirror:
        after = _mirrored(tree, after, staying)
    governors.sort(key=lambda words: abs(words[0] - head))
    return [*before, *after, *parts, *chain(*governors), *sorted(staying - set(after))]


def _host_of_negation(tree: Analysis, word: int, hosts: list[list[int]]) -> list[int] | None:
    if tree.roles[word] != "negation":
        return None
    return next((host for host in hosts if host[-1:] == [word - 1]), None)


def _mirrored(tree: Analysis, words: list[int], staying: set[int]) -> list[int]:
    """Up to the first comma or the like: what comes after one tends to stay late in Japanese too.

    A pair of quotes or brackets is not turned round, and takes its closing mark along.
    """
    closing = {word for word in staying if tree.roles[word] == "punctuation"}
    pending, mirrored = sorted({*words, *closing}), list[int]()
    while pending and tree.tokens[pending[0]] not in _SEPARATORS:
        if pending[0] in closing:
            del pending[0]
            continue
        awaited = _CLOSING.get(tree.tokens[pending[0]])
        ends = (at for at in range(1, len(pending)) if tree.tokens[pending[at]] == awaited)
        size = 1 + (next(ends, 0) if awaited else 0)
        mirrored[:0] = pending[:size]
        del pending[:size]
    return mirrored + [word for word in pending if word not in closing]


def _staying_behind(tree: Analysis, head: int, family: list[int]) -> set[int]:
    """Later conjuncts with their separators, and the punctuation that ends the phrase."""
    following = family[family.index(head) + 1 :]
    awaited = {_CLOSING.get(tree.tokens[word]) for word in following[:1]}
    staying, at_edge = set(), True
    for word in reversed(following):
        role = tree.roles[word]
        if role in ("conjunct", "conjunction"):
            at_edge = True
        elif role != "punctuation" or tree.tokens[word] in awaited:
            at_edge = False  # A closing quote or bracket goes with what it encloses.
        if at_edge:
            staying.add(word)
    return staying
