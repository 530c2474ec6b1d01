"""TMX, the format of translation memories."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from xml.etree.ElementTree import Element

from reorder_plugin.files.lines import File
from reorder_plugin.formats.fields import SOURCE, Wanted, check_distinct, choose
from reorder_plugin.formats.xml_elements import elements_of, name_of, text_of

_UNITS_TO_SURVEY = 200
_LANGUAGE = "{http://www.w3.org/XML/1998/namespace}lang"


def read_tmx(lines: Iterable[str], file: File, sides: Wanted) -> Iterator[list[str]]:
    """One row a translation unit. The codes inside a segment, such as `<b>`, stay in its text."""
    elements, source = elements_of(lines, file, "header", "tu"), ""
    first = list(islice(elements, _UNITS_TO_SURVEY))
    if first and name_of(first[0]) == "header":
        source = first.pop(0).get("srclang", "").lower()
    languages = list(dict.fromkeys(chain.from_iterable(map(_variants, first))))
    if not languages:
        return
    source = dict(sides).get(SOURCE) or source
    names: list[str] = []
    for side, asked in sides:
        among = languages
        if asked is None and source not in ("", "*all*"):
            known = source if source in languages else source.partition("-")[0]
            own = choose(languages, SOURCE, known, "TMX", file)
            among = [each for each in languages if (each == own) == (side == SOURCE)]
        names.append(choose(among, side, asked, "TMX", file))
    check_distinct(names, file)
    for variants in map(_variants, chain(first, elements)):
        yield [variants.get(name, "") for name in names]


def _variants(unit: Element) -> dict[str, str]:
    return {
        (variant.get(_LANGUAGE) or variant.get("lang", "")).lower(): text_of(segment)
        for variant in unit
        for segment in variant
        if name_of(segment) == "seg"
    }
