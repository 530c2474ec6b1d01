"""Clause restructuring from Dutch to English (Zwarts and Dras 2007, section 3.3).

The first two steps are those for German. The fifth, for infinitives, is disabled in the paper.
"""

from dataclasses import dataclass
from pathlib import Path

from reorder_plugin.files.lines import File
from reorder_plugin.methods.rules import clause_de
from reorder_plugin.methods.rules.base import read_rule_file
from reorder_plugin.methods.rules.clause import Clause, ClauseReorderer, switched_on

PAPER_RULES = Path(__file__).parent / "sets" / "clause-nl.yaml"


def move_subject(clause: Clause) -> None:
    """[3] The subject moves to precede the head, in Alpino's `smain` and `ssub` clauses.

    That leaves out `sv1`: questions and other clauses that start with their verb.
    """
    if clause.is_subordinate or (clause.opener is None and clause.first != clause.finite):
        clause_de.move_subject(clause)


def particles(clause: Clause) -> None:
    """[4] A particle moves to directly precede its verb."""
    for particle in clause.having("particle"):
        # The same label marks the nouns, adjectives and adverbs of fixed expressions.
        is_particle = clause.tree.classes[particle] in ("particle", "adposition")
        if is_particle and (verb := clause.tree.heads[particle]) in clause.verbs:
            clause.move_before([particle], clause.with_marker(verb)[0])


def negation(clause: Clause) -> None:
    """[6] `niet` and `nooit` move to directly follow the finite verb."""
    if (anchor := clause.finite) is None:
        return
    if clause.subject is not None and clause.precedes(anchor, clause.subject):
        anchor = clause.subject  # In a question, the subject stays next to the verb.
    clause.move_after([word for word in clause.having("negation") if word > clause.first], anchor)


STEPS = clause_de.verb_initial, clause_de.verb_second, move_subject, particles, negation


@dataclass(frozen=True)
class DutchSteps:
    verb_initial: bool = True
    verb_second: bool = True
    move_subject: bool = True
    particles: bool = True
    negation: bool = True


@dataclass(frozen=True)
class _DutchRuleFile:
    steps: DutchSteps = DutchSteps()
    skip_doubtful: bool = True
    read_off: bool = False


def load(file: File = PAPER_RULES) -> ClauseReorderer:
    settings = read_rule_file(_DutchRuleFile, file)
    steps = switched_on(STEPS, settings.steps)
    return ClauseReorderer(
        "nl", steps, skip_doubtful=settings.skip_doubtful, read_off=settings.read_off
    )
