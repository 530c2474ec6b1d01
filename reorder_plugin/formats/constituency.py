"""From constituency trees to dependencies, for the readers of brackets and of Alpino XML.

A reader builds its tree from the bottom up. As each phrase closes, it picks the head child and
attaches the others to it. Alpino marks heads and labels itself. NEGRA and TIGER phrases get TIGER's
labels from `join_negra`. Penn phrases, which mark no heads, get ClearNLP's from `join_penn`.
"""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from reorder_plugin.core.errors import DataError
from reorder_plugin.core.sentence import MAX_TOKENS, Sentence
from reorder_plugin.core.tree import ROOT, Tree, split_forms
from reorder_plugin.files.lines import File

_MAX_DEPTH, _MAX_NODES = 10_000, 200_000

PUNCTUATION = re.compile(r"\$.+|[.,:]|``|''|-[LR][RSC]B-")
_GERMAN_TAG = re.compile(r"V[VAM](FIN|INF|IMP|IZU|PP)|ART|APPR.*|ADJ[AD]|ADV|NE|PPER|KON|\$.+")
_PENN_TAG = re.compile(r"VB.?|MD|DT|IN|JJ.?|NN.+|PRP.?|RB.?|CC|[.,:]")
_GERMAN_LABELS = {"KOUS": "cp", "KOUI": "cp", "PTKVZ": "svp", "PTKNEG": "ng", "PTKZU": "pm"}
_GERMAN_LABELS |= {"KON": "cd", "VP": "oc", "VVINF": "oc", "VVPP": "oc"}
_AUXILIARY = "VB.?|MD|TO|AUX"
# Patterns for the head's category, tried in turn. The first match wins, or after `>` the last.
_PENN_HEADS = {
    "S|SQ|SINV|VP": ["VP", "VB.?|MD", "S.*", "ADJP"],
    "SBARQ?": ["S|SQ|SINV", "SBARQ?"],
    "(WH)?NP|NML|NX": [">NN.*|PRP|NML|NX", "NP", ">CD|JJ.?|DT|WP|WDT"],
    "(WH)?PP": ["IN|TO", "PP"],
    "(WH)?ADJP": [">JJ.?|VB[NG]", "ADJP"],
    "(WH)?ADVP": [">W?RB.?"],
}
# The first row whose patterns match the phrase and the dependent gives the label.
_PENN_LABELS = [
    (".*", "CC|CONJP", "cc"),
    (".*", "POS", "case"),
    (".*", "PRT|RP", "prt"),
    (".*", "PP", "prep"),
    ("(WH)?PP", "(WH)?NP|S.*", "pobj"),
    ("SBAR", "IN|DT", "mark"),
    ("S.*|VP", _AUXILIARY, "aux"),
    ("SBARQ?", "WHNP", "dep"),
    ("S|SQ|SINV", "NP", "nsubj"),
    ("VP", "NP", "dobj"),
    ("VP|SQ", "ADJP", "acomp"),
    ("VP|ADJP", "S", "xcomp"),
    ("VP|ADJP", "SBAR", "ccomp"),
    ("S.*", "S|SBAR", "advcl"),
    ("NP", "SBAR", "relcl"),
    ("NP|NML", "DT|PRP.", "det"),
    ("NP|NML", ".*", "amod"),
    (".*", ".*", "advmod"),
]
_PENN_FUNCTIONS = {"SBJ": "nsubj", "TMP": "advmod", "PRD": "attr"}


@dataclass(slots=True, eq=False)
class Terminal:
    form: str
    tag: str
    position: int
    lemma: str = "_"
    features: str = "_"
    head: "Terminal | None" = None
    label: str = "ROOT"


@dataclass(frozen=True, slots=True)
class Constituent:
    """A finished phrase. Only its head word is still to be attached."""

    category: str
    function: str
    word: Terminal


def check_size(depth: int, nodes: int, remedy: str, file: File, line: int) -> None:
    """Stop a reader before a tree that never closes fills the memory."""
    if depth > _MAX_DEPTH or nodes > _MAX_NODES:
        cause = f"the tree is over {_MAX_DEPTH:,} levels deep, or has over {_MAX_NODES:,} nodes"
        raise DataError(cause, remedy, file, line)


def sentence_of(words: Sequence[Terminal], unattached: Collection[Terminal]) -> Sentence:
    """`unattached` is punctuation that the treebank keeps outside its phrases."""
    words = sorted(words, key=lambda word: word.position)
    if not words:
        return Sentence(())
    index_of = {word: index for index, word in enumerate(words)}
    heads = [ROOT if word.head is None else index_of[word.head] for word in words]
    if len(words) <= MAX_TOKENS:  # This takes quadratic time, and no method sees a longer one.
        _attach_punctuation(heads, {index_of[word] for word in unattached})
    tree = Tree(
        heads=tuple(heads),
        labels=tuple(word.label for word in words),
        tags=tuple(word.tag for word in words),
        universal_tags=("_",) * len(words),
        lemmas=tuple(word.lemma for word in words),
        features=tuple(word.features for word in words),
    )
    forms = tuple(word.form for word in words)
    tokens = tuple(" ".join(forms).split())  # A no-break space parts tokens, as it does in text.
    return Sentence(tokens, tree if tokens == forms else split_forms(forms, tree))


def _attach_punctuation(heads: list[int], marks: set[int]) -> None:
    """Hang each mark from the lowest word above both its neighbours, so that it keeps its place."""
    words = [word for word in range(len(heads)) if word not in marks]
    for left, right in zip(words, words[1:], strict=False):
        if right > left + 1:
            above_left = set(_ancestors(heads, left))
            common = next((w for w in _ancestors(heads, right) if w in above_left), ROOT)
            if common not in marks:
                heads[left + 1 : right] = [common] * (right - left - 1)


def _ancestors(heads: list[int], word: int) -> list[int]:
    path = [word]
    while heads[path[-1]] != ROOT:
        path.append(heads[path[-1]])
    return path


def is_penn(tags: Sequence[str]) -> bool:
    penn = sum(bool(_PENN_TAG.fullmatch(tag)) for tag in tags)
    return penn > sum(bool(_GERMAN_TAG.fullmatch(tag)) for tag in tags)


def join_negra(category: str, children: Sequence[Constituent]) -> Constituent:
    """Attach the children of a phrase to its head, and return that."""
    words = _without_punctuation(children)
    marked = [child for child in words if child.function in ("HD", "CJ")]
    if category == "PP":
        head = marked[:1] or _matching(words, "APP.*")
    elif category == "NP":
        head = marked[:1] or _matching(words, "NN|NE|NP|C?NP|M?PN|P[A-Z]+")[:1]
    else:
        head = marked or _matching(words, "V[VAM](FIN|IMP)") or _matching(words, "V.*|S")
    chosen = (head or words)[0]
    for child in children:
        if child is not chosen:
            default = _GERMAN_LABELS.get(child.category, "nk" if category in ("NP", "PP") else "mo")
            _attach(child, chosen, child.function.lower() or default)
    return chosen


def join_penn(category: str, children: Sequence[Constituent]) -> Constituent:
    words = _without_punctuation(children)
    conjunction = next((i for i, c in enumerate(words) if i and c.category == "CC"), len(words))
    chosen = _penn_head(category, words[:conjunction])
    for child in children:
        if child is not chosen:
            label = _penn_label(category, child)
            is_later = child.word.position > chosen.word.position
            if conjunction < len(words) and is_later and child.category[:2] == chosen.category[:2]:
                label = "conj"
            _attach(child, chosen, label)
    return chosen


def _penn_head(category: str, children: Sequence[Constituent]) -> Constituent:
    patterns = next((v for k, v in _PENN_HEADS.items() if re.fullmatch(k, category)), [])
    for pattern in patterns:
        if found := _matching(children, pattern.lstrip(">")):
            return found[-1 if pattern[0] == ">" else 0]
    return children[0]


def _penn_label(category: str, child: Constituent) -> str:
    if child.category == "NP" and child.function in _PENN_FUNCTIONS:
        return _PENN_FUNCTIONS[child.function]
    if child.category == "SBAR" and child.function in ("ADV", "TMP", "PRP"):
        return "advcl"
    return next(
        label
        for phrase, dependent, label in _PENN_LABELS
        if re.fullmatch(phrase, category) and re.fullmatch(dependent, child.category)
    )


def _without_punctuation(children: Sequence[Constituent]) -> Sequence[Constituent]:
    return [child for child in children if not PUNCTUATION.fullmatch(child.category)] or children


def _matching(children: Sequence[Constituent], pattern: str) -> list[Constituent]:
    return [child for child in children if re.fullmatch(pattern, child.category)]


def _attach(child: Constituent, head: Constituent, label: str) -> None:
    child.word.head = head.word
    child.word.label = "punct" if PUNCTUATION.fullmatch(child.category) else label
