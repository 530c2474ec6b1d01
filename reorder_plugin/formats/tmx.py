"""TMX, the format of translation memories."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from xml.etree.ElementTree import Element

from reorder_plugin.files.lines import File
from reorder_plugin.formats.fields import SOURCE, TARGET, Wanted, check_distinct, unclear
from reorder_plugin.formats.left_out import LeftOut
from reorder_plugin.formats.xml_elements import elements_of, line_of, parts_of

_UNITS_TO_SURVEY = 1000
_PAIRED_CODES = "bpt", "ept"
_CODES = *_PAIRED_CODES, "ph", "it", "ut"
_TAGS = re.compile(r"(?:\s*</?[A-Za-z][^<>]*>)+\s*")
_VARIABLE = re.compile(r"\{\w+\}|%(?:\d\$)?[sd]")
_RTF_BREAK = re.compile(r"\\(?:par|line|tab|cell|row|page)\b")
_STYLE = "\0"  # XML cannot hold this character, so it can stand where a code was.
_STYLES = re.compile(f"{_STYLE}+")


def read_tmx(blocks: Iterable[str], file: File, sides: Wanted) -> Iterator[list[str]]:
    """One row a translation unit. A language without a region takes every region."""
    elements, own = elements_of(blocks, file, "header", "tu"), ""
    first = list(islice(elements, _UNITS_TO_SURVEY))
    is_all = len(first) < _UNITS_TO_SURVEY
    if first and first[0].tag == "header":
        own = _code(first.pop(0).get("srclang", ""))
    units = [[_language(variant) for variant in unit.iter("tuv")] for unit in first]
    seen = dict.fromkeys(chain.from_iterable(units))
    codes = _codes(units, own, sides, file)
    if is_all:
        _check_found(list(seen), codes, sides, file)
    left_out = LeftOut(file)
    for number, unit in enumerate(chain(first, elements), 1):
        seen |= dict.fromkeys(map(_language, unit.iter("tuv")))
        variants, row = _variants(unit, codes, own), []
        for side, _ in sides:
            text, omissions = _text(variants[side], codes[side])
            for omission in omissions:
                left_out.add(omission, line_of(unit), within=f"unit {number}")
            row.append(text)
        yield row
    _check_found(list(seen), codes, sides, file)
    left_out.warn()


def _codes(units: list[list[str]], own: str, sides: Wanted, file: File) -> dict[int, str]:
    """The language of the source, and of the target if that is wanted."""
    asked = {side: _code(name or "") for side, name in sides}
    languages = list(dict.fromkeys(chain.from_iterable(units)))
    if not languages:
        return {SOURCE: "", TARGET: ""}

    def only(among: list[str], side: int) -> str:
        bases = {_base(each) for each in among}
        if len(bases) != 1 or any(len({*unit} & {*among}) > 1 for unit in units):
            raise unclear(among or languages, side, None, "TMX", file)
        return bases.pop()

    source = asked.get(SOURCE, "")
    if not source and own not in ("", "*all*"):
        # A memory from en-US to en-GB needs its regions.
        has_two = any(len({*unit}) > 1 for unit in units)
        source = own if has_two and len({*map(_base, languages)}) == 1 else _base(own)
    if not source and SOURCE in asked:
        source = only(languages, SOURCE)
    if TARGET not in asked:
        return {SOURCE: source}
    target = asked[TARGET] or only([e for e in languages if not _takes(source, e)], TARGET)
    if SOURCE in asked:
        check_distinct([source, target], file)
    return {SOURCE: source if source != target else "", TARGET: target}


def _check_found(languages: list[str], codes: dict[int, str], sides: Wanted, file: File) -> None:
    for side, _ in sides:
        if codes[side] and not any(_takes(codes[side], each) for each in languages):
            raise unclear(languages, side, codes[side], "TMX", file)


def _variants(unit: Element, codes: dict[int, str], own: str) -> dict[int, list[Element]]:
    """Those of each side, the best first. One that suits both goes to the more exact code."""
    found: dict[int, list[Element]] = {side: [] for side in codes}
    exact = (*codes.values(), own)
    for variant in sorted(unit.iter("tuv"), key=lambda each: _language(each) not in exact):
        if takers := [side for side, code in codes.items() if _takes(code, _language(variant))]:
            found[max(takers, key=lambda side: len(codes[side]))].append(variant)
    return found


def _text(variants: list[Element], code: str) -> tuple[str, list[str]]:
    """The text of the first segment, and what is left out."""
    if not variants:
        return "", [f"unit(s) without '{code}'" if code else "empty unit(s)"]
    segments = [variant.findall("seg") for variant in variants]
    omissions = ["<tuv> without <seg>"] * segments.count([])
    first, *others = [*chain.from_iterable(segments)] or [Element("seg")]
    omissions += [f"further segment(s) in '{code}' within a unit"] * len(others)
    parts = []
    for part in parts_of(first, _CODES):
        if isinstance(part, str):
            parts.append(part)
            continue
        native = "".join(part.itertext())
        # Tags stay together, and no method sees them. A variable stands for a word.
        if _TAGS.fullmatch(native) or (part.tag == "ph" and _VARIABLE.fullmatch(native)):
            parts.append(f" {native} " if part.tag == "ph" else native)
        else:
            is_style = part.tag in _PAIRED_CODES and not _RTF_BREAK.search(native)
            parts.append(_STYLE if is_style else " ")
            omissions += ["inline code(s)"] * bool(native.strip())
    return " ".join(_STYLES.sub(_filling, "".join(parts)).split()), omissions


def _filling(gap: re.Match[str]) -> str:
    """Bold type may start inside a word, but then not with a capital."""
    before, after = gap.string[gap.start() - 1 : gap.start()], gap.string[gap.end() : gap.end() + 1]
    return " " if (before.islower() or before in ".,:;!?") and after.isupper() else ""


def _language(variant: Element) -> str:
    return _code(variant.get("xml:lang") or variant.get("lang", ""))


def _code(name: str) -> str:
    return name.strip().lower().replace("_", "-")


def _base(code: str) -> str:
    return code.partition("-")[0]


def _takes(code: str, language: str) -> bool:
    return bool(code) and (language == code or language.startswith(code + "-"))
