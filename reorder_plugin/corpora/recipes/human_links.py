"""Sentences with links that people made. Each set is every second sentence of its source."""

import json
from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby

from reorder_plugin.corpora.recipes import Texts, as_files
from reorder_plugin.corpora.repository import Snapshot
from reorder_plugin.formats.pharaoh import format_links


def kftt(source: Snapshot) -> Texts:
    """The source has Japanese first, and counts from 1."""
    rows = []
    for line, gold in source.pairs("examples/jaen.{}", "src-tgt", "gold")[::2]:
        japanese, english = (" ".join(side.split()) for side in line.split("|||"))
        links = {(int(i) - 1, int(j) - 1) for j, i in (link.split("-") for link in gold.split())}
        rows.append((english, japanese, format_links(sorted(links))))
    return as_files({"dev": rows}, ("en", "ja", "align"))


def pud(folder: str, language: str, source: Snapshot) -> Texts:
    english, translated = (
        _sentences(source.lines(f"alignments/{folder}/{side}.conllu")) for side in ("en", "target")
    )
    links = map(_links, json.loads(source.content(f"alignments/{folder}/alignment.json")))
    rows = list(zip(english, translated, links, strict=True))
    return as_files({"dev": rows[::2]}, ("en", language, "align"))


def _sentences(conllu: Iterable[str]) -> Iterator[str]:
    """A word keeps its number, so it loses any spaces, and is `_` if nothing is left."""
    for is_filled, lines in groupby(conllu, lambda line: bool(line.strip())):
        rows = (line.split("\t") for line in lines)
        words = ["".join(row[1].split()) or "_" for row in rows if row[0].isdecimal()]
        if is_filled and words:
            yield " ".join(words)


def _links(by_id: Mapping[str, Iterable[str]]) -> str:
    ids = ((word, str(other)) for word, others in by_id.items() for other in others)
    return format_links(
        [(int(i) - 1, int(j) - 1) for i, j in ids if i.isdecimal() and j.isdecimal()]
    )
