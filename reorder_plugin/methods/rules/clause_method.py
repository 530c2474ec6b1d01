"""Running a sequence of steps on each clause of a tree."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from reorder_plugin.core.permutation import Order, identity
from reorder_plugin.core.reorderer import Move
from reorder_plugin.core.tree import ROOT, children_of
from reorder_plugin.methods.rules.clause import Clause
from reorder_plugin.methods.rules.linearize import Children, linearize, projective
from reorder_plugin.methods.rules.method import TreeMethod
from reorder_plugin.methods.rules.moves import move_of, read_off_moves
from reorder_plugin.methods.rules.topology import is_sound, pin_doubtful_words
from reorder_plugin.parsing import restructuring
from reorder_plugin.parsing.analysis import Analysis
from reorder_plugin.parsing.word_classes import VERBS

Step = Callable[[Clause], None]


def switched_on(steps: Iterable[Step], switches: Any) -> list[Step]:
    """`switches` has a field with the name of each step."""
    return [step for step in steps if getattr(switches, step.__name__)]


class ClauseMethod(TreeMethod):
    def __init__(
        self, language: str, steps: Sequence[Step], *, skip_doubtful: bool, read_off: bool = False
    ) -> None:
        self.language, self._steps = language, steps
        self._skip_doubtful, self._read_off = skip_doubtful, read_off

    def _can_match(self, tree: Analysis) -> bool:
        return not VERBS.isdisjoint(tree.classes)

    def _order(self, tree: Analysis, moves: list[Move] | None) -> Order:
        restructuring.first_conjuncts_as_heads(tree)
        restructuring.verbs_above_complementizers(tree)
        restructuring.copulas_as_heads(tree)
        chains = _verb_chains(tree, inner_verbs_first=self.language == "de")
        heads = _flattened(tree, chains)
        children = children_of(heads) if self._read_off else projective(heads)
        if moves is not None:
            moves += read_off_moves(children)
        wh_phrases = _wh_phrases(tree)
        changed = {}
        for head, verbs in chains.items():
            clause = Clause(tree, head, sorted([head, *children[head]]), verbs, wh_phrases)
            if self._skip_doubtful:
                if not is_sound(clause):
                    continue
                pin_doubtful_words(clause)
            applied = self._restructure(clause)
            if clause.items != clause.source_items:
                changed[head] = clause.items
                if moves is not None:
                    moves += [move_of(name, children, head, moved) for name, moved in applied]
        if not changed and not self._read_off:
            return identity(len(heads))
        return linearize(children, changed.get)

    def _restructure(self, clause: Clause) -> list[tuple[str, list[int]]]:
        applied = []
        for step in self._steps:
            step(clause)
            if clause.moved:
                applied.append((step.__name__, clause.moved))
                clause.moved = []
        return applied


def _verb_chains(tree: Analysis, inner_verbs_first: bool) -> dict[int, list[int]]:
    """For the head of each clause, its verbs from the outermost auxiliary to the main verb."""
    children, chains = tree.children(), {}
    verbs = [word for word, kind in enumerate(tree.classes) if kind in VERBS]
    complements = {verb: _complement(tree, children, verb) for verb in verbs}
    inner = set(complements.values())

    def depth(auxiliary: int) -> tuple[bool, int]:
        return tree.classes[auxiliary] != "finite", -auxiliary if inner_verbs_first else auxiliary

    for head in verbs:
        if head in inner or tree.roles[head] in ("auxiliary", "copula"):
            continue
        if _is_participle_before_noun(tree, head):
            continue
        chain: list[int] = []
        verb: int | None = head
        while verb is not None:
            auxiliaries = [w for w in children[verb] if tree.roles[w] in ("auxiliary", "copula")]
            chain += [*sorted(auxiliaries, key=depth), verb]
            verb = complements[verb]
        chains[head] = chain
    return chains


def _is_participle_before_noun(tree: Analysis, verb: int) -> bool:
    head = tree.heads[verb]
    return (
        tree.roles[verb] in ("attribute", "modifier")
        and verb < head
        and tree.classes[head] == "noun"
    )


def _complement(tree: Analysis, children: Children, verb: int) -> int | None:
    """The non-finite verb that shares a clause with `verb`.

    One with `zu` or `te` does so only if `verb` stands between it and its dependents.
    """
    for word in children[verb]:
        if tree.roles[word] not in ("verb complement", "open complement"):
            continue
        if not tree.is_verb(word) or tree.classes[word] == "finite":
            continue
        if (
            not restructuring.is_marked(tree, word)
            or min(children[word], default=word) < verb < word
        ):
            return word
    return None


def _flattened(tree: Analysis, chains: dict[int, list[int]]) -> list[int]:
    """Heads under which all the verbs of a clause, and all their dependents, are siblings."""
    clause_of = {verb: head for head, verbs in chains.items() for verb in verbs}
    return [clause_of.get(head, head) for head in tree.heads]


def _wh_phrases(tree: Analysis) -> set[int]:
    """Relative and question words, and the phrases that hold them, up to the next verb."""
    phrases: set[int] = set()
    for word in [word for word, kind in enumerate(tree.classes) if kind == "wh-word"]:
        while word != ROOT and word not in phrases and not tree.is_verb(word):
            phrases.add(word)
            word = tree.heads[word]
    return phrases
