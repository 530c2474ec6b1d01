"""The corpora whose test sets are WMT's news. Most train on the test sets of other years."""

import re
from collections.abc import Iterable, Iterator

from reorder_plugin.corpora.recipes import Pair, Texts
from reorder_plugin.corpora.recipes.cleaning import cleaned
from reorder_plugin.corpora.repository import Snapshot

_FOR_DEV = 1050  # Enough to leave 1,000.
_LEAST_VOTES = 2


def _sets(source: Snapshot, folder: str, names: Iterable[object], sides: str) -> list[Pair]:
    """A year stands for its `newstest`."""
    stems = (f"newstest{name}" if isinstance(name, int) else name for name in names)
    paths = (f"testsets/{folder}/{stem}.{{}}" for stem in stems)
    return [pair for path in paths for pair in source.pairs(path, *sides.split())]


def german(sets: Snapshot) -> Texts:
    held = _sets(sets, "de-en", [2016], "de en")
    train = _sets(sets, "de-en", ["news-test2008", "newssyscomb2009"], "de en") + held[1100:]
    train += _sets(sets, "de-en", [*range(2009, 2015), *range(2017, 2021)], "de en")
    train += _sets(sets, "en-de", [2020, "newstestB2020"], "de en")
    for task, name, translators in (
        ("wmt21", "newstest2021", "ACD"),
        ("wmt22", "generaltest2022", "AB"),
    ):
        sides = [(f"sources/{name}.de-en.src.de", f"references/{name}.de-en.ref.A.en")]
        sides += [
            (f"references/{name}.en-de.ref.{each}.de", f"sources/{name}.en-de.src.en")
            for each in translators
        ]
        for files in sides:
            train += sets.pairs(f"datasets/statmt/{task}-news-systems/txt/{{}}", *files)
    return cleaned("de-en", train, held[:_FOR_DEV], _sets(sets, "de-en", [2015], "de en"))


def russian(sets: Snapshot) -> Texts:
    def years(*which: int, folder: str = "eng-rus") -> list[Pair]:
        return _sets(sets, folder, which, "eng rus")

    held = years(2017)
    train = held[_FOR_DEV:] + years(2020) + years(2019, 2020, folder="rus-eng")
    return cleaned("en-ru", train + years(*range(2012, 2017)), held[:_FOR_DEV], years(2018))


def chinese(sets: Snapshot, opus: Snapshot) -> Texts:
    held = _sets(opus, "en-zh", ["newsdev2017-enzh"], "en.gz zh.gz")
    train = _sets(sets, "eng-zho", [2018, 2020, "newstestB2020"], "eng zho")
    train += _sets(sets, "zho-eng", [2019, 2020, 2021], "eng zho") + held[_FOR_DEV:]
    return cleaned("en-zh", train, held[:_FOR_DEV], _sets(sets, "eng-zho", [2017], "eng zho"))


def turkish(opus: Snapshot, setimes: Snapshot, later_setimes: Snapshot) -> Texts:
    def news(*names: str) -> list[Pair]:
        return _sets(opus, "en-tr", (f"news{name}-entr" for name in names), "en.gz tr.gz")

    train = news("test2016", "test2017")
    for split in "train", "dev", "test":
        train += setimes.pairs(f"{split}.{{}}", "en", "tr")
    for split in "dev", "test":
        train += later_setimes.pairs(f"Marian/{split}.{{}}", "en", "tr")
    return cleaned("en-tr", train, news("dev2016"), news("test2018"))


def hindi(sets: Snapshot, opus: Snapshot, crowd: Snapshot, tico: Snapshot) -> Texts:
    memory = tico.content("data/TM/all.en-hi.tmx").decode()
    segments = re.findall("<seg>(.*?)</seg>", memory, re.DOTALL)
    flores = sets.pairs(
        "datasets/facebook/flores/flores101_dataset/devtest/{}.devtest", "eng", "hin"
    )
    train = [*_voted_for(crowd), *zip(segments[::2], segments[1::2], strict=True)]
    train += _sets(sets, "eng-hin", ["tatoeba-test-v2021-08-07"], "eng hin") + flores[500:]
    dev = _sets(opus, "en-hi", ["newsdev2014"], "en.gz hi.gz") + flores[:490]
    return cleaned("en-hi", train, dev, _sets(sets, "en-hi", [2014], "en hi"))


def _voted_for(crowd: Snapshot) -> Iterator[Pair]:
    """Post et al. (2012) had several translations made of each sentence, and had them voted on."""
    rows = (line.split("\t") for line in crowd.lines("hi-en/votes.hi"))
    ballots = {row[0]: list(zip(row[2::2], row[3::2], strict=False)) for row in rows}
    for split in "dev", "devtest", "test":
        for segment, sentence in crowd.pairs(f"hi-en/{split}.hi-en.{{}}", "seg_ids", "hi"):
            for english, votes in ballots.get(segment, ()):
                if int(votes) >= _LEAST_VOTES:
                    yield english, sentence
