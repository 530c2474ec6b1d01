"""What rules can see of a sentence (section 4.2 and table 2). A feature reads `PS: <S> NP ,`.

The paper takes constituents and subordination from a phrase-structure parser. Here they are derived
from the dependency tree.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from reorder_plugin.core.sentence import Sentence
from reorder_plugin.core.tree import projective, top_down
from reorder_plugin.parsing import restructuring
from reorder_plugin.parsing.analysis import Analysis, analyse
from reorder_plugin.parsing.schemes import Role

Span = tuple[int, int]

SLOTS = ("LC", "LS", "RS", "RC")
"""The left context, the left and the right sequence, and the right context."""
MAX_WORDS, MAX_PHRASES = 4, 3
_MAIN, _SUBORDINATE = "SUB: main", "SUB: sub"
_ARGUMENTS: set[Role] = {
    "subject",
    "expletive",
    "object",
    "indirect object",
    "predicate",
    "adposition object",
}
_FUNCTION_WORDS: set[Role] = {
    "auxiliary",
    "case marker",
    "complementizer",
    "conjunction",
    "infinitive marker",
    "particle",
    "punctuation",
}
_MAIN_CLAUSES: set[Role] = {"root", "conjunct", "other"}


@dataclass(frozen=True, slots=True)
class SentenceFeatures:
    sequences: dict[Span, list[str]]
    """The spans that are short enough to swap, sorted by their start, and their features."""
    phrase_counts: dict[Span, int]
    """How many constituents make up each of them; `MAX_PHRASES + 1` stands for any more."""
    left_contexts: list[list[str]]
    right_contexts: list[list[str]]
    """The features of all the spans that end, or start, at each gap from 0 to the length."""


def extract_features(sentence: Sentence) -> SentenceFeatures:
    structure, length = phrase_structure(sentence), len(sentence)
    # With the borders as words, position i + 1 is word i.
    words = ["<s>", *(_one_field(token.lower()) for token in sentence.tokens), "</s>"]
    tags = ["<S>", *map(_one_field, structure.tags), "</S>"]
    starting = [{position + 1: tag} for position, tag in enumerate(tags)]
    for (start, end), label in structure.phrases.items():
        starting[start + 1][end + 1] = label
    clauses = [_clause(False), *map(_clause, structure.subordinate), _clause(False)]
    found = SentenceFeatures(
        {}, {}, [[each] for each in clauses[:-1]], [[each] for each in clauses[1:]]
    )
    for start in range(length + 2):
        for end, (count, features) in _spans_from(start, words, tags, starting).items():
            if start > 0:
                found.right_contexts[start - 1] += features
            if end <= length + 1:
                found.left_contexts[end - 1] += features
            if start > 0 and end <= length + 1:
                features.append(clauses[start] if clauses[start] == clauses[end - 1] else _MAIN)
                found.sequences[start - 1, end - 1] = features
                found.phrase_counts[start - 1, end - 1] = count
    return found


def _clause(is_subordinate: bool) -> str:
    return _SUBORDINATE if is_subordinate else _MAIN


def _one_field(text: str) -> str:
    """A CoNLL-U form can hold a space, which in a rule would make it two words."""
    return "_".join(text.split()) or "_"


def _spans_from(
    start: int, words: list[str], tags: list[str], starting: list[dict[int, str]]
) -> dict[int, tuple[int, list[str]]]:
    """By its end, each short span's number of constituents and its features.

    The search is breadth first, so a span is described by the fewest constituents that cover it.
    """
    spans: dict[int, tuple[int, list[str]]] = {}
    reached = [(start, "PS:")]
    for count in range(1, MAX_PHRASES + 1):
        shorter, reached = reached, []
        for position, labels in shorter:
            for end, label in starting[position].items():
                if end not in spans:
                    spans[end] = count, [feature := f"{labels} {label}"]
                    if end < len(words):
                        reached.append((end, feature))
    word_feature, tag_feature = "WORD:", "POS:"
    for last in range(start, min(start + MAX_WORDS, len(words))):
        word_feature, tag_feature = f"{word_feature} {words[last]}", f"{tag_feature} {tags[last]}"
        spans.setdefault(last + 1, (MAX_PHRASES + 1, []))[1].extend((word_feature, tag_feature))
    return spans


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
    categories = [_category(tree, word, children[word]) for word in range(len(sentence))]
    heads_first = top_down(children)
    subordinate = [False] * (len(sentence) + 1)  # The last entry stands for ROOT.
    for head in heads_first:
        subordinate[head] = categories[head] == "SBAR" or subordinate[tree.heads[head]]
    extents = [(word, word + 1) for word in range(len(sentence))]
    phrases: dict[Span, str] = {}
    attached = projective(tree.heads, lift=False)  # A cut-off dependent is a phrase of its own.
    for head in reversed(heads_first):
        family = sorted([head, *attached[head]])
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


def _category(tree: Analysis, word: int, dependents: list[int]) -> str:
    """The Penn category of the phrase that a word heads. A bare article or auxiliary has none."""
    role, kind = tree.roles[word], tree.classes[word]
    if role in _FUNCTION_WORDS:
        return ""
    if not dependents and (role in ("attribute", "word part") or kind in ("finite", "adposition")):
        return ""
    if tree.is_verb(word) and role != "adpositional phrase":  # But `based on this` is a PP.
        return _verb_category(tree, word, dependents)
    if kind in ("adposition", "subordinator") or role == "adpositional phrase":
        return "PP"
    if role == "negation":
        return "ADVP" if tree.tokens[word].lower() in ("never", "nooit") else ""
    if tree.labels[word] == "advmod":
        return "ADVP"
    if kind == "adjective":
        return "ADJP"
    if kind == "noun" or role in _ARGUMENTS:
        return "NP"
    return "ADVP" if role == "modifier" else "NP" if dependents else ""


def _verb_category(tree: Analysis, verb: int, dependents: list[int]) -> str:
    auxiliaries = [word for word in dependents if tree.roles[word] == "auxiliary"]
    roles = {tree.roles[word] for word in dependents}
    if not any(tree.classes[word] == "finite" for word in (verb, *auxiliaries)):
        return "S" if "subject" in roles else "VP"
    # In `it works , he said` the complement has the word order of a main clause.
    quoted = tree.roles[verb] == "clause complement" and verb < tree.heads[verb]
    is_main = tree.roles[verb] in _MAIN_CLAUSES or quoted
    return "S" if is_main and "complementizer" not in roles else "SBAR"
