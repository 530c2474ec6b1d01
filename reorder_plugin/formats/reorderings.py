"""Writing reordered sentences: each `--output`, and what `--explain` prints."""

import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict

from reorder_plugin.core.arguments import checks_types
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
        record["moves"] = [
            {name: value for name, value in asdict(move).items() if value is not None}
            for move in reordering.moves
        ]
    if reordering.confidence is not None:
        record["confidence"] = reordering.confidence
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


@checks_types
def write_reorderings(file: File, reorderings: Iterable[Reordering], output: str = "text") -> None:
    """Write a file, which appears only when it is complete.

    Args:
        file: Where to write.
        reorderings: As `reorder` gives them.
        output: `text`, `order`, `conllu`, `jsonl` or `plf`. `plf` holds more than one path only
            after `reorder(..., lattices=True)`.

    >>> write_reorderings("orders", reorder("none", ["a b c"]), "order")
    >>> open("orders").read().split()
    ['0', '1', '2']
    """
    if output not in OUTPUTS:
        raise UsageError(f"unknown output format '{output}'", suggestion(output, OUTPUTS))
    write_lines(file, map(OUTPUTS[output], reorderings))


def format_moves(reordering: Reordering) -> str:
    """The sentence as it came in, and below it each rule with the words that it moved."""
    tokens = reordering.sentence.tokens

    def text(words: Sequence[int]) -> str:
        return " ".join(permute(tokens, words))

    lines = [
        f"{move.rule}: {text(move.words)}"
        if move.over is None
        else f"{move.rule} {move.probability:.2f}: [{text(move.words)}] before [{text(move.over)}]"
        for move in reordering.moves or ()
    ]
    if reordering.confidence is not None:
        lines.append(f"confidence: {reordering.confidence:.2f}")
    return "\n  ".join([str(reordering.sentence), *(lines or ["no rule moved a word"])])
