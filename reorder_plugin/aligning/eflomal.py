"""Word alignment with eflomal (Östling and Tiedemann 2016), in both directions."""

import logging
import subprocess
import tempfile
import unicodedata
from collections.abc import Iterable, Iterator
from pathlib import Path

from reorder_plugin.aligning.symmetrize import Posteriors
from reorder_plugin.core.alignment import Links, SentencePair
from reorder_plugin.core.errors import DataError, import_extra
from reorder_plugin.core.progress import progress_bar
from reorder_plugin.files.lines import read_blocks
from reorder_plugin.formats.pharaoh import read_alignments

logger = logging.getLogger(__name__)

_REMEDY = "Check the free memory and temporary space, or bring links with --align."


def align_with_eflomal(pairs: Iterable[SentencePair]) -> Iterator[Posteriors]:
    """eflomal samples links, so each posterior is 0 or 1. It takes no seed, so runs differ."""
    import_extra("eflomal", "eflomal")  # Before the text is read.
    with tempfile.TemporaryDirectory(prefix="reorder-align-") as name:
        folder = Path(name)
        try:
            if not (count := _write_text(pairs, folder)):
                return
            logger.info("aligning %s sentence pairs", f"{count:,}")
            with progress_bar("aligning", None):  # eflomal does not say how far it is.
                _run(folder, count)
        except OSError as error:
            cause = f"the aligner cannot work here: {error.strerror or error}"
            raise DataError(cause, "Free some space, or set TMPDIR.", folder.parent) from error
        directions = read_alignments(folder / "forward"), read_alignments(folder / "backward")
        yield from map(_posteriors, *directions)


def _posteriors(forward: Links, backward: Links) -> Posteriors:
    one, other = set(forward), set(backward)
    return [(*link, float(link in one), float(link in other)) for link in sorted(one | other)]


def _write_text(pairs: Iterable[SentencePair], folder: Path) -> int:
    count = 0
    with (
        open(folder / "source", "w", encoding="utf-8") as source,
        open(folder / "target", "w", encoding="utf-8") as target,
    ):
        for pair in pairs:
            print(unicodedata.normalize("NFC", str(pair.source)), file=source)
            print(unicodedata.normalize("NFC", str(pair.target)), file=target)
            count += 1
    return count


def _run(folder: Path, count: int) -> None:
    eflomal = import_extra("eflomal", "eflomal")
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
