"""The XML of WMT's test sets since 2021."""

from collections.abc import Iterable, Iterator
from itertools import chain
from xml.etree.ElementTree import Element

from reorder_plugin.core.errors import DataError
from reorder_plugin.files.lines import File
from reorder_plugin.formats.fields import Wanted, choose
from reorder_plugin.formats.xml_elements import elements_of, name_of, text_of


def read_wmt_xml(lines: Iterable[str], file: File, sides: Wanted) -> Iterator[list[str]]:
    """One row a source segment. The target is the first reference, unless another is named."""
    documents = [_versions(document) for document in elements_of(lines, file, "doc")]
    names = list(dict.fromkeys(chain.from_iterable(documents)))
    if "src" not in names:
        raise DataError("this XML has no <src> in a <doc>, as WMT's has", "Convert it.", file)
    references = [name for name in names if name.startswith("ref")]
    usual = "src", references[0] if references else "ref"
    chosen = [choose(names, side, asked or usual[side], "WMT's XML", file) for side, asked in sides]
    for versions in documents:
        for key in versions.get("src", ()):
            yield [versions.get(name, {}).get(key, "") for name in chosen]


def _versions(document: Element) -> dict[str, dict[object, str]]:
    """The segments of `src`, `ref.TRANSLATOR` and `hyp.SYSTEM`, by their ids."""
    versions: dict[str, dict[object, str]] = {}
    for version in document:
        if (kind := name_of(version)) in ("src", "ref", "hyp"):
            author = kind != "src" and (version.get("translator") or version.get("system"))
            found = [each for each in version.iter() if name_of(each) == "seg"]
            ids = [each.get("id") for each in found]
            keys = ids if len(set(ids)) == len(ids) else range(len(ids))
            texts = zip(keys, map(text_of, found), strict=True)
            versions[f"{kind}.{author}" if author else kind] = dict(texts)
    return versions
