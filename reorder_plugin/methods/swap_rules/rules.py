"""Swap rules, and `rules.txt`, in which people read and edit them.

A value runs to the end of its line, so no token needs the quoting that YAML would ask for.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from reorder_plugin.core.errors import DataError
from reorder_plugin.core.settings import suggestion
from reorder_plugin.files.lines import File, read_lines
from reorder_plugin.methods.swap_rules.features import MAX_PHRASES, MAX_WORDS, SLOTS

CONTAINS = "CONTAINS"
"""A level for rules that people write: any one of these words is in a `WORD` feature."""
_HEADER = """\
# Swap rules. Where all the conditions of a rule hold, the left sequence (LS) and the right sequence
# (RS) change places with its probability. LC and RC are the contexts on their left and right.
# WORD, POS and PS give words, tags and phrases; SUB is main or sub; ! negates a condition.
# The first rule that matches decides, so one with probability 0 at the top forbids a swap."""
_LONGEST = {"WORD": MAX_WORDS, "POS": MAX_WORDS, "PS": MAX_PHRASES, "SUB": 1, CONTAINS: None}
_RULE = re.compile(r"rule ([^:]+):(.*)", re.IGNORECASE)
_PROBABILITY = re.compile(r" ?probability ([0-9]*\.?[0-9]+)(?: ?#.*)?", re.IGNORECASE)
_CONDITION = re.compile(r"(!?) ?(\w+) (\w+) ?:(.*)")


@dataclass(frozen=True, slots=True)
class Condition:
    """Such as `! LC WORD: however ,`."""

    slot: str
    level: str
    value: str
    negated: bool = False

    def __str__(self) -> str:
        return f"{'! ' * self.negated}{self.slot} {self.level}: {self.value}"


@dataclass(frozen=True, slots=True)
class SwapRule:
    """Where all the conditions hold, the two sequences change places with this probability."""

    name: str
    probability: float
    conditions: tuple[Condition, ...]


def format_rules(rules: Iterable[tuple[SwapRule, str]]) -> Iterator[str]:
    """The lines of a file of these rules, each with a comment."""
    yield _HEADER
    for rule, comment in rules:
        yield f"\nrule {rule.name}: probability {rule.probability:.4f}  # {comment}"
        yield from (f"    {condition}" for condition in rule.conditions)


def read_rules(file: File) -> list[SwapRule]:
    rules: list[SwapRule] = []
    first_lines: dict[str, int] = {}
    for number, line in enumerate(read_lines(file), 1):
        try:
            _add_line(" ".join(unicodedata.normalize("NFC", line).split()), rules)
        except DataError as error:
            raise DataError(error.cause, error.remedy, file, number) from None
        if len(rules) > len(first_lines):
            if (name := rules[-1].name) in first_lines:
                cause = f"line {first_lines[name]} already has a rule {name}"
                raise DataError(cause, "Give this one another name.", file, number)
            first_lines[name] = number
    for rule in rules:
        if not rule.conditions:
            remedy = "Put some below it, such as 'LS PS: NP', or remove it."
            raise DataError("the rule has no conditions", remedy, file, first_lines[rule.name])
    return rules


def _add_line(line: str, rules: list[SwapRule]) -> None:
    if not line or line.startswith("#"):
        return
    if heading := _RULE.fullmatch(line):
        rules.append(SwapRule(heading[1].strip(), _parse_probability(heading[2]), ()))
        return
    condition = _parse_condition(line)
    if not rules:
        remedy = "Put a line such as 'rule 1: probability 0.8' above it."
        raise DataError("the condition belongs to no rule", remedy)
    rules[-1] = replace(rules[-1], conditions=(*rules[-1].conditions, condition))


def _parse_probability(text: str) -> float:
    match = _PROBABILITY.fullmatch(text)
    if not match or float(match[1]) > 1:
        raise DataError("expected a probability from 0 to 1", "Write 'rule 1: probability 0.8'.")
    return float(match[1])


def _parse_condition(line: str) -> Condition:
    if not (match := _CONDITION.fullmatch(line)):
        remedy = "Write 'rule 1: probability 0.8', or a condition such as 'LS PS: NP'."
        raise DataError("this is neither a rule nor a condition", remedy)
    slot, level, values = match[2].upper(), match[3].upper(), match[4].split()
    if slot not in SLOTS:
        raise DataError(f"unknown place '{match[2]}'", f"Use one of: {', '.join(SLOTS)}.")
    if level not in _LONGEST:
        raise DataError(f"unknown level '{match[3]}'", suggestion(level, _LONGEST))
    if not values:
        raise DataError("the condition has no value", "Put one after the colon.")
    if level != "WORD" and re.search(r" # ?[a-z]", match[4]):  # `#` is also a Penn tag.
        raise DataError("a comment needs a line of its own", "Move it above the condition.")
    if len(values) > (longest := _LONGEST[level] or len(values)):
        remedy = "Shorten it. A comment needs a line of its own."
        raise DataError(f"{level} has {len(values)} items, but matches at most {longest}", remedy)
    value = " ".join(values) if level in ("POS", "PS") else " ".join(values).lower()
    if level == "SUB" and value not in ("main", "sub"):
        raise DataError(f"unknown kind of clause '{value}'", "Use main or sub.")
    return Condition(slot, level, value, negated=bool(match[1]))
