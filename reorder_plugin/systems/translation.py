"""Loading a system or a combination, and translating a file with it."""

from collections.abc import Iterable, Iterator

from reorder_plugin.applying.files import Input
from reorder_plugin.core.arguments import checks_types
from reorder_plugin.core.errors import UsageError
from reorder_plugin.core.reorderer import Reorderer
from reorder_plugin.files.atomic import write_lines
from reorder_plugin.files.lines import File
from reorder_plugin.files.model_folder import model_kind
from reorder_plugin.formats.moses import format_nbest
from reorder_plugin.formats.plf import read_plf
from reorder_plugin.phrasal.decoder import Translation
from reorder_plugin.systems import combination
from reorder_plugin.systems.combination import Combination
from reorder_plugin.systems.system import PhrasalSystem


@checks_types
def load_phrasal(
    folder: File, *, parser: str | None = None, reorderer: Reorderer | File | None = None
) -> PhrasalSystem | Combination:
    """Whatever `train_phrasal` or `combine_phrasal` saved.

    Args:
        folder: The system's.
        parser: It replaces the one that the system was trained with.
        reorderer: So does this. A system that was trained with an object needs it again.

    >>> len(list(load_phrasal("system").translate(["the cook reads .", "Quux"])))
    2
    """
    if model_kind(folder) != combination.KIND:
        return PhrasalSystem.load(folder, parser=parser, reorderer=reorderer)
    if reorderer is not None:
        raise UsageError("each system of a combination has its own reorderer", "Give none.", folder)
    return Combination.load(folder, parser=parser)


def translate_file(
    system: PhrasalSystem | Combination,
    source: Input,
    output: File,
    *,
    nbest: int | None = None,
    plf: bool = False,
    jobs: int = 1,
    detokenize: bool = True,
) -> None:
    """Write one line for each sentence or `plf` lattice, or else `nbest` lists as Moses does.

    A system that was trained on raw targets writes running text, but not in those lists.
    """
    record = (system.systems[0] if isinstance(system, Combination) else system).training_text
    if isinstance(system, Combination):
        if nbest or plf:
            raise UsageError("a combination takes neither --nbest nor --plf", "Name one system.")
        lines = system.translate(source.sentences(record), jobs=jobs)
    else:
        if plf:
            lattices = read_plf(source.file, source.encoding)
            found = system.nbest_of_lattices(lattices, nbest or 1, jobs=jobs)
        else:
            found = system.nbest(source.sentences(record), nbest or 1, jobs=jobs)
        lines = (
            _nbest_lines(found, list(vars(system.weights)))
            if nbest
            else (best.text for (best,) in found)
        )
    if record and detokenize and not nbest:
        lines = map(record.target.tokenizer.detokenize, lines)
    write_lines(output, lines)


def _nbest_lines(found: Iterable[list[Translation]], names: list[str]) -> Iterator[str]:
    for index, translations in enumerate(found):
        for each in translations:
            features = dict(zip(names, each.features, strict=True))
            yield format_nbest(index, each.text, features, each.score)
