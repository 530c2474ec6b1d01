"""`--align-after` and `--rounds`: a first order helps to align, and the links teach the next."""

import logging
import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Protocol

from reorder_plugin.aligning.aligner import HMM, Aligner
from reorder_plugin.core.alignment import Links, SentencePair
from reorder_plugin.core.errors import UsageError
from reorder_plugin.core.reorderer import Reorderer
from reorder_plugin.files.lines import File
from reorder_plugin.formats.bitext import Bitext
from reorder_plugin.methods.table import LEARNERS, as_reorderer
from reorder_plugin.text.training import tokenized

logger = logging.getLogger(__name__)

FirstOrder = Reorderer | File | None


class RoundTrainer(Protocol):
    """Saves and returns a model of the links that are made after a reorderer."""

    def __call__(self, folder: Path, /, *, align_after: Reorderer | None) -> Reorderer: ...


def align(
    pairs: Iterable[SentencePair],
    symmetrize: str = "grow-diag-final-and",
    *,
    strict: bool = False,
    aligner: str = HMM,
    align_after: FirstOrder = None,
    rounds: int = 1,
    parser: str | None = None,
) -> Iterator[Links]:
    """The links of each pair of a `Bitext`, by the aligner `hmm` or `eflomal`.

    `align_after` reorders the source first, with `parser` if it needs trees. In each further one of
    the `rounds`, a pointer network learns from the last links and gives that order instead.
    """
    Aligner(aligner).links([], symmetrize)  # A misspelt name should not wait for the rounds.
    if isinstance(pairs, Bitext):
        pairs = tokenized(pairs)

    def train(folder: Path, align_after: Reorderer | None) -> Reorderer:
        if not isinstance(pairs, Bitext):
            raise UsageError("several rounds need the text in files", "Pass a Bitext.")
        text = replace(pairs, alignment=None)
        flags = {"align_after": align_after, "parser": parser}
        return LEARNERS["pointer"].train(text, folder, dev=None, config=None, **flags)

    after = last_first_order(first_order(None, align_after, rounds), rounds, train)
    return Aligner(aligner, after, parser).links(pairs, symmetrize, strict)


def first_order(train: Bitext | None, align_after: FirstOrder, rounds: int) -> Reorderer | None:
    """The reorderer of the first round, once the two flags are checked."""
    if rounds < 1:
        raise UsageError(f"cannot align in {rounds} rounds", "Ask for 1 or more.")
    if train and train.alignment is not None and (align_after is not None or rounds > 1):
        cause = "--align-after and --rounds make new links, but --align brings its own"
        raise UsageError(cause, "Leave out one or the other.")
    return None if align_after is None else as_reorderer(align_after)


def last_first_order(
    after: Reorderer | None,
    rounds: int,
    train: RoundTrainer,
    folder: Path | None = None,
) -> Reorderer | None:
    """The reorderer after which the last round aligns.

    Models in `folder` are kept, so that an interrupted training need not repeat earlier rounds.
    """
    with tempfile.TemporaryDirectory(prefix="reorder-rounds-") as temporary:
        for number in range(1, rounds):
            logger.info("round %d of %d", number, rounds)
            model = Path(folder or temporary, f"round-{number}")
            after = as_reorderer(model) if model.exists() else train(model, align_after=after)
    if rounds > 1:
        logger.info("round %d of %d", rounds, rounds)
    return after
