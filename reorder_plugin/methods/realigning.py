"""`align`, in which a first order or a pointer network may help."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from reorder_plugin.aligning.aligner import HMM, Aligner
from reorder_plugin.core.alignment import Links, SentencePair
from reorder_plugin.core.errors import UsageError
from reorder_plugin.core.reorderer import Reorderer
from reorder_plugin.files.lines import File
from reorder_plugin.formats.bitext import Bitext
from reorder_plugin.methods import pointer
from reorder_plugin.methods.learning import learn
from reorder_plugin.methods.training import first_aligner
from reorder_plugin.text.training import tokenized


def align(
    pairs: Iterable[SentencePair],
    symmetrize: str = "grow-diag-final-and",
    *,
    strict: bool = False,
    aligner: str = HMM,
    align_after: Reorderer | File | None = None,
    rounds: int = 1,
    parser: str | None = None,
) -> Iterator[Links]:
    """The links of each pair of a `Bitext`, by the aligner `hmm` or `eflomal`.

    `align_after` reorders the source first, with `parser` if it needs trees. In each further one of
    the `rounds`, a pointer network learns from the last links and gives that order instead.
    """
    Aligner(aligner).links([], symmetrize)  # A misspelt name should not wait for the rounds.
    first = first_aligner(None, align_after, rounds, parser)
    if isinstance(pairs, Bitext):
        pairs = tokenized(pairs)
    if rounds > 1:
        if not isinstance(pairs, Bitext):
            raise UsageError("several rounds need the text in files", "Pass a Bitext.")
        text = replace(pairs, alignment=None)
        first = replace(
            first, after=learn(pointer.LEARNER, text, None, None, None, first, rounds - 1)
        )
    return replace(first, model=aligner).links(pairs, symmetrize, strict)
