"""Word alignment with eflomal, in both directions."""

import logging
import subprocess
import tempfile
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path

from reorder_plugin.aligning.symmetrize import SYMMETRIZATIONS
from reorder_plugin.core.alignment import Links, SentencePair
from reorder_plugin.core.errors import DataError, UsageError
from reorder_plugin.core.sentence import MAX_TOKENS, LengthLimit
from reorder_plugin.core.settings import suggestion
from reorder_plugin.formats.atomic import write_lines
from reorder_plugin.formats.bitext import Bitext
from reorder_plugin.formats.lines import read_blocks
from reorder_plugin.formats.pharaoh import format_links, read_alignments

logger = logging.getLogger(__name__)

_REMEDY = "Check the free memory and temporary space, or bring links with --align."


def align(
    pairs: Iterable[SentencePair], symmetrize: str = "grow-diag-final-and", *, strict: bool = False
) -> Iterator[Links]:
    """The links of each pair of a `Bitext`. eflomal takes no seed, so runs differ a little."""
    if symmetrize not in SYMMETRIZATIONS:
        remedy = suggestion(symmetrize, SYMMETRIZATIONS)
        raise UsageError(f"unknown symmetrisation '{symmetrize}'", remedy)
    with tempfile.TemporaryDirectory(prefix="reorder-align-") as name:
        folder = Path(name)
        limit = LengthLimit(strict, pairs.source if isinstance(pairs, Bitext) else None)
        try:
            included = _write_alignable(pairs, folder, limit)
            limit.warn("left without links")
            if any(included):
                logger.info("aligning %s sentence pairs", f"{sum(included):,}")
                _run_eflomal(folder, sum(included))
        except OSError as error:
            cause = f"the aligner cannot work here: {error.strerror or error}"
            raise DataError(cause, "Free some space, or set TMPDIR.", folder.parent) from error
        forward, backward = (
            read_alignments(folder / "forward"),
            read_alignments(folder / "backward"),
        )
        for is_included in included:
            yield SYMMETRIZATIONS[symmetrize](next(forward), next(backward)) if is_included else []


def with_alignments(splits: Sequence[Bitext], folder: Path, symmetrize: str) -> list[Bitext]:
    """The same splits, each with an alignment. Missing ones are written to `folder`.

    The splits are aligned as one corpus, because a dev set alone is too small to learn from.
    """
    if all(split.alignment is not None for split in splits):
        return list(splits)
    sizes = [sum(1 for _ in split) for split in splits]
    links = align(chain(*splits), symmetrize)
    aligned = []
    for index, (split, size) in enumerate(zip(splits, sizes, strict=True)):
        file = folder / f"split{index}.align"
        write_lines(file, map(format_links, islice(links, size)))
        aligned.append(replace(split, alignment=split.alignment or file))
    next(links, None)  # Lets `align` finish, and so remove its temporary files.
    return aligned


def _write_alignable(pairs: Iterable[SentencePair], folder: Path, limit: LengthLimit) -> bytearray:
    """Write the pairs that eflomal can take, and say for each pair whether it is among them."""
    included = bytearray()
    with (
        open(folder / "source", "w", encoding="utf-8") as source,
        open(folder / "target", "w", encoding="utf-8") as target,
    ):
        for number, pair in enumerate(pairs, 1):
            shorter, longer = sorted((len(pair.source), len(pair.target)))
            if longer > MAX_TOKENS:
                limit.exceeded_by(number)
            included.append(shorter > 0 and longer <= MAX_TOKENS)
            if included[-1]:
                print(unicodedata.normalize("NFC", str(pair.source)), file=source)
                print(unicodedata.normalize("NFC", str(pair.target)), file=target)
    return included


def _run_eflomal(folder: Path, count: int) -> None:
    import eflomal  # Brings in NumPy, which the other commands start faster without.

    with (
        open(folder / "source", encoding="utf-8") as source,
        open(folder / "target", encoding="utf-8") as target,
    ):
        try:
            eflomal.Aligner().align(
                source,
                target,
                links_filename_fwd=str(folder / "forward"),
                links_filename_rev=str(folder / "backward"),
            )
        except subprocess.CalledProcessError as error:
            raise DataError(f"eflomal failed with status {error.returncode}", _REMEDY) from error
    for direction in "forward", "backward":  # eflomal does not notice a full disk.
        if sum(block.count(b"\n") for block in read_blocks(folder / direction)) != count:
            raise DataError("eflomal did not write all its links", _REMEDY)
