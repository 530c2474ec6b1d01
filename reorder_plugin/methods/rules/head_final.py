"""Head finalization (Isozaki, Sudoh, Tsukada and Duh 2010)."""

from functools import partial

from reorder_plugin.methods.rules.base import Arrange, Children, FamilyReorderer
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


class HeadFinalReorderer(FamilyReorderer):
    def _restructure(self, tree: Analysis) -> None:
        restructuring.first_conjuncts_as_heads(tree)
        restructuring.copulas_as_heads(tree)
        restructuring.adpositions_as_heads(tree)

    def _arranger(self, tree: Analysis, children: Children) -> Arrange:
        return partial(_head_last, tree)

    def _rule_name(self, tree: Analysis, head: int) -> str:
        return "head-final"


def _head_last(tree: Analysis, head: int, family: list[int]) -> list[int]:
    staying = _staying_behind(tree, head, family)
    dependents, parts, governors = [], [], []
    for word in family:
        if word == head or tree.roles[word] == "word part":
            parts.append(word)
        elif tree.roles[word] in _FUNCTION_WORDS:
            governors.append(word)
        elif word not in staying:
            dependents.append(word)
    governors.sort(key=lambda word: abs(word - head))
    return dependents + parts + governors + sorted(staying)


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
