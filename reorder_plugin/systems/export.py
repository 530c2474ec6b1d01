"""A system as the files that Moses reads."""

import logging
from collections.abc import Iterable
from dataclasses import asdict
from itertools import takewhile
from pathlib import Path

from reorder_plugin.core.arguments import checks_types
from reorder_plugin.core.sentence import MAX_TOKENS, Sentence
from reorder_plugin.files.atomic import atomic_folder, write_lines
from reorder_plugin.files.lines import File, read_lines
from reorder_plugin.formats.moses import write_grammar, write_tables
from reorder_plugin.phrasal.extraction import GAPS
from reorder_plugin.phrasal.inputs import inputs_of
from reorder_plugin.phrasal.settings import AnyWeights
from reorder_plugin.systems.system import PhrasalSystem

logger = logging.getLogger(__name__)

_HEADER = "# Exported by reorder_plugin. Start Moses in this folder."
_PHRASES, _REORDERINGS, _LANGUAGE_MODEL = "phrase-table.gz", "reordering-table.gz", "lm.arpa.gz"
_RULES, _GLUE = "rule-table.gz", "glue-grammar"
_FACTORS = "input-factor=0 output-factor=0"


@checks_types
def export_moses(
    system: PhrasalSystem, output: File, *, only_for: Iterable[Sentence | str] | None = None
) -> None:
    """Write the tables or the grammar, the language model and `moses.ini`.

    Args:
        system: One that `load_phrasal` returned.
        output: The folder to write.
        only_for: Keep just the phrases that these sentences need once they are reordered.

    >>> export_moses(load_phrasal("system"), "moses", only_for=read_sentences("test.en"))
    """
    if system.settings.table.maximum_entropy:
        logger.warning("Moses has no maximum-entropy distortion model, so that is left out")
    texts = None
    if only_for is not None:
        sources = system.sources(system.tokens(only_for))
        texts = [" ".join(each.tokens) for s in sources for each in inputs_of(s, "spto")]
    with atomic_folder(output, _is_export) as draft:
        pairs = system.decoder.table.pairs(texts)
        if system.decoder.is_hierarchical:
            write_grammar(draft / _RULES, draft / _GLUE, pairs, GAPS)
        else:
            write_tables(draft / _PHRASES, draft / _REORDERINGS, pairs)
        system.decoder.language_model.write_arpa(draft / _LANGUAGE_MODEL)
        write_lines(draft / "moses.ini", [_configuration(system)])


def _is_export(folder: Path) -> bool:
    file = folder / "moses.ini"
    return file.is_file() and next(read_lines(file), "") == _HEADER


def _size(weights: AnyWeights) -> float:
    """Of the weights that Moses has too, which come first."""
    values, own = asdict(weights), ("maximum_entropy", "unknown_words")
    return sum(abs(values[name]) for name in takewhile(lambda name: name not in own, values))


def _configuration(system: PhrasalSystem) -> str:
    # Moses prunes by a fixed difference in score, which suits weights of the size of its defaults.
    scale = _size(system.decoder.weights_type()) / (_size(system.weights) or 1)
    weights = {name: scale * weight for name, weight in asdict(system.weights).items()}
    parts = _chart_parts if system.decoder.is_hierarchical else _phrasal_parts
    search, features, own_weights = parts(system, weights)
    return f"""{_HEADER}
[input-factors]
0

{search}

[feature]
UnknownWordPenalty
WordPenalty
PhrasePenalty
{features}
KENLM name=LM factor=0 path={_LANGUAGE_MODEL}

[weight]
UnknownWordPenalty0= 1
WordPenalty0= {weights["word_penalty"]:g}
PhrasePenalty0= {weights["phrase_penalty"]:g}
{own_weights}
LM= {weights["language_model"]:g}"""


def _phrasal_parts(system: PhrasalSystem, weights: dict[str, float]) -> tuple[str, str, str]:
    numbers, search = [f"{each:g}" for each in weights.values()], system.settings.search
    return (
        f"[mapping]\n0 T 0\n\n[distortion-limit]\n{search.distortion_limit}",
        f"""Distortion
PhraseDictionaryMemory name=Table num-features=4 {_FACTORS} path={_PHRASES} \
table-limit={search.translations}
LexicalReordering name=Reordering num-features=6 {_FACTORS} path={_REORDERINGS} \
type=wbe-msd-bidirectional-fe-allff""",
        f"""Distortion0= {weights["distortion"]:g}
Table= {" ".join(numbers[:4])}
Reordering= {" ".join(numbers[4:10])}""",
    )


def _chart_parts(system: PhrasalSystem, weights: dict[str, float]) -> tuple[str, str, str]:
    numbers = [f"{each:g}" for each in weights.values()]
    glue = weights["glue"] - weights["phrase_penalty"]  # Moses counts glue as a phrase too.
    return (
        f"""[mapping]
0 T 0
1 T 1

[search-algorithm]
3

[non-terminals]
X

[max-chart-span]
{system.decoder.table.max_span}
{MAX_TOKENS + 2}""",
        f"""PhraseDictionaryMemory name=Table num-features=10 {_FACTORS} path={_RULES} \
table-limit={system.settings.search.translations}
PhraseDictionaryMemory name=Glue num-features=1 {_FACTORS} path={_GLUE}""",
        f"Table= {' '.join(numbers[:10])}\nGlue= {glue:g}",
    )
