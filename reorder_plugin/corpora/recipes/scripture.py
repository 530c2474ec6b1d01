"""The Bible and the Quran of UMC005, in English and Urdu."""

from io import BytesIO
from zipfile import ZipFile

from reorder_plugin.corpora.folder import SPLITS
from reorder_plugin.corpora.recipes import Pair, Texts
from reorder_plugin.corpora.recipes.cleaning import cleaned
from reorder_plugin.corpora.repository import Snapshot, split_lines

# Its own test sets are small. So of every 14 runs of 100 verses, three are held out.
_VERSES, _RUNS, _HELD_OUT = 100, 14, {3: "test", 6: "dev", 10: "test"}


def urdu(source: Snapshot) -> Texts:
    archive = ZipFile(BytesIO(source.content("umc005-corpus.zip")))

    def verses(book: str, language: str) -> list[str]:
        parts = (archive.read(f"{book}/{part}.{language}") for part in SPLITS)
        return [line for part in parts for line in split_lines(part, "utf-8-sig")]

    splits: dict[str, list[Pair]] = {split: [] for split in SPLITS}
    for book in "bible", "quran":
        for number, pair in enumerate(zip(verses(book, "en"), verses(book, "ur"), strict=True)):
            splits[_HELD_OUT.get(number // _VERSES % _RUNS, "train")].append(pair)
    return cleaned("en-ur", splits["train"], splits["dev"], splits["test"], is_raw=False)
