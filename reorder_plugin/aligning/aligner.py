"""Aligning a bitext, as it stands or after a reorderer has brought it near the target's order."""

import logging
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from itertools import chain, islice, tee
from pathlib import Path

from reorder_plugin.aligning.eflomal import align_with_eflomal
from reorder_plugin.aligning.symmetrize import Merge, Posteriors, mean, symmetrization
from reorder_plugin.applying.pipeline import reorder
from reorder_plugin.core.alignment import Links, SentencePair
from reorder_plugin.core.errors import UsageError
from reorder_plugin.core.reorderer import Reorderer
from reorder_plugin.core.sentence import MAX_TOKENS, LengthLimit
from reorder_plugin.core.settings import suggestion
from reorder_plugin.files.atomic import atomic_file
from reorder_plugin.formats.bitext import Bitext
from reorder_plugin.formats.pharaoh import format_links

logger = logging.getLogger(__name__)


def _align_with_hmm(pairs: Iterable[SentencePair]) -> Iterator[Posteriors]:
    from reorder_plugin.aligning.hmm import align_with_hmm  # Brings in NumPy.

    return align_with_hmm(pairs)


HMM, EFLOMAL = "hmm", "eflomal"
MODELS: dict[str, Callable[[Iterable[SentencePair]], Iterator[Posteriors]]] = {
    HMM: _align_with_hmm,
    EFLOMAL: align_with_eflomal,
}


@dataclass(frozen=True)
class Aligner:
    """With `after`, the source is reordered first. Links always have the original indices."""

    model: str = HMM
    after: Reorderer | None = None
    parser: str | None = None

    def __post_init__(self) -> None:
        if self.model not in MODELS:
            raise UsageError(f"unknown aligner '{self.model}'", suggestion(self.model, MODELS))

    def links(
        self, pairs: Iterable[SentencePair], symmetrize: str, strict: bool = False
    ) -> Iterator[Links]:
        if self.after is not None and isinstance(pairs, Iterator):
            pairs = list(pairs)
        return map(symmetrization(symmetrize), self.posteriors([pairs], strict))

    def posteriors(
        self, splits: Sequence[Iterable[SentencePair]], strict: bool = False
    ) -> Iterator[Posteriors]:
        """Those of each pair of each split. A pair with an empty or overlong side has none."""
        limit = LengthLimit(strict, splits[0].source if isinstance(splits[0], Bitext) else None)
        found = self._run(chain(*splits), self.after, limit)
        if self.after is None or self.model != HMM:
            return found
        # The HMM does even better in the original order, where no parse error misleads it.
        both = zip(found, self._run(chain(*splits), None, None), strict=True)
        return (mean(reordered, original, original) for reordered, original in both)

    def _run(
        self, pairs: Iterator[SentencePair], after: Reorderer | None, limit: LengthLimit | None
    ) -> Iterator[Posteriors]:
        lengths, orders = array("i"), array("h")
        pairs = _alignable(pairs, limit, lengths)
        if after is not None:
            pairs = self._reordered(after, pairs, orders)
        found = MODELS[self.model](pairs)
        first = list(islice(found, 1))  # By now the model has read all the pairs.
        found, start = chain(first, found), 0
        for length in lengths:
            links = next(found) if length else []
            if after is not None:
                links = sorted((orders[start + word], t, f, b) for word, t, f, b in links)
            yield links
            start += length
        next(found, None)  # Lets the model finish, and so remove its temporary files.

    def _reordered(
        self, after: Reorderer, pairs: Iterator[SentencePair], orders: "array[int]"
    ) -> Iterator[SentencePair]:
        logger.info("reordering the source, to align it in that order")
        pairs, copies = tee(pairs)
        found = reorder(after, (pair.source for pair in copies), parser=self.parser)
        for each, pair in zip(found, pairs, strict=True):
            orders.extend(each.order)
            yield pair.reordered(each.order)


def with_alignments(
    splits: Sequence[Bitext], folder: Path, symmetrize: str, aligner: Aligner | None = None
) -> list[Bitext]:
    """The same splits, each with an alignment. Missing ones are written to `folder`."""
    merges = {"align": symmetrization(symmetrize)}
    return [only for (only,) in align_splits(splits, folder, merges, aligner or Aligner(EFLOMAL))]


def align_splits(
    splits: Sequence[Bitext], folder: Path, merges: dict[str, Merge], aligner: Aligner
) -> list[list[Bitext]]:
    """Each split with its own links, or else with those of each merge, in files of that suffix.

    The splits are aligned as one corpus, because a dev set alone is too small to learn from.
    """
    if all(split.alignment is not None for split in splits):
        return [[split] for split in splits]
    sizes = [sum(1 for _ in split) for split in splits]
    found, aligned = aligner.posteriors(splits), []
    for index, (split, size) in enumerate(zip(splits, sizes, strict=True)):
        files = [links_file(folder, index, suffix) for suffix in merges]
        with ExitStack() as stack:
            streams = [stack.enter_context(atomic_file(file)) for file in files]
            for posteriors in islice(found, size):
                for stream, merge in zip(streams, merges.values(), strict=True):
                    stream.write(format_links(merge(posteriors)) + "\n")
        aligned.append([split] if split.alignment else [replace(split, alignment=f) for f in files])
    next(found, None)
    return aligned


def links_file(folder: Path, split: int, suffix: str) -> Path:
    return folder / f"split{split}.{suffix}"


def _alignable(
    pairs: Iterable[SentencePair], limit: LengthLimit | None, lengths: "array[int]"
) -> Iterator[SentencePair]:
    """Notes the length of each source in `lengths`, or 0 if the pair is left out."""
    for number, pair in enumerate(pairs, 1):
        shorter, longer = sorted((len(pair.source), len(pair.target)))
        if limit and longer > MAX_TOKENS:
            limit.exceeded_by(number)
        lengths.append(len(pair.source) if shorter > 0 and longer <= MAX_TOKENS else 0)
        if lengths[-1]:
            yield pair
    if limit:
        limit.warn("left without links")
    if count := len(lengths) - lengths.count(0):
        logger.info("aligning %s sentence pairs", f"{count:,}")
