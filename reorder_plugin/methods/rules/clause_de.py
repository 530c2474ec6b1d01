"""Clause restructuring from German to English (Collins, Koehn and Kučerová 2005)."""

from dataclasses import dataclass
from pathlib import Path

from reorder_plugin.files.lines import File
from reorder_plugin.methods.rules.base import read_rule_file
from reorder_plugin.methods.rules.clause import SEPARATORS, Clause, ClauseReorderer, switched_on

PAPER_RULES = Path(__file__).parent / "sets" / "clause-de.yaml"
_ARGUMENTS = "subject", "expletive", "object", "indirect object"


def verb_initial(clause: Clause) -> None:
    """[1] The head of each verb phrase moves to the start of that phrase."""
    for depth, verb in reversed(list(enumerate(clause.verbs))):
        if verb == clause.finite:
            continue
        outer = clause.verbs[:depth]
        field = _middle_field(clause, verb)
        for index, item in enumerate(field):
            is_outside = item in outer or (
                item not in clause.verbs and clause.tree.heads[item] in outer
            )
            if not is_outside and clause.roles[item] not in (*SEPARATORS, "infinitive marker"):
                while index and clause.roles[field[index - 1]] in (
                    "punctuation",
                    "infinitive marker",
                ):
                    index -= 1  # An opening comma or a `zu` belongs to the item.
                clause.move_before(clause.with_marker(verb), field[index])
                break


def _middle_field(clause: Clause, verb: int) -> list[int]:
    """What stands before a verb, after the opener, the subject and a verb in second place."""
    before = clause.items[: clause.items.index(verb)]
    bounds = clause.opener, clause.subject, None if clause.is_subordinate else clause.finite
    start = 0
    for index, item in enumerate(before):
        if item in bounds or (item < clause.first and clause.roles[item] in SEPARATORS):
            start = index + 1
    commas = [i for i in range(start, len(before)) if clause.tree.tokens[before[i]] == ","]
    if len(commas) == 1 and clause.has_marker(verb) and clause.tree.tokens[verb - 2] != ",":
        start = commas[0] + 1  # A comma opens the phrase of a `zu`.
    return before[start:]


def verb_second(clause: Clause) -> None:
    """[2] The head of a subordinate clause moves to directly follow the complementizer."""
    if clause.is_subordinate and clause.finite is not None:
        opener = clause.first if clause.opener is None else clause.opener
        clause.move_after([clause.finite], opener)


def move_subject(clause: Clause) -> None:
    """[3] The subject moves to directly precede the head."""
    subject, finite = clause.subject, clause.finite
    if subject is None or finite is None or subject == clause.opener:
        return
    # In a main clause, whatever stands between a subject and a later verb is part of the subject.
    if clause.tree.is_verb(subject):
        return  # English too leaves a subject clause at the end.
    if clause.is_subordinate or clause.precedes(finite, subject):
        clause.move_before([subject], finite)


def particles(clause: Clause) -> None:
    """[4] A particle moves to directly precede the finite verb, if that is a full verb."""
    if clause.finite is None or clause.tree.tags[clause.finite] in ("VAFIN", "VMFIN"):
        return
    for particle in clause.having("particle"):
        # Where the tags are STTS, the paper asks for PTKVZ.
        tags = clause.tree.tags
        is_particle = tags[particle] == "PTKVZ" or tags[clause.finite] != "VVFIN"
        if is_particle and clause.tree.heads[particle] == clause.finite:
            clause.move_before([particle], clause.finite)


def infinitives(clause: Clause) -> None:
    """[5] An infinitive that an argument separates from the finite verb moves to follow it."""
    if clause.finite is None:
        return
    for previous, verb in zip(clause.verbs, clause.verbs[1:], strict=False):
        if any(clause.roles[item] in _ARGUMENTS for item in clause.between(previous, verb)):
            clause.move_after(clause.with_marker(verb), previous)


def negation(clause: Clause) -> None:
    """[6] With a finite verb and an infinitive, the negation moves to follow the finite verb."""
    if clause.finite is not None and len(clause.verbs) > 1:
        clause.move_after(clause.having("negation"), clause.finite)


STEPS = verb_initial, verb_second, move_subject, particles, infinitives, negation


@dataclass(frozen=True)
class GermanSteps:
    verb_initial: bool = True
    verb_second: bool = True
    move_subject: bool = True
    particles: bool = True
    infinitives: bool = True
    negation: bool = True


@dataclass(frozen=True)
class _GermanRuleFile:
    steps: GermanSteps = GermanSteps()
    skip_doubtful: bool = True


def load(file: File = PAPER_RULES) -> ClauseReorderer:
    settings = read_rule_file(_GermanRuleFile, file)
    steps = switched_on(STEPS, settings.steps)
    return ClauseReorderer("de", steps, skip_doubtful=settings.skip_doubtful)
