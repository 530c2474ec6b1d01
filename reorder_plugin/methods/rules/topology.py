"""The German and Dutch clauses and words that `skip_doubtful` leaves alone.

A clause whose shape the grammar does not allow was most likely parsed wrongly, and the rules would
only scramble it.
"""

import re

from reorder_plugin.core.tree import top_down
from reorder_plugin.methods.rules.clause import SEPARATORS, Clause

_PHRASE_HEADS = "noun", "adjective", "adposition"
_DIRECTIONS = re.compile(r"(hin|her).+|vorbei|vorüber|entlang|umher|zusammen|gegenüber")


def pin_doubtful_words(clause: Clause) -> None:
    """Keep in place what English, too, has after the verb."""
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


def is_sound(clause: Clause) -> bool:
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
