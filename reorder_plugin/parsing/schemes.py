"""What treebanks' annotations mean: the role of each label, and the word class of each tag."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from reorder_plugin.core.tree import Tree

Role = Literal[
    "root",
    "subject",
    "expletive",
    "object",
    "indirect object",
    "predicate",
    "auxiliary",
    "copula",
    "verb complement",  # The verb under an auxiliary, where the auxiliary is the head.
    "open complement",
    "clause complement",
    "adverbial clause",
    "relative clause",
    "complementizer",
    "fronted phrase",  # A relative or question phrase.
    "body",  # The clause under one of these two, where that is the head.
    "infinitive marker",
    "particle",
    "negation",
    "case marker",  # An adposition or a possessive 's under its noun.
    "adpositional phrase",
    "adposition object",
    "attribute",
    "modifier",
    "word part",
    "conjunct",
    "conjunction",
    "punctuation",
    "other",
]


@dataclass(frozen=True, eq=False)
class Scheme:
    name: str
    language: str | None
    roles: Mapping[str, Role]

    def role(self, label: str) -> Role | None:
        """An unknown subtype, as in `obl:tmod`, has the role of its type."""
        label = label.lower()
        return self.roles.get(label) or self.roles.get(label.partition(":")[0])


def _scheme(name: str, language: str | None, *tables: Mapping[Role, str]) -> Scheme:
    rows = (row for table in tables for row in table.items())
    return Scheme(name, language, {each: role for role, labels in rows for each in labels.split()})


# UD and ClearNLP both descend from the Stanford labels.
_STANFORD_FAMILY: dict[Role, str] = {
    "root": "root",
    "subject": "nsubj nsubjpass csubj csubjpass",
    "expletive": "expl",
    "object": "dobj",
    "auxiliary": "aux auxpass",
    "open complement": "xcomp",
    "clause complement": "ccomp",
    "adverbial clause": "advcl",
    "complementizer": "mark",
    "negation": "neg",
    "attribute": "det amod appos",
    "modifier": "advmod",
    "conjunct": "conj",
    "conjunction": "cc",
    "punctuation": "punct",
    "other": "dep parataxis",
}
_UD: dict[Role, str] = {
    "object": "obj expl:pv",
    "indirect object": "iobj obl:arg",
    "copula": "cop",
    "relative clause": "acl:relcl",
    "particle": "compound:prt",
    "case marker": "case",
    "attribute": "nmod nummod compound acl clf",
    "modifier": "obl",
    "word part": "flat fixed goeswith mwe name",
    "other": "vocative discourse dislocated list orphan reparandum remnant foreign",
}
_STANFORD: dict[Role, str] = {
    "indirect object": "iobj",
    "predicate": "acomp attr",
    "copula": "cop",
    "adverbial clause": "purpcl",
    "relative clause": "rcmod",
    "complementizer": "complm",
    "fronted phrase": "rel",
    "particle": "prt",
    "case marker": "possessive",
    "adpositional phrase": "prep",
    "adposition object": "pobj pcomp",
    "attribute": "nn num number poss predet preconj quantmod partmod infmod vmod abbrev",
    "modifier": "tmod npadvmod measure",
    "word part": "mwe goeswith",
    "punctuation": "p",
    "other": "discourse",
}
_CLEARNLP: dict[Role, str] = {
    "indirect object": "dative",
    "predicate": "acomp attr oprd",
    "relative clause": "relcl",
    "particle": "prt",
    "case marker": "case",
    "adpositional phrase": "prep agent",
    "adposition object": "pobj pcomp",
    "attribute": "compound nummod nmod poss predet preconj quantmod acl",
    "modifier": "npadvmod",
    "other": "intj meta",
}
_TIGER: dict[Role, str] = {
    "root": "root",
    "subject": "sb sp",
    "expletive": "ep ph",
    "object": "oa oa2",
    "indirect object": "da og",
    "predicate": "pd",
    "verb complement": "oc",
    "relative clause": "rc",
    "complementizer": "cp",
    "infinitive marker": "pm",
    "particle": "svp",
    "negation": "ng",
    "adpositional phrase": "op mnr pg sbp cvc",
    "attribute": "nk ag gl gr app ams",
    "modifier": "mo cc",
    "word part": "pnc nmc adc avc uc ac",
    "conjunct": "cj",
    "conjunction": "cd ju",
    "punctuation": "punct punc",
    "other": "cm dh dm par re rs vo dep --",
}
_ALPINO: dict[Role, str] = {
    "root": "root top",
    "subject": "su",
    "expletive": "sup",
    "object": "obj1 pobj1 se",
    "indirect object": "obj2",
    "predicate": "predc",
    "verb complement": "vc",
    "body": "body",
    "particle": "svp",
    "adpositional phrase": "pc ld",
    "attribute": "det app",
    "modifier": "mod predm me obcomp",
    "word part": "mwp hdf",
    "conjunct": "cnj",
    "conjunction": "crd dlink",
    "punctuation": "punct",
    "other": "hd cmp rhd whd dp nucl sat tag --",
}

SCHEMES = (
    _scheme("Universal Dependencies", None, _STANFORD_FAMILY, _UD),
    _scheme("Stanford", "en", _STANFORD_FAMILY, _STANFORD),
    _scheme("ClearNLP", "en", _STANFORD_FAMILY, _CLEARNLP),
    _scheme("TIGER", "de", _TIGER),
    _scheme("Alpino", "nl", _ALPINO),
)
UNKNOWN = Scheme("unknown", None, {})


def recognise(tree: Tree) -> Scheme:
    """The scheme that knows most of a tree's labels, or `UNKNOWN` if none knows half.

    Each tree is judged alone, so its order never depends on the rest of its file or batch.
    """
    return _best_scheme(frozenset(tree.labels))


@lru_cache(maxsize=4096)
def _best_scheme(labels: frozenset[str]) -> Scheme:
    telling = [label for label in labels if label.lower() not in ("root", "punct", "--")]
    known = [sum(scheme.role(label) is not None for label in telling) for scheme in SCHEMES]
    return SCHEMES[known.index(max(known))] if 2 * max(known) >= len(telling) else UNKNOWN


# The word classes that rules speak of, from Penn, STTS, CGN, Alpino or universal tags.
WordClass = Literal[
    "finite",
    "nonfinite",
    "verb",  # Of unknown form.
    "noun",
    "adjective",
    "adposition",
    "subordinator",
    "coordinator",
    "wh-word",  # A relative or question word.
    "particle",
    "punctuation",
    "other",
]
VERBS: frozenset[WordClass] = frozenset(["finite", "nonfinite", "verb"])

# Each matches a whole tag: Penn, then STTS, then CGN, then Alpino's own and those of CoNLL-X.
_TAGS: dict[WordClass, str] = {
    "finite": r"VB[DZPC]|MD|V[VAM](FIN|IMP)|WW[(|]pv.*",
    "nonfinite": r"VB[NG]?|V[VAM](INF|IZU|PP)|WW[(|](inf|vd|od).*",
    "verb": r"WW|ww|verb|V",
    "noun": r"NN(S|P|PS)?|NE|N([(|].*)?|noun|name",
    "adjective": r"JJ[RS]?|ADJ[AD]|ADJ[(|].*|adj|Adj",
    "adposition": r"IN|TO|APPR(ART)?|APPO|VZ([(|].*)?|prep|Prep",
    "subordinator": r"KOU[SI]|VG[(|]onder.*|comp",
    "coordinator": r"CC|KON|VG[(|]neven.*|vg|Conj",
    "wh-word": r"WDT|WP\$?|WRB|REL|PREL(S|AT)?|PW(S|AT|AV)|VNW[(|](betr|vb|vrag).*",
    "particle": r"RP|PTKVZ|part",
    "punctuation": r"[.,:]|``|''|-[LR]RB-|HYPH|\$.+|LET(\(\))?|punct|Punc",
}
_UNIVERSAL_TAGS: dict[str, WordClass] = {
    "VERB": "verb",
    "AUX": "verb",
    "NOUN": "noun",
    "PROPN": "noun",
    "ADJ": "adjective",
    "ADP": "adposition",
    "SCONJ": "subordinator",
    "CCONJ": "coordinator",
    "CONJ": "coordinator",
    "PUNCT": "punctuation",
}
_FINITE = re.compile(r"VerbForm=Fin|Mood=|\b(ott|ovt|imp)\b")
_NONFINITE = re.compile(r"VerbForm=|\b(inf|verldw|tegdw)\b")
_WH_WORD = re.compile(r"PronType=[\w,]*(Rel|Int)|\b(betr|vrag)\b")


@lru_cache(maxsize=4096)
def word_class(tag: str, universal_tag: str, features: str) -> WordClass:
    """The treebank's own tag decides. The universal tag and the features fill its gaps."""
    matching = (name for name, pattern in _TAGS.items() if re.fullmatch(pattern, tag))
    found = next(matching, None) or _UNIVERSAL_TAGS.get(universal_tag, "other")
    if found == "verb" and _FINITE.search(features):
        return "finite"
    if found == "verb" and _NONFINITE.search(features):
        return "nonfinite"
    return "wh-word" if found == "other" and _WH_WORD.search(features) else found
