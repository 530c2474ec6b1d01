"""`align`, in which an encoder, a first order or a pointer network may help."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path

from reorder_plugin.aligning.aligner import HMM, Aligner, limit_of, line_by_line
from reorder_plugin.aligning.symmetrize import Posteriors, symmetrization
from reorder_plugin.core.alignment import Links, SentencePair
from reorder_plugin.core.arguments import checks_types
from reorder_plugin.core.errors import UsageError
from reorder_plugin.core.reorderer import Reorderer
from reorder_plugin.files.lines import File
from reorder_plugin.files.model_folder import check_model_destination
from reorder_plugin.formats.bitext import Bitext
from reorder_plugin.methods import pointer
from reorder_plugin.methods.learning import learn
from reorder_plugin.methods.training import first_aligner
from reorder_plugin.text.training import like_training, prepared, tokenized


@checks_types
def align(
    pairs: Iterable[SentencePair],
    symmetrize: str = "grow-diag-final-and",
    *,
    strict: bool = False,
    aligner: str = HMM,
    align_encoder: File | None = None,
    align_after: Reorderer | File | None = None,
    rounds: int = 1,
    parser: str | None = None,
    save: File | None = None,
    model: File | None = None,
    jobs: int | None = None,
    device: str | None = None,
    cache: File | None = None,
) -> Iterator[Links]:
    """The links of each pair.

    Args:
        pairs: A `Bitext`, as a rule.
        symmetrize: `intersect` or `grow-diag-final-and`.
        strict: Make an overlong sentence an error.
        aligner: `hmm` or `eflomal`.
        align_encoder: A multilingual encoder that informs the HMM: `default`, a name or a folder.
        align_after: A reorderer whose order helps to align.
        rounds: Align this many times, each time after a pointer network of the last links.
        parser: For an `align_after` that needs trees.
        save: A folder in which to keep the HMM's model.
        model: Such a folder. It aligns the pairs, and nothing is learnt from them.
        jobs: The HMM's threads, by default one for each core. They do not change the links.
        device: For the encoder. By default CUDA, where there is one.
        cache: A folder that keeps what the encoder has read, for a later call.

    >>> list(align(Bitext(["a cat", "a dog"], ["un chat", "un chien"])))
    [[(0, 0), (1, 1)], [(0, 0), (1, 1)]]
    """
    merge = symmetrization(symmetrize)  # A misspelt name should not wait for the rounds.
    first = first_aligner(None, align_after, rounds, parser, align_encoder)
    first = replace(first, jobs=jobs, device=device, work=None if cache is None else Path(cache))
    last = replace(first, model=aligner)
    if save is not None and model is not None:
        raise UsageError("--model learns nothing that --save could keep", "Leave out one.")
    if (save, model) != (None, None) and (aligner != HMM or first.after is not None or rounds > 1):
        remedy = "Leave out --aligner, --align-after and --rounds."
        raise UsageError("--save and --model are for the HMM in the original order", remedy)
    if save is not None:
        return map(merge, _saving(pairs, last, save, strict))
    if model is not None:
        return map(merge, _with_saved(pairs, last, model, strict))
    if isinstance(pairs, Bitext):
        pairs = tokenized(pairs)
    if rounds > 1:
        if not isinstance(pairs, Bitext):
            raise UsageError("several rounds need the text in files", "Pass a Bitext.")
        text = replace(pairs, alignment=None)
        after = learn(pointer.LEARNER, text, None, None, None, first, rounds - 1, device=device)
        last = replace(last, after=after)
    return last.links(pairs, symmetrize, strict)


def _saving(
    pairs: Iterable[SentencePair], aligner: Aligner, folder: File, strict: bool
) -> Iterator[Posteriors]:
    """The model is saved on return, even if nobody takes the links."""
    from reorder_plugin.aligning.hmm_aligner import align_with_hmm  # These bring in NumPy.
    from reorder_plugin.aligning.saved_model import KIND, SavedAligner

    check_model_destination(folder, KIND)
    text = None
    if isinstance(pairs, Bitext):
        pairs, _, text = prepared(pairs)

    def learning(usable: Iterator[SentencePair]) -> Iterator[Posteriors]:
        return align_with_hmm(
            usable,
            aligner,
            save=lambda model, evidence: SavedAligner(model, evidence, text).save(folder),
        )

    found = line_by_line(learning, pairs, limit_of(pairs, strict))
    return chain([next(found)], found)


def _with_saved(
    pairs: Iterable[SentencePair], aligner: Aligner, folder: File, strict: bool
) -> Iterator[Posteriors]:
    from reorder_plugin.aligning.hmm_aligner import align_with_model
    from reorder_plugin.aligning.saved_model import SavedAligner

    saved = SavedAligner.load(folder)
    if isinstance(pairs, Bitext):
        pairs = like_training(pairs, saved.text) if saved.text else tokenized(pairs)
    aligning = partial(
        align_with_model, aligner=aligner, model=saved.model, evidence=saved.evidence
    )
    return line_by_line(aligning, pairs, limit_of(pairs, strict))
