"""What both rule learners learn from: aligned sentence pairs whose sources have trees."""

import logging
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import chain, islice
from pathlib import Path

from reorder_plugin.aligning.aligner import Aligner, with_alignments
from reorder_plugin.core.alignment import SentencePair
from reorder_plugin.core.errors import UsageError
from reorder_plugin.core.sentence import MAX_TOKENS, Sentence
from reorder_plugin.files.atomic import write_lines
from reorder_plugin.formats.bitext import Bitext
from reorder_plugin.formats.pharaoh import format_links
from reorder_plugin.parsing.parser import parse_lines
from reorder_plugin.zones.layout import layout_of

logger = logging.getLogger(__name__)

_PAIRS_A_BATCH = 2000


@dataclass(frozen=True)
class ParsedBitext:
    """Iterating streams pairs whose source is composed (NFC) and has a tree.

    Each pass parses anew. Pairs with an empty or overlong side are left out.
    """

    bitext: Bitext
    parser: str | None = None

    def __iter__(self) -> Iterator[SentencePair]:
        pairs = self._usable_pairs()
        while batch := list(islice(pairs, _PAIRS_A_BATCH)):
            yield from self._with_trees(batch)

    def check(self) -> None:
        """Fail now, rather than after aligning, if there is no way to get trees."""
        self._with_trees(list(islice(self._usable_pairs(), 1)))

    def _usable_pairs(self) -> Iterator[SentencePair]:
        for pair in self.bitext:
            if 0 < len(pair.source) <= MAX_TOKENS and 0 < len(pair.target) <= MAX_TOKENS:
                yield pair

    def _with_trees(self, pairs: list[SentencePair]) -> list[SentencePair]:
        unparsed = [pair.source.tokens for pair in pairs if pair.source.tree is None]
        if not unparsed:
            return pairs
        if self.parser is None:
            remedy = "Give trees, such as CoNLL-U, or name a --parser."
            raise UsageError("rules are learned from trees, not text", remedy, self.bitext.source)
        trees = iter(parse_lines(self.parser, unparsed, map(layout_of, unparsed)))
        return [
            replace(pair, source=Sentence(pair.source.tokens, pair.source.tree or next(trees)))
            for pair in pairs
        ]


@contextmanager
def parsed_splits(
    train: Bitext,
    dev: Bitext | None,
    aligner: Aligner,
    *,
    symmetrize: str = "intersect",
    model1: bool = False,
) -> Iterator[tuple[ParsedBitext, ParsedBitext | None]]:
    """Both splits, with links. Where they bring none, new ones last until the block ends.

    They come from the `aligner`, and are merged by `symmetrize`. Or else they come from `model1`.
    """
    splits, parser = [train] if dev is None else [train, dev], aligner.parser
    for split in splits:
        ParsedBitext(split, parser).check()
    with tempfile.TemporaryDirectory(prefix="reorder-links-") as folder:
        if model1 and any(split.alignment is None for split in splits):
            if aligner.is_informed:
                raise UsageError("model1 cannot use an encoder", "Use the aligner hmm.")
            splits = _with_model1_links(splits, Path(folder))
        aligned = with_alignments(splits, Path(folder), symmetrize, aligner)
        parsed = [ParsedBitext(split, parser) for split in aligned]
        yield parsed[0], None if dev is None else parsed[1]


def _with_model1_links(splits: list[Bitext], folder: Path) -> list[Bitext]:
    from reorder_plugin.aligning.model1 import align_with_model1  # Brings in NumPy.

    logger.info("aligning with Model 1")
    links, aligned = align_with_model1(chain(*splits)), []
    for index, split in enumerate(splits):
        file = folder / f"model1-{index}.align"
        write_lines(file, map(format_links, islice(links, sum(1 for _ in split))))
        aligned.append(replace(split, alignment=split.alignment or file))
    return aligned
