"""The Penn category of the phrase that each word of a dependency tree heads."""

from reorder_plugin.parsing.analysis import Analysis
from reorder_plugin.parsing.schemes import Role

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


def category(tree: Analysis, word: int, dependents: list[int]) -> str:
    """Empty for a bare word, such as an article or an auxiliary."""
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
