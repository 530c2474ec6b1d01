"""Running a sequence of steps on each clause of a tree, for the three clause methods.

Each clause is first flattened to one row of verbs and phrases, which is the same in every label
scheme. A step is a function that moves items within that row.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from reorder_plugin.core.permutation import Order, identity
from reorder_plugin.core.reorderer import Move
from reorder_plugin.core.tree import ROOT, children_of, projective, top_down
from reorder_plugin.methods.rules.base import (
    Children,
    TreeReorderer,
    linearize,
    move_of,
    read_off_moves,
)
from reorder_plugin.parsing import restructuring
from reorder_plugin.parsing.analysis import Analysis
from reorder_plugin.parsing.schemes import VERBS, Role

SEPARATORS: tuple[Role, ...] = ("punctuation", "conjunction")
_PHRASE_HEADS = "noun", "adjective", "adposition"
_DIRECTIONS = re.compile(r"(hin|her).+|vorbei|vorüber|entlang|umher|zusammen|gegenüber")


class Clause:
    """`items` are the verbs, and the head words of the phrases, in their present order.

    `verbs` run from the outermost auxiliary to the main verb. A verb phrase that stands alone,
    such as an infinitive with `zu`, is a clause without a `finite` verb.
    """

    def __init__(
        self, tree: Analysis, head: int, items: list[int], verbs: list[int], wh_phrases: set[int]
    ) -> None:
        self.tree, self.source_items, self.items = tree, items, items
        self.verbs = [verb for verb in verbs if verb in items]
        # A phrase that was cut off from its own head plays no role here.
        self.roles: dict[int, Role] = {
            item: tree.roles[item] if tree.heads[item] in verbs and item not in verbs else "other"
            for item in items
        }
        self.moved: list[int] = []
        self.pinned: set[int] = set()
        self.subject = next(iter(self.having("subject", "expletive")), None)
        self.role = tree.roles[head]
        self.finite = self._finite_verb()
        self.first = next(item for item in items if self.roles[item] not in SEPARATORS)
        self.opener = self._opener(wh_phrases)
        """The complementizer, or the relative or question phrase."""
        self.is_subordinate = self.role == "relative clause" or self._opens_subclause()

    def having(self, *roles: Role) -> list[int]:
        return [item for item in self.items if self.roles[item] in roles]

    def between(self, left: int, right: int) -> list[int]:
        return self.items[self.items.index(left) + 1 : self.items.index(right)]

    def precedes(self, left: int, right: int) -> bool:
        return self.items.index(left) < self.items.index(right)

    def with_marker(self, verb: int) -> list[int]:
        """A verb, after its `to`, `zu` or `te` if it has one."""
        return [verb - 1, verb] if self.roles.get(verb - 1) == "infinitive marker" else [verb]

    def has_marker(self, verb: int) -> bool:
        return len(self.with_marker(verb)) > 1 or self.tree.tags[verb] == "VVIZU"

    def move_before(self, moving: Sequence[int], item: int) -> None:
        self._move(moving, self.items.index(item))

    def move_after(self, moving: Sequence[int], item: int) -> None:
        self._move(moving, self.items.index(item) + 1)

    def _move(self, moving: Sequence[int], gap: int) -> None:
        if not self.pinned.isdisjoint(moving):
            return
        items = [item for item in self.items[:gap] if item not in moving]
        items += [*moving, *[item for item in self.items[gap:] if item not in moving]]
        if items != self.items:
            self.items = items
            self.moved += moving

    def _finite_verb(self) -> int | None:
        outermost = self.verbs[0]
        if self.tree.classes[outermost] == "finite":
            return outermost
        # Taggers confuse finite verbs with infinitives, but only the first have a subject.
        return None if self.subject is None or self.has_marker(outermost) else outermost

    def _opener(self, wh_phrases: set[int]) -> int | None:
        first_verb = min(self.verbs)
        marked = [w for w in self.having("complementizer", "fronted phrase") if w < first_verb]
        if marked:
            return marked[-1]
        return self.first if self.first in wh_phrases and self.first < first_verb else None

    def _opens_subclause(self) -> bool:
        """In a direct question, the finite verb follows the question phrase at once."""
        if self.opener is None:
            return False
        if self.finite is None or self.roles[self.opener] == "complementizer":
            return True
        return any(self.roles[w] != "punctuation" for w in self.between(self.opener, self.finite))


Step = Callable[[Clause], None]


def switched_on(steps: Iterable[Step], switches: Any) -> list[Step]:
    """`switches` has a field with the name of each step."""
    return [step for step in steps if getattr(switches, step.__name__)]


class ClauseReorderer(TreeReorderer):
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
                if not _is_well_formed(clause):
                    continue
                _pin_doubtful_words(clause)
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


def _pin_doubtful_words(clause: Clause) -> None:
    """For `skip_doubtful`: keep in place what English, too, has after the verb."""
    tree = clause.tree
    for particle in clause.having("particle"):
        if _DIRECTIONS.fullmatch(tree.tokens[particle]):
            clause.pinned.add(particle)  # These translate as words of their own.
    subject, finite = clause.subject, clause.finite
    if subject is None or finite is None or clause.is_subordinate or subject < finite:
        return
    is_heavy = any(map(tree.is_verb, top_down(tree.children(), subject)))
    if is_heavy or clause.roles[clause.first] == "predicate":
        clause.pinned.add(subject)


def _is_well_formed(clause: Clause) -> bool:
    """For `skip_doubtful`: whether German or Dutch grammar allows a clause of this shape.

    Any other was most likely parsed wrongly, and the rules would only scramble it.
    """
    if _spans_a_conjunction(clause) or not _particles_end_it(clause):
        return False
    if clause.finite is None:
        return _is_verb_phrase(clause)
    return _has_plausible_subject(clause) and _has_one_phrase_in_front(clause, clause.finite)


def _spans_a_conjunction(clause: Clause) -> bool:
    """Verbs on the two sides of an "and" are not one verb's complement and its head."""
    first, last = min(clause.verbs), max(clause.verbs)
    tokens = clause.tree.tokens
    return any(first < item < last and tokens[item] in ("und", "en") for item in clause.items)


def _particles_end_it(clause: Clause) -> bool:
    """A particle is one word, and no subject or object follows it."""
    arguments = [w for w in clause.having("subject", "object") if not clause.tree.is_verb(w)]
    return all(
        particle not in clause.tree.heads and particle > max(arguments, default=-1)
        for particle in clause.having("particle")
    )


def _is_verb_phrase(clause: Clause) -> bool:
    """Without a finite verb it takes a `zu`, a governing verb, or a conjunct to lean on."""
    leans = clause.role in ("verb complement", "conjunct")
    return leans or any(map(clause.has_marker, clause.verbs))


def _has_plausible_subject(clause: Clause) -> bool:
    starts_with_verb = clause.first == clause.finite
    if clause.subject is None:
        if clause.having("complementizer"):
            return False
        is_understood = clause.role in ("conjunct", "relative clause")
        return is_understood or starts_with_verb or clause.opener is not None
    if clause.opener is not None and clause.subject < clause.opener:
        return False
    # After "and" and a verb, a noun that a parser calls the subject is nearly always the object.
    if (
        clause.role == "conjunct"
        and starts_with_verb
        and clause.tree.classes[clause.subject] == "noun"
    ):
        return False
    return len(clause.having("subject")) < 2


def _has_one_phrase_in_front(clause: Clause, finite: int) -> bool:
    """A main clause has its verb in second place, after any comma, clause or adverb."""
    phrases = 0
    for item in clause.items[: clause.items.index(finite)]:
        if clause.roles[item] in SEPARATORS:
            phrases = 0
        elif clause.roles[item] == "subject" or clause.tree.classes[item] in _PHRASE_HEADS:
            phrases += 1
    return clause.is_subordinate or phrases < 2
