"""A tree in terms of roles and word classes, whatever its scheme."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import repeat

from reorder_plugin.core.sentence import Sentence
from reorder_plugin.core.tree import ROOT, children_of
from reorder_plugin.parsing.schemes import VERBS, Role, Scheme, WordClass, recognise, word_class

# UD and Alpino have no label for these, and no tag that marks them all.
_NEGATIONS = {"not", "n't", "n’t", "'t", "&apos;t", "never", "nicht", "niet", "nooit"}
_INFINITIVE_MARKERS = {"to", "zu", "te"}
_DUTCH_WH_ADVERBS = {"hoe", "wanneer", "waar", "waarom", "waarin", "waarop", "waarmee", "waarvan"}


@dataclass(slots=True)
class Analysis:
    """One entry a token in each field. It is a working copy, for `restructuring` to change."""

    tokens: tuple[str, ...]
    tags: tuple[str, ...]
    classes: tuple[WordClass, ...]
    heads: list[int]
    labels: list[str]
    roles: list[Role]

    def children(self) -> list[list[int]]:
        return children_of(self.heads)

    def dependents(self, head: int) -> list[int]:
        return [word for word, its_head in enumerate(self.heads) if its_head == head]

    def having(self, role: Role) -> list[int]:
        if role not in self.roles:
            return []
        return [word for word, its_role in enumerate(self.roles) if its_role == role]

    def is_verb(self, word: int) -> bool:
        return self.classes[word] in VERBS

    def is_infinitive_marker(self, word: int) -> bool:
        return self.tokens[word].lower() in _INFINITIVE_MARKERS

    def promote(self, word: int, old_head_role: Role, taking: Iterable[int]) -> None:
        """Put a word in the place of its head, `taking` some of its siblings along."""
        head = self.heads[word]
        for sibling in taking:
            self.heads[sibling] = word
        self.heads[word], self.heads[head] = self.heads[head], word
        self.roles[word], self.roles[head] = self.roles[head], old_head_role
        self.labels[word], self.labels[head] = self.labels[head], "_"


def analyse(sentence: Sentence) -> Analysis:
    tokens, tree = sentence.tokens, sentence.required_tree()
    if not tokens:
        return Analysis((), (), (), [], [], [])
    columns = tokens, tree.labels, tree.tags, tree.universal_tags, tree.features
    classes, found = zip(*map(_describe, repeat(recognise(tree)), *columns), strict=True)
    roles: list[Role] = list(found)
    for word, head in enumerate(tree.heads):
        if head == ROOT and roles[word] != "punctuation":
            roles[word] = "root"
    return Analysis(tokens, tree.tags, classes, list(tree.heads), list(tree.labels), roles)


@lru_cache(maxsize=8192)
def _describe(
    scheme: Scheme, token: str, label: str, tag: str, universal_tag: str, features: str
) -> tuple[WordClass, Role]:
    word, role = token.lower(), scheme.role(label) or "other"
    kind = "wh-word" if word in _DUTCH_WH_ADVERBS else word_class(tag, universal_tag, features)
    if word in _INFINITIVE_MARKERS and role in ("auxiliary", "complementizer"):
        return kind, "infinitive marker"
    if word in _NEGATIONS and role in ("modifier", "other"):
        return kind, "negation"
    if word == "er" and role == "modifier":  # Dutch `there`, like the German `es`.
        return kind, "expletive"
    if role in ("auxiliary", "copula") and kind not in VERBS:
        return "verb", role
    if role == "other":  # Bracketed trees often label only heads and arguments.
        return kind, _ROLE_OF_CLASS.get(kind, role)
    return kind, role


_ROLE_OF_CLASS: dict[WordClass, Role] = {
    "punctuation": "punctuation",
    "subordinator": "complementizer",
    "coordinator": "conjunction",
    "particle": "particle",
}
