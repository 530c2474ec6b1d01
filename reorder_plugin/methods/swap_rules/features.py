"""What rules can see of a sentence (section 4.2 and table 2). A feature reads `PS: <S> NP ,`."""

from dataclasses import dataclass

from reorder_plugin.core.sentence import Sentence
from reorder_plugin.methods.swap_rules.phrases import Span, phrase_structure

SLOTS = ("LC", "LS", "RS", "RC")
"""The left context, the left and the right sequence, and the right context."""
MAX_WORDS, MAX_PHRASES = 4, 3
_MAIN, _SUBORDINATE = "SUB: main", "SUB: sub"


@dataclass(frozen=True, slots=True)
class Description:
    sequences: dict[Span, list[str]]
    """The spans that are short enough to swap, sorted by their start, and their features."""
    phrase_counts: dict[Span, int]
    """How many constituents make up each of them; `MAX_PHRASES + 1` stands for any more."""
    left_contexts: list[list[str]]
    right_contexts: list[list[str]]
    """The features of all the spans that end, or start, at each gap from 0 to the length."""


def describe(sentence: Sentence) -> Description:
    structure, length = phrase_structure(sentence), len(sentence)
    # With the borders as words, position i + 1 is word i.
    words = ["<s>", *(_one_field(token.lower()) for token in sentence.tokens), "</s>"]
    tags = ["<S>", *map(_one_field, structure.tags), "</S>"]
    starting = [{position + 1: tag} for position, tag in enumerate(tags)]
    for (start, end), label in structure.phrases.items():
        starting[start + 1][end + 1] = label
    clauses = [_clause(False), *map(_clause, structure.subordinate), _clause(False)]
    found = Description({}, {}, [[each] for each in clauses[:-1]], [[each] for each in clauses[1:]])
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
