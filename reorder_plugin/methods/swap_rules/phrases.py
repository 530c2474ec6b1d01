"""Constituents and subordination, which the paper takes from a phrase-structure parser."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass

from reorder_plugin.core.sentence import Sentence
from reorder_plugin.core.tree import ROOT
from reorder_plugin.methods.swap_rules.categories import category
from reorder_plugin.parsing import restructuring
from reorder_plugin.parsing.analysis import Analysis, analyse

Span = tuple[int, int]


@dataclass(frozen=True, slots=True)
class PhraseStructure:
    tags: list[str]
    """The tree's own, but `FV` for a finite verb, as in table 7."""
    phrases: dict[Span, str]
    """The highest constituent over each `[start, end)`. They nest, and never cross."""
    subordinate: list[bool]
    """Whether each word is inside an SBAR."""


def phrase_structure(sentence: Sentence) -> PhraseStructure:
    tree = _in_one_shape(sentence)
    children = tree.children()
    categories = [category(tree, word, children[word]) for word in range(len(sentence))]
    top_down = list(children[ROOT])
    subordinate = [False] * (len(sentence) + 1)  # The last entry stands for ROOT.
    for head in top_down:
        top_down += children[head]
        subordinate[head] = categories[head] == "SBAR" or subordinate[tree.heads[head]]
    extents = [(word, word + 1) for word in range(len(sentence))]
    phrases: dict[Span, str] = {}
    for head in reversed(top_down):
        family = _adjoining(head, children[head], extents)
        extents[head] = extents[family[0]][0], extents[family[-1]][1]
        if categories[head]:
            phrases.update(_phrases(tree, head, categories[head], family, extents))
    columns = zip(tree.classes, tree.tags, sentence.required_tree().universal_tags, strict=True)
    tags = [
        "FV" if kind == "finite" else upos if tag == "_" else tag for kind, tag, upos in columns
    ]
    return PhraseStructure(tags, phrases, subordinate[:-1])


def _in_one_shape(sentence: Sentence) -> Analysis:
    """Main verbs, copulas and prepositions as heads, so that every scheme gives like phrases."""
    tree = analyse(sentence)
    restructuring.first_conjuncts_as_heads(tree)
    restructuring.verbs_above_complementizers(tree)
    restructuring.main_verbs_as_heads(tree)
    restructuring.copulas_as_heads(tree)
    restructuring.adpositions_as_heads(tree)
    return tree


def _adjoining(head: int, dependents: list[int], extents: list[Span]) -> list[int]:
    """The head and the dependents that form one stretch with it. Others stay phrases apart."""
    first = last = bisect_left(dependents, head)
    family = [*dependents[:first], head, *dependents[first:]]
    while first > 0 and extents[family[first - 1]][1] == extents[family[first]][0]:
        first -= 1
    while last < len(dependents) and extents[family[last + 1]][0] == extents[family[last]][1]:
        last += 1
    return family[first : last + 1]


def _phrases(
    tree: Analysis, head: int, label: str, family: list[int], extents: list[Span]
) -> Iterator[tuple[Span, str]]:
    """The constituents of one head, from the inside out.

    Punctuation that hangs from the head at either edge stays outside, as in the Penn Treebank.
    """
    content = [word for word in family if tree.roles[word] != "punctuation"]
    start = head if content[0] == head else extents[content[0]][0]
    end = head + 1 if content[-1] == head else extents[content[-1]][1]
    if label == "NP":
        yield (start, head + 1), "NP"
    elif tree.is_verb(head):
        if end > head + 1 or tree.classes[head] != "finite":
            yield (head, end), "VP"
        for word in content:
            if word < head and tree.roles[word] in ("auxiliary", "infinitive marker"):
                yield (extents[word][0], end), "VP"
    if end - start > 1 or tree.classes[head] != "finite":
        yield (start, end), label
