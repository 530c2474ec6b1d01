"""Two corpora of short sentences, which come with their splits."""

from reorder_plugin.corpora.folder import RAW, SPLITS
from reorder_plugin.corpora.recipes import Texts, as_files
from reorder_plugin.corpora.recipes.cleaning import moses
from reorder_plugin.corpora.repository import Snapshot


def tanaka(source: Snapshot) -> Texts:
    return as_files({s: source.pairs(f"{s}.{{}}", "en", "ja") for s in SPLITS}, ("en", "ja"))


def multi30k(source: Snapshot) -> Texts:
    files: Texts = {}
    for split, stem in zip(SPLITS, ("train", "val", "test_2016_flickr"), strict=True):
        for language in "de", "en":
            lines = source.lines(f"data/task1/raw/{stem}.{language}.gz")
            files[f"{split}.{language}"] = [" ".join(moses(language)(line)) for line in lines]
            if split == "test":
                files[f"test.{RAW}.{language}"] = lines
    return files
