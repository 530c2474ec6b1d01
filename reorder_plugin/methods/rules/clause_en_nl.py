"""The clause rules in reverse, from English to Dutch (Zwarts and Dras 2007, section 4.1)."""

from reorder_plugin.methods.rules.clause import SEPARATORS, Clause, ClauseReorderer

_DO = {"do", "does", "did", "don", "doesn", "didn"}  # The last three stand before a split 't.
# Dutch puts these after its final verbs, so the verb phrase ends before them.
_AFTER_VERBS = {*SEPARATORS, "conjunct", "clause complement", "adverbial clause"}


def fuse_do_not(clause: Clause) -> None:
    """[1] An auxiliary `do` and its negation become one negation."""
    do = clause.verbs[0]
    is_do = clause.tree.roles[do] == "auxiliary" and clause.tree.tokens[do].lower() in _DO
    if is_do and clause.having("negation"):
        clause.roles[do] = "negation"
        del clause.verbs[0]
        clause.finite = clause.verbs[0]  # Dutch has no `do`, and inflects the next verb instead.


def verbs_final(clause: Clause) -> None:
    """[2] All verbs move to the end of the verb phrase, in their original sequence."""
    if clause.finite is None and clause.role == "root":
        return  # An imperative, which is tagged like an infinitive.
    verbs = [word for verb in sorted(clause.verbs) for word in clause.with_marker(verb)]
    clause.move_after(verbs, _end_of_verb_phrase(clause))


def inflected_after_subject(clause: Clause) -> None:
    """[3] The inflected verb moves to directly follow the subject."""
    finite = clause.finite
    if finite is None:
        return
    if clause.subject is not None:
        clause.move_after([finite], clause.subject)
    else:  # The subject is understood, so the verb returns to where it stood.
        clause.move_before([finite], next(item for item in clause.items if item >= finite))


def subordinate_inflected_final(clause: Clause) -> None:
    """[4] In a subordinate clause, the inflected verb moves to the end of the verb phrase."""
    if clause.is_subordinate and clause.finite is not None:
        clause.move_after([clause.finite], _end_of_verb_phrase(clause))


def negation(clause: Clause) -> None:
    """[5] A negation moves before the main verb, or right after it if that is inflected."""
    if negations := clause.having("negation"):
        main = clause.verbs[-1]
        if main == clause.finite:
            clause.move_after(negations, main)
        else:
            clause.move_before(negations, clause.with_marker(main)[0])


def _end_of_verb_phrase(clause: Clause) -> int:
    """The last item before any later clause, conjunct or punctuation."""
    end = max(clause.verbs, key=clause.items.index)
    for item in clause.items[clause.items.index(end) + 1 :]:
        if item > clause.verbs[-1] and (
            clause.roles[item] in _AFTER_VERBS or clause.tree.is_verb(item)
        ):
            break
        end = item
    return end


STEPS = fuse_do_not, verbs_final, inflected_after_subject, subordinate_inflected_final, negation


def load() -> ClauseReorderer:
    return ClauseReorderer("en", STEPS, skip_doubtful=False)
