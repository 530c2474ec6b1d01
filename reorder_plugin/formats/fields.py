"""Choosing the source and the target among the named fields of a record."""

import re
from collections.abc import Container, Mapping, Sequence

from reorder_plugin.core.errors import UsageError
from reorder_plugin.files.lines import File

SOURCE, TARGET = 0, 1
Wanted = Sequence[tuple[int, str | None]]
"""The sides to read, each with the name that the user gave for it."""

_ENDING = r"([ _-]?(text|sent|sentence|segment))?"
USUAL_NAMES = (
    re.compile(rf"(src|source|original|input){_ENDING}|text|sentence|sentence_?1", re.IGNORECASE),
    re.compile(rf"(tgt|trg|target|ref|reference|translation|output){_ENDING}|sentence_?2", re.I),
)
LANGUAGE = re.compile(
    r"((text|sentence)[_ ])?(ar|bg|bn|cs|da|de|el|en|es|et|fa|fi|fr|he|hi|hu|it|ja|km|ko|lt|lv|nl"
    r"|pl|pt|ro|ru|sv|ta|th|tr|uk|ur|vi|zh|ara|ces|deu|eng|fra|hin|ita|jpn|kor|nld|por|rus|spa|tur"
    r"|zho|arabic|chinese|czech|danish|dutch|english|french|german|hindi|italian|japanese|korean"
    r"|polish|portuguese|russian|spanish|thai|turkish)([-_]\w{2,4})?([_ ](text|sentence))?",
    re.IGNORECASE,
)
_SURELY_TEXT = re.compile("text|sent|segment", re.IGNORECASE)


def wanted(fields: str | None, *sides: int) -> Wanted:
    """From `--fields SRC[,TGT]`."""
    names = [name.strip() or None for name in (fields or "").split(",")]
    if len(names) > 2:
        raise UsageError(f"'{fields}' names more than two fields", "Write --fields SOURCE,TARGET.")
    return [(side, [*names, None][side]) for side in sides]


def choose(
    names: Sequence[str],
    side: int,
    asked: str | None,
    kind: str,
    file: File,
    doubted: Container[str] = (),
) -> str:
    """The field that was asked for, or else the only one that this side can be."""
    if asked is None:
        found = [name for name in names if _side_of(name) == side and name not in doubted]
        if len(names) == 1 and _side_of(names[0]) != 1 - side:
            found = list(names)
    else:
        found = [name for name in names if name == asked]
        found = found or [name for name in names if _is_short_for(asked.lower(), name.lower())]
    if len(found) != 1:
        raise unclear(names, side, asked, kind, file)
    return found[0]


def unclear(
    names: Sequence[str], side: int, asked: str | None, kind: str, file: File
) -> UsageError:
    role = "target" if side else "source"
    cause = f"the {role} is not named" if asked is None else f"no single field is called '{asked}'"
    listed = ", ".join(name[:40] for name in names[:12]) or "none with text"
    remedy = f"Add --fields SRC[,TGT]. It has: {listed}."
    return UsageError(f"this is {kind}, and {cause}", remedy, file)


def misleading(samples: Mapping[str, Sequence[str]]) -> set[str]:
    """Fields with a usual name that may hold no sentence: a `source` can say where one is from.

    `samples` has the first values of each field.
    """
    labels = {name for name, values in samples.items() if _are_labels(values)}
    languages = [name for name in samples if LANGUAGE.fullmatch(name.rpartition(".")[2])]
    sides = {name: side for name in samples if (side := _side_of(name)) is not None}
    doubted = set()
    for name, side in sides.items():
        if _SURELY_TEXT.search(name.rpartition(".")[2]):
            continue
        partners = {other for other in sides if sides[other] != side}
        rivals = samples.keys() - {name} - partners - labels
        if partners and name not in labels:
            continue
        is_code = all(map(LANGUAGE.fullmatch, samples[name]))
        if partners and partners <= labels and not is_code and not languages:
            continue  # A glossary.
        size = sum(map(len, samples[name]))
        has_longer = any(sum(map(len, samples[other])) > size for other in rivals)
        has_language = len(languages) > 1 or not rivals.isdisjoint(languages)
        if has_language or has_longer or (name in labels and (rivals or is_code)):
            doubted.add(name)
    return doubted


def _are_labels(values: Sequence[str]) -> bool:
    """Single words or addresses, or the same few values again and again."""
    filled = [each for each in values if each]
    are_words = all(each.isascii() and " " not in each for each in filled)
    return are_words or 4 * len(set(filled)) <= len(filled) or len(set(filled)) == 1 < len(filled)


def _side_of(name: str) -> int | None:
    last = name.rpartition(".")[2]
    return next((side for side in (SOURCE, TARGET) if USUAL_NAMES[side].fullmatch(last)), None)


def check_distinct(names: Sequence[str], file: File) -> None:
    if len(set(names)) < len(names):
        cause = f"'{names[0]}' would be both the source and the target"
        raise UsageError(cause, "Name the target file too, or two --fields.", file)


def _is_short_for(asked: str, name: str) -> bool:
    """`en` is short for `translation.en` and for `en-GB`."""
    last = name.rpartition(".")[2]
    return asked in (name, last, re.split("[-_]", last)[0])
