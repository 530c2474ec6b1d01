"""Reading the splits of a comparison, once, so that every system gets the same tokens."""

from dataclasses import dataclass, replace
from pathlib import Path

from reorder_plugin.comparing.cache import Cache, installed, result_in
from reorder_plugin.comparing.config import CorpusConfig
from reorder_plugin.corpora.folder import RAW, SPLITS, CorpusFolder
from reorder_plugin.files.atomic import write_lines
from reorder_plugin.formats.bitext import Bitext
from reorder_plugin.formats.fields import TARGET
from reorder_plugin.text.record import TextRecord
from reorder_plugin.text.training import prepared

Files = dict[str, Path]
"""One for each split."""
_SIDES = "source", "target"
_TOOLS = "fugashi", "unidic-lite", "rjieba", "pythainlp"  # Without one, sentencepiece stands in.


@dataclass(frozen=True)
class Tokens:
    """Plain text, whose format is never guessed again."""

    sources: Files
    targets: Files
    raw_references: Path | None
    tokenizers: dict[str, str]
    lower_case: bool
    """Of the training targets."""


def tokenized_splits(corpus: CorpusFolder, config: CorpusConfig, cache: Cache) -> Tokens:
    splits = [
        Bitext(
            corpus.file(split, corpus.source),
            corpus.file(split, corpus.target),
            next(
                filter(Path.is_file, (corpus.file(split, e) for e in ("align", "intersect"))), None
            ),
            tokenize=config.tokenize or None,
            format=config.format or None,
        )
        for split in SPLITS
    ]

    def write(draft: Path) -> object:
        train, others, record = prepared(*splits)
        for split, bitext in zip(SPLITS, [train, *others], strict=True):
            for side in _SIDES:
                lines = (str(getattr(pair, side)) for pair in replace(bitext, alignment=None))
                write_lines(draft / f"{split}.{side}", lines)
        if raw := raw_targets(splits[-1], others[-1], record):
            write_lines(draft / RAW, raw)
        return tokenizer_names(record), record.target.profile.lower_case

    folder = cache.folder("tokens", [splits, installed(*_TOOLS)], write)
    sources, targets = ({s: folder / f"{s}.{side}" for s in SPLITS} for side in _SIDES)
    raw = folder / RAW if (folder / RAW).exists() else None
    return Tokens(sources, targets, raw, *result_in(folder))


def raw_targets(given: Bitext, tokenized: Bitext, record: TextRecord) -> list[str]:
    """The target lines as they came, or none if they came as tokens."""
    if (opened := given.opened(TARGET))[0] != "text":
        return []
    lines, tokens = list(opened[1]), (each.tokens for each in tokenized.sentences(TARGET))
    differs = any(tuple(line.split()) != each for line, each in zip(lines, tokens, strict=True))
    return lines if record.target.tokenizer or differs else []


def tokenizer_names(record: TextRecord) -> dict[str, str]:
    return {side: getattr(record, side).tokenizer.name for side in _SIDES}
