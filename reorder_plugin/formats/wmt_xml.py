"""The XML of WMT's test sets since 2021."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element

from reorder_plugin.core.errors import DataError
from reorder_plugin.files.lines import File
from reorder_plugin.formats.fields import SOURCE, Wanted, check_distinct, choose
from reorder_plugin.formats.left_out import LeftOut
from reorder_plugin.formats.xml_elements import elements_of, line_of, parts_of


class _Version(NamedTuple):
    """A document's source, or one of its translations."""

    name: str
    """`src`, `ref.TRANSLATOR` or `hyp.SYSTEM`."""
    language: str
    segments: dict[tuple[int | str | None, str | None, int], str]
    """By paragraph, id, and how often that id has occurred in the paragraph."""


def read_wmt_xml(blocks: Iterable[str], file: File, sides: Wanted) -> Iterator[list[str]]:
    """One row a source segment. The target is the first reference, unless another is named."""
    documents = [(line_of(each), _versions(each)) for each in elements_of(blocks, file, "doc")]
    versions = [version for _, its in documents for version in its]
    if not any(each.name == "src" for each in versions):
        raise DataError("this XML has no <src> in a <doc>, as WMT's has", "Convert it.", file)
    chosen = [_chosen(versions, side, asked, file) for side, asked in sides]
    check_distinct([f"{each.name} ({each.language})" for each, _ in chosen], file)
    left_out = LeftOut(file)
    for number, (line, its) in enumerate(documents, 1):
        place = f"document {number}"
        if (source := next((each for each in its if each.name == "src"), None)) is None:
            left_out.add("document(s) without a source", line, within=place)
            continue
        columns = []
        for like, any_author in chosen:
            if (version := _version_like(like, its, any_author)) is None:
                what = "a reference" if any_author else f"'{like.name}'"
                left_out.add(f"document(s) without {what}", line, within=place)
                columns.append([""] * len(source.segments))
                continue
            texts = _matched(source, version)
            missing = texts.count(None)
            left_out.add(f"segment(s) missing in '{version.name}'", line, missing, place)
            spare = len(version.segments) - len(texts) + missing
            left_out.add(f"segment(s) of '{version.name}' without a source", line, spare, place)
            columns.append([text or "" for text in texts])
        yield from map(list, zip(*columns, strict=True))
    left_out.warn()


def _chosen(
    versions: list[_Version], side: int, asked: str | None, file: File
) -> tuple[_Version, bool]:
    """The first version of the wanted kind, and whether another translator's may stand in."""
    names = list(dict.fromkeys(each.name for each in versions))
    if asked is None or asked.lower() not in {n.rpartition(".")[2].lower() for n in names}:
        kinds = ["ref", "src"] if side != SOURCE else ["src", "ref"]
        for kind in kinds if asked not in (None, "ref") else ["ref" if asked else kinds[0]]:
            for each in versions:
                if each.name[:3] == kind and (asked or kind).lower() in (kind, each.language):
                    return each, True
    name = choose(names, side, asked or "ref", "WMT's XML", file)
    return next(each for each in versions if each.name == name), False


def _version_like(like: _Version, versions: list[_Version], any_author: bool) -> _Version | None:
    named = [each for each in versions if each.name.lower() == like.name.lower()]
    found = [each for each in named if each.language == like.language]
    if like.name == "src" or not any_author:
        return next(iter(found + named), None)
    others = (each for each in versions if each.name[:3] == "ref")
    return next(iter(found + [e for e in others if e.language in (like.language, "")]), None)


def _matched(source: _Version, version: _Version) -> list[str | None]:
    """For each segment of the source, that of `version`."""
    ours, theirs = source.segments, version.segments
    by_id = {key[1]: text for key, text in theirs.items()}
    ids = {key[1] for key in ours}
    if len(ids) == len(ours) and len(by_id) == len(theirs) and not ids.isdisjoint(by_id):
        return [by_id.get(key[1]) for key in ours]
    # Ids restart in each paragraph, or are missing, or the two are numbered in different ways.
    if len(ours) == len(theirs) and ours.keys() != theirs.keys():
        return list(theirs.values())
    return [theirs.get(key) for key in ours]


def _versions(document: Element) -> list[_Version]:
    versions = []
    for version in (each for each in document if each.tag in ("src", "ref", "hyp")):
        segments, seen = {}, Counter[object]()
        for number, child in enumerate(version):
            paragraph = None if child.tag == "seg" else child.get("id", number)
            for segment in child.iter("seg"):
                seen[key := (paragraph, segment.get("id"))] += 1
                parts = (each if isinstance(each, str) else " " for each in parts_of(segment))
                segments[(*key, seen[key])] = " ".join("".join(parts).split())
        author = version.tag != "src" and (version.get("translator") or version.get("system"))
        name = f"{version.tag}.{author}" if author else version.tag
        versions.append(_Version(name, version.get("lang", "").lower(), segments))
    return versions
