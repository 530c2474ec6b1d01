"""Aligning a bitext, as it stands or after a reorderer has brought it near the target's order."""

import logging
import os
import tempfile
from array import array
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from itertools import chain, islice, tee
from pathlib import Path
from typing import TYPE_CHECKING

from reorder_plugin.aligning.eflomal import align_with_eflomal
from reorder_plugin.aligning.symmetrize import Merge, Posteriors, mean, symmetrization
from reorder_plugin.applying.pipeline import reorder
from reorder_plugin.core.alignment import Links, SentencePair
from reorder_plugin.core.errors import UsageError
from reorder_plugin.core.permutation import Order
from reorder_plugin.core.reorderer import Reorderer
from reorder_plugin.core.sentence import MAX_TOKENS, LengthLimit
from reorder_plugin.core.settings import suggestion
from reorder_plugin.files.atomic import atomic_file
from reorder_plugin.formats.bitext import Bitext
from reorder_plugin.formats.pharaoh import format_links

if TYPE_CHECKING:
    from reorder_plugin.aligning.reading import EncoderReading

logger = logging.getLogger(__name__)

HMM, EFLOMAL = MODELS = "hmm", "eflomal"
NO_ENCODER, DEFAULT_ENCODER = "none", "default"
STATES = "encoder-states"
"""The name of an aligner's `work`."""


@dataclass(frozen=True)
class Aligner:
    """With `after`, the source is reordered first. Links always have the original indices."""

    model: str = HMM
    after: Reorderer | None = None
    parser: str | None = None
    encoder: str | None = None
    """As `--align-encoder` names it. `None` is off too, but lets a learner choose."""
    # The rest do not decide the links, so they are not in the `repr`, by which work is resumed.
    device: str | None = field(default=None, repr=False)
    jobs: int | None = field(default=None, repr=False)
    work: Path | None = field(default=None, repr=False)
    """A folder that keeps what the encoder has read, for this call or a later one."""
    shared: "EncoderReading | None" = field(default=None, repr=False)
    """That encoder, from a learner that will want its states of the sources too."""

    def __post_init__(self) -> None:
        if self.model not in MODELS:
            raise UsageError(f"unknown aligner '{self.model}'", suggestion(self.model, MODELS))
        if self.model != HMM and self.is_informed:
            raise UsageError(f"{self.model} cannot use an encoder", f"Use the aligner {HMM}.")
        if self.jobs is not None and self.jobs < 1:
            raise UsageError(f"cannot align in {self.jobs} jobs", "Ask for 1 or more.")

    @property
    def is_informed(self) -> bool:
        return self.encoder not in (None, NO_ENCODER)

    @property
    def threads(self) -> int:
        allowed = getattr(os, "sched_getaffinity", None)
        return self.jobs or (len(allowed(0)) if allowed else os.cpu_count() or 1)

    def links(
        self,
        pairs: Iterable[SentencePair],
        symmetrize: str,
        strict: bool = False,
        orders: Iterable[Order] | None = None,
    ) -> Iterator[Links]:
        """With `orders`, each source is aligned in its order there, and in no other."""
        merge = symmetrization(symmetrize)
        if orders is not None:
            return map(merge, self._run(iter(pairs), limit_of(pairs, strict), iter(orders)))
        if self.after is not None and isinstance(pairs, Iterator):
            pairs = list(pairs)
        return map(merge, self.posteriors([pairs], strict))

    def posteriors(
        self, splits: Sequence[Iterable[SentencePair]], strict: bool = False
    ) -> Iterator[Posteriors]:
        """Those of each pair of each split. A pair with an empty or overlong side has none."""
        limit = limit_of(splits[0], strict)
        with ExitStack() as stack:
            aligner = self
            if self.is_informed and self.after is not None and not self.work:  # It aligns twice.
                folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="reorder-align-"))
                aligner = replace(self, work=Path(folder))
            if self.after is None:
                yield from aligner._run(chain(*splits), limit)
                return
            logger.info("reordering the source, to align it in that order")
            pairs, copies = tee(chain(*splits))
            moved = reorder(self.after, (pair.source for pair in copies), parser=self.parser)
            found = aligner._run(pairs, limit, (each.order for each in moved))
            if self.model == HMM:  # It does even better where no parse error misleads it.
                both = zip(found, aligner._run(chain(*splits), None), strict=True)
                found = (mean(reordered, original, original) for reordered, original in both)
            yield from found

    def _run(
        self,
        pairs: Iterator[SentencePair],
        limit: LengthLimit | None,
        orders: Iterator[Order] | None = None,
    ) -> Iterator[Posteriors]:
        if orders is None:
            return line_by_line(self._align, pairs, limit)
        kept: list[array[int]] = []

        def reordered() -> Iterator[SentencePair]:
            for pair, order in zip(pairs, orders, strict=True):
                if _is_alignable(pair):
                    kept.append(array("h", order))
                yield pair.reordered(order)

        def align(usable: Iterator[SentencePair]) -> Iterator[Posteriors]:
            for number, links in enumerate(self._align(usable, kept)):
                yield sorted((kept[number][word], t, f, b) for word, t, f, b in links)

        return line_by_line(align, reordered(), limit)

    def _align(
        self, pairs: Iterator[SentencePair], orders: Sequence[Sequence[int]] = ()
    ) -> Iterator[Posteriors]:
        if self.model == EFLOMAL:
            return align_with_eflomal(pairs)
        from reorder_plugin.aligning.hmm_aligner import align_with_hmm  # Brings in NumPy.

        return align_with_hmm(pairs, self, orders)


def limit_of(pairs: Iterable[SentencePair], strict: bool) -> LengthLimit:
    return LengthLimit(strict, pairs.source if isinstance(pairs, Bitext) else None)


def line_by_line(
    align: Callable[[Iterator[SentencePair]], Iterator[Posteriors]],
    pairs: Iterable[SentencePair],
    limit: LengthLimit | None,
) -> Iterator[Posteriors]:
    """`align` gets the pairs that it can use. The others get no links, and keep their lines."""
    waiting: deque[bool] = deque()

    def usable() -> Iterator[SentencePair]:
        for number, pair in enumerate(pairs, 1):
            waiting.append(_is_alignable(pair))
            if waiting[-1]:
                yield pair
            elif limit and max(len(pair.source), len(pair.target)) > MAX_TOKENS:
                limit.exceeded_by(number)
        if limit:
            limit.warn("left without links")

    for links in align(usable()):
        while not waiting.popleft():
            yield []
        yield links
    yield from ([] for _ in waiting)


def _is_alignable(pair: SentencePair) -> bool:
    return 0 < len(pair.source.tokens) <= MAX_TOKENS and 0 < len(pair.target.tokens) <= MAX_TOKENS


def with_alignments(
    splits: Sequence[Bitext], folder: Path, symmetrize: str, aligner: Aligner | None = None
) -> list[Bitext]:
    """The same splits, each with an alignment. Missing ones are written to `folder`."""
    merges = {"align": symmetrization(symmetrize)}
    return [only for (only,) in align_splits(splits, folder, merges, aligner or Aligner())]


def align_splits(
    splits: Sequence[Bitext], folder: Path, merges: dict[str, Merge], aligner: Aligner
) -> list[list[Bitext]]:
    """Each split with its own links, or else with those of each merge, in files of that suffix.

    The splits are aligned as one corpus, because a dev set alone is too small to learn from.
    """
    if all(split.alignment is not None for split in splits):
        return [[split] for split in splits]
    sizes = list(map(len, splits))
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
