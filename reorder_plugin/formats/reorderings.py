"""Writing reordered sentences: each `--output`, and what `--explain` prints."""

import json
from collections.abc import Callable, Iterable
from dataclasses import asdict

from reorder_plugin.core.errors import UsageError
from reorder_plugin.core.lattice import Lattice
from reorder_plugin.core.permutation import permute
from reorder_plugin.core.reorderer import Reordering
from reorder_plugin.core.settings import suggestion
from reorder_plugin.files.atomic import write_lines
from reorder_plugin.files.lines import File
from reorder_plugin.formats.conllu import format_conllu
from reorder_plugin.formats.orders import format_order
from reorder_plugin.formats.plf import format_plf


def _format_json(reordering: Reordering) -> str:
    record: dict[str, object] = {
        "tokens": reordering.sentence.tokens,
        "order": reordering.order,
        "text": str(reordering),
    }
    if reordering.moves is not None:
        record["moves"] = [asdict(move) for move in reordering.moves]
    if reordering.alternatives is not None:
        record["alternatives"] = [asdict(each) for each in reordering.alternatives]
    return json.dumps(record, ensure_ascii=False)


def _format_lattice(reordering: Reordering) -> str:
    tokens = reordering.sentence.tokens
    if reordering.swaps is None:
        return format_plf(Lattice.from_order(tokens, reordering.order))
    return format_plf(Lattice.from_swaps(tokens, reordering.swaps))


OUTPUTS: dict[str, Callable[[Reordering], str]] = {
    "text": str,
    "order": lambda reordering: format_order(reordering.order),
    "conllu": lambda reordering: format_conllu(reordering.sentence, reordering.order),
    "jsonl": _format_json,
    "plf": _format_lattice,
}


def write_reorderings(file: File, reorderings: Iterable[Reordering], output: str = "text") -> None:
    """Write `text`, `order`, `conllu`, `jsonl` or `plf`. The file appears only when complete.

    `plf` holds more than one path only after `reorder(..., lattices=True)`.
    """
    if output not in OUTPUTS:
        raise UsageError(f"unknown output format '{output}'", suggestion(output, OUTPUTS))
    write_lines(file, map(OUTPUTS[output], reorderings))


def format_moves(reordering: Reordering) -> str:
    """The sentence as it came in, and below it each rule with the words that it moved."""
    tokens = reordering.sentence.tokens
    moves = [f"{m.rule}: {' '.join(permute(tokens, m.words))}" for m in reordering.moves or ()]
    return "\n  ".join([str(reordering.sentence), *(moves or ["no rule moved a word"])])
