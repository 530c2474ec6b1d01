"""A system as the files that Moses reads."""

import logging
from collections.abc import Iterable
from dataclasses import asdict, astuple
from pathlib import Path

from reorder_plugin.core.sentence import Sentence
from reorder_plugin.formats.atomic import atomic_folder, write_lines
from reorder_plugin.formats.lines import File, read_lines
from reorder_plugin.formats.moses import write_tables
from reorder_plugin.phrasal.inputs import inputs_of
from reorder_plugin.phrasal.settings import FEATURES, Weights
from reorder_plugin.systems.system import PhrasalSystem

logger = logging.getLogger(__name__)

_HEADER = "# Exported by reorder_plugin. Start Moses in this folder."
_PHRASES, _REORDERINGS, _LANGUAGE_MODEL = "phrase-table.gz", "reordering-table.gz", "lm.arpa.gz"


def export_moses(
    system: PhrasalSystem, output: File, *, only_for: Iterable[Sentence | str] | None = None
) -> None:
    """Write both tables, the language model and `moses.ini` into the folder `output`.

    With `only_for`, keep just the phrases that these sentences need once they are reordered.
    """
    if system.settings.table.maximum_entropy:
        logger.warning("Moses has no maximum-entropy distortion model, so that is left out")
    texts = None
    if only_for is not None:
        sources = system.preordering.sources(system.tokens(only_for), system.settings)
        texts = [" ".join(each.tokens) for s in sources for each in inputs_of(s, "spto")]
    with atomic_folder(output, _is_export) as draft:
        write_tables(draft / _PHRASES, draft / _REORDERINGS, system.decoder.table.pairs(texts))
        system.decoder.language_model.write_arpa(draft / _LANGUAGE_MODEL)
        write_lines(draft / "moses.ini", [_configuration(system)])


def _is_export(folder: Path) -> bool:
    file = folder / "moses.ini"
    return file.is_file() and next(read_lines(file), "") == _HEADER


def _size(weights: Weights) -> float:
    """Of the weights that Moses has too, which come first."""
    return sum(map(abs, astuple(weights)[: FEATURES.index("distortion") + 1]))


def _configuration(system: PhrasalSystem) -> str:
    # Moses prunes by a fixed difference in score, which suits weights of the size of its defaults.
    scale = _size(Weights()) / (_size(system.weights) or 1)
    weights = {name: f"{scale * weight:g}" for name, weight in asdict(system.weights).items()}
    numbers, search = list(weights.values()), system.settings.search
    factors = "input-factor=0 output-factor=0"
    return f"""{_HEADER}
[input-factors]
0

[mapping]
0 T 0

[distortion-limit]
{search.distortion_limit}

[feature]
UnknownWordPenalty
WordPenalty
PhrasePenalty
Distortion
PhraseDictionaryMemory name=Table num-features=4 {factors} path={_PHRASES} \
table-limit={search.translations}
LexicalReordering name=Reordering num-features=6 {factors} path={_REORDERINGS} \
type=wbe-msd-bidirectional-fe-allff
KENLM name=LM factor=0 path={_LANGUAGE_MODEL}

[weight]
UnknownWordPenalty0= 1
WordPenalty0= {weights["word_penalty"]}
PhrasePenalty0= {weights["phrase_penalty"]}
Distortion0= {weights["distortion"]}
Table= {" ".join(numbers[:4])}
Reordering= {" ".join(numbers[4:10])}
LM= {weights["language_model"]}"""
