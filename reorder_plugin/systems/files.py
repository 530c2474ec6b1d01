"""Translating one file into another."""

from collections.abc import Iterable, Iterator

from reorder_plugin.core.errors import UsageError
from reorder_plugin.formats.atomic import write_lines
from reorder_plugin.formats.lines import File
from reorder_plugin.formats.moses import format_nbest
from reorder_plugin.formats.plf import read_plf
from reorder_plugin.formats.sentences import read_sentences
from reorder_plugin.phrasal.decoder import Translation
from reorder_plugin.phrasal.settings import FEATURES
from reorder_plugin.systems.combination import Combination
from reorder_plugin.systems.system import PhrasalSystem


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
