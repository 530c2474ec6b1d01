"""NICT's translations of Wikipedia's articles on Kyoto, split by article."""

import html
import random
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import PurePosixPath

from reorder_plugin.core.progress import progress_bar
from reorder_plugin.corpora.folder import RAW
from reorder_plugin.corpora.recipes import Texts, as_files
from reorder_plugin.corpora.recipes.cleaning import moses
from reorder_plugin.corpora.repository import Snapshot
from reorder_plugin.text.tools import fugashi

Row = tuple[str, str, str, str]
"""The English tokens in lower case, the Japanese ones, and both sides as they came."""

_ARTICLE = re.compile(r"wiki_corpus_2\.01/[^/]+/[^/]+\.xml")
# These hold the sentences of `kftt-human-en-ja`, which nothing may be trained on.
_LEFT_OUT = {f"{topic}00003" for topic in ("PNM", "RLW", "ROD", "SAT", "SCL", "SNT", "TTL")}
_MAX_ENGLISH, _MAX_JAPANESE, _MAX_RATIO = 80, 100, 9
_SMALL_ARTICLE, _ENOUGH = 60, {"test": 3000, "dev": 1000}
_PART_PAIRS, _PART_WORDS = 20_000, 50
# Lines of the whole training set, from 1, that the part was first published without.
_NOT_IN_THE_PART = """
    1406 1637 1728 1750 2420 3161 3397 3579 5037 6169 6778 8789 9484 9594 9753 9898 10068 10214
    10600 10656 11201 11421 12913 13328 14877 15920 16775 18084 18470 18522 20005
"""


def whole(source: Snapshot) -> Texts:
    return _files(_splits(source))


def part(source: Snapshot) -> Texts:
    splits, skipped = _splits(source), set(map(int, _NOT_IN_THE_PART.split()))
    rows = (row for line, row in enumerate(splits["train"], 1) if line not in skipped)
    kept = (row for row in rows if len(row[0].split()) <= _PART_WORDS)
    return _files(splits | {"train": list(islice(kept, _PART_PAIRS))})


def _files(splits: dict[str, list[Row]]) -> Texts:
    held = {split: splits[split] for split in _ENOUGH}
    return as_files(splits, ("en", "ja")) | as_files(held, ("en", "ja", f"{RAW}.en", f"{RAW}.ja"))


def _splits(source: Snapshot) -> dict[str, list[Row]]:
    fugashi()  # A missing extra should not wait for the download.
    files = sorted(source.contents(lambda path: bool(_ARTICLE.fullmatch(path))))
    articles = []
    with progress_bar("tokenising", len(files)) as advance:
        for path, content in files:
            if PurePosixPath(path).stem not in _LEFT_OUT and (rows := [*_rows(content.decode())]):
                articles.append(rows)
            advance(1)
    random.Random(1).shuffle(articles)
    splits: dict[str, list[Row]] = {"train": [], "dev": [], "test": []}
    for rows in articles:
        short = [split for split, size in _ENOUGH.items() if len(splits[split]) < size]
        splits[short[0] if short and len(rows) <= _SMALL_ARTICLE else "train"] += rows
    held = {row[0] for split in _ENOUGH for row in splits[split]}
    splits["train"] = [row for row in splits["train"] if row[0] not in held]
    random.Random(2).shuffle(splits["train"])
    return splits


def _rows(article: str) -> Iterator[Row]:
    """Each sentence has several translations, of which the last checked one is the best."""
    for sentence in re.findall("<sen .*?</sen>", article, re.DOTALL):
        originals = re.findall("<j>(.*?)</j>", sentence, re.DOTALL)
        checked = re.findall('<e type="check"[^>]*>(.*?)</e>', sentence, re.DOTALL)
        if not originals or not checked:
            continue
        english, japanese = (
            " ".join(html.unescape(s).split()) for s in (checked[-1], originals[0])
        )
        source, target = moses("en")(english), list(fugashi()(japanese))
        lengths = len(source), len(target)
        fits = lengths[0] <= _MAX_ENGLISH and lengths[1] <= _MAX_JAPANESE
        if fits and 0 < max(lengths) <= _MAX_RATIO * min(lengths):
            yield " ".join(source).lower(), " ".join(target), english, japanese
