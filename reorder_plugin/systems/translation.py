"""Loading a system or a combination, and translating a file with it."""

from collections.abc import Iterable, Iterator

from reorder_plugin.core.errors import UsageError
from reorder_plugin.core.reorderer import Reorderer
from reorder_plugin.formats.atomic import write_lines
from reorder_plugin.formats.lines import File
from reorder_plugin.formats.model_folder import model_kind
from reorder_plugin.formats.moses import format_nbest
from reorder_plugin.formats.plf import read_plf
from reorder_plugin.formats.sentences import read_sentences
from reorder_plugin.phrasal.decoder import Translation
from reorder_plugin.phrasal.settings import FEATURES
from reorder_plugin.systems import combination
from reorder_plugin.systems.combination import Combination
from reorder_plugin.systems.system import PhrasalSystem


def load_phrasal(
    folder: File, *, parser: str | None = None, reorderer: Reorderer | File | None = None
) -> PhrasalSystem | Combination:
    """Whatever `train_phrasal` or `combine_phrasal` saved in `folder`.

    `parser` and `reorderer` replace those that a system was trained with.
    """
    if model_kind(folder) != combination.KIND:
        return PhrasalSystem.load(folder, parser=parser, reorderer=reorderer)
    if reorderer is not None:
        raise UsageError("each system of a combination has its own reorderer", "Give none.", folder)
    return Combination.load(folder, parser=parser)


def translate_file(
    system: PhrasalSystem | Combination,
    source: File,
    output: File,
    *,
    nbest: int | None = None,
    plf: bool = False,
    jobs: int = 1,
    encoding: str = "utf-8",
) -> None:
    """Write one line for each sentence or `plf` lattice, or else `nbest` lists as Moses does."""
    if isinstance(system, Combination):
        if nbest or plf:
            raise UsageError("a combination takes neither --nbest nor --plf", "Name one system.")
        write_lines(output, system.translate(read_sentences(source, encoding), jobs=jobs))
        return
    if plf:
        found = system.nbest_of_lattices(read_plf(source, encoding), nbest or 1, jobs=jobs)
    else:
        found = system.nbest(read_sentences(source, encoding), nbest or 1, jobs=jobs)
    write_lines(output, _nbest_lines(found) if nbest else (best.text for (best,) in found))


def _nbest_lines(found: Iterable[list[Translation]]) -> Iterator[str]:
    for index, translations in enumerate(found):
        for each in translations:
            features = dict(zip(FEATURES, each.features, strict=True))
            yield format_nbest(index, each.text, features, each.score)
