"""Tokenising the splits of a comparison, once, so that every system reads the same tokens."""

from pathlib import Path

from reorder_plugin.comparing.cache import Cache, installed
from reorder_plugin.files.atomic import atomic_file
from reorder_plugin.formats.bitext import Bitext
from reorder_plugin.text.tokenizers import Tokenizer
from reorder_plugin.text.training import prepared, side_text

Files = dict[str, Path]
"""One for each split."""
TOOLS = "fugashi", "unidic-lite", "rjieba", "pythainlp"  # Without one, sentencepiece stands in.


def tokenized_splits(
    sources: Files, targets: Files, tokenize: str, cache: Cache
) -> tuple[Files, Files]:
    """Each file itself, or for a raw one its tokens in the cache. `train` must come first."""

    def write(draft: Path) -> None:
        splits = [
            Bitext(source, targets[split], _links_beside(source), tokenize=tokenize or None)
            for split, source in sources.items()
        ]
        train, others, _ = prepared(*splits)
        for split, before, after in zip(sources, splits, [train, *others], strict=True):
            if after.source is before.source:
                continue
            for side in range(2):
                with atomic_file(draft / f"{split}.{side}") as stream:
                    stream.writelines(side_text(after, side, Tokenizer()))

    links = list(map(_links_beside, sources.values()))
    folder = cache.folder("tokens", [sources, targets, links, tokenize, installed(*TOOLS)], write)
    first, second = (
        {s: copy if (copy := folder / f"{s}.{side}").exists() else f for s, f in files.items()}
        for side, files in enumerate((sources, targets))
    )
    return first, second


def _links_beside(source: Path) -> Path | None:
    split = source.name.partition(".")[0]
    names = (f"{split}.{kind}{zipped}" for kind in ("align", "intersect") for zipped in ("", ".gz"))
    return next(filter(Path.is_file, map(source.with_name, names)), None)
