"""A corpus as a folder of `train`, `dev` and `test` files, one for each language."""

import re
from dataclasses import dataclass
from pathlib import Path

from reorder_plugin.core.errors import UsageError
from reorder_plugin.files.lines import File
from reorder_plugin.formats.bitext import Bitext

SPLITS = ("train", "dev", "test")
RAW = "raw"
"""As in `test.raw.ja`: that side before it was tokenised."""


@dataclass(frozen=True)
class CorpusFolder:
    path: Path
    source: str
    target: str

    @classmethod
    def find(cls, folder: File, languages: str | None = None) -> "CorpusFolder":
        """Take the languages from `languages`, such as `en-ja`, or from the folder's name."""
        path = Path(folder).resolve()
        if not path.is_dir():
            raise UsageError("there is no such folder", "Check the path.", folder)
        names = re.split(r"[-_.]", languages or path.name)[-2:]
        files = [_file(path, split, language) for split in SPLITS for language in names]
        if len(set(names)) < 2 or not all(file.is_file() for file in files):
            cause = "expected train, dev and test files for two languages, such as train.en"
            raise UsageError(cause, "Name the languages like en-ja, source first.", folder)
        return cls(path, *names)

    def file(self, split: str, ending: str) -> Path:
        """Such as `train.en`, or `train.en.gz` if only that exists."""
        return _file(self.path, split, ending)

    def bitext(self, split: str) -> Bitext:
        """With the links in `SPLIT.intersect`, if that file exists."""
        links = self.file(split, "intersect")
        sides = (self.file(split, language) for language in (self.source, self.target))
        return Bitext(next(sides), next(sides), links if links.is_file() else None)


def _file(folder: Path, split: str, ending: str) -> Path:
    plain, zipped = folder / f"{split}.{ending}", folder / f"{split}.{ending}.gz"
    return zipped if zipped.is_file() and not plain.is_file() else plain
