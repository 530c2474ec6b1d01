"""What the decoder can translate, and the plain word sequences and lattices that it comes to."""

import struct
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from reorder_plugin.core.lattice import Lattice
from reorder_plugin.core.permutation import permute
from reorder_plugin.core.reorderer import Reordering
from reorder_plugin.core.sentence import Sentence

Source = str | Sentence | Reordering | Lattice
"""A `Reordering` is a lattice if it has `swaps`, and several inputs if it has `alternatives`."""

RECORD_WIDTH = 4
"""An edge or a swap is three integers and the bits of a float, as in native/phrasal/space.hpp."""


@dataclass(frozen=True, slots=True)
class SearchInput:
    """One search. Without edges, the tokens are a sentence."""

    tokens: Sequence[str]
    log_probability: float = 0.0
    edges: Sequence[int] = ()
    swaps: Sequence[int] = ()


def composed_word(word: str) -> str:
    return unicodedata.normalize("NFC", word)


def tokens_of(sentence: Sentence | str) -> Sequence[str]:
    """Composed (NFC), which is how the tables hold them."""
    return composed_word(str(sentence)).split()


def inputs_of(source: Source, lattice_scoring: str) -> list[SearchInput]:
    if isinstance(source, str):
        return [SearchInput(source.split())]
    if isinstance(source, Sentence):
        return [SearchInput(source.tokens)]
    if isinstance(source, Lattice):
        return [_lattice_input(source, lattice_scoring)]
    tokens = source.sentence.tokens
    if source.swaps is not None:
        return [_lattice_input(Lattice.from_swaps(tokens, source.swaps), lattice_scoring)]
    if source.alternatives:
        return [
            SearchInput(permute(tokens, a.order), a.log_probability) for a in source.alternatives
        ]
    return [SearchInput(source.tokens)]


def _lattice_input(lattice: Lattice, scoring: str) -> SearchInput:
    """SPTO needs the swaps, which a lattice file lacks. There the edges' own weights count."""
    swaps = lattice.swaps if scoring == "spto" else ()
    weighted = scoring != "none" and not swaps
    words: dict[int, str] = {}
    edges: list[int] = []
    for node, leaving in enumerate(lattice.nodes):
        for edge in leaving:
            position = edge.source if swaps and edge.source is not None else len(words)
            words[position] = edge.word
            edges += node, edge.end, position, _bits(edge.log_probability if weighted else 0.0)
    records = [n for s in swaps for n in (s.start, s.middle, s.end, _bits(s.probability))]
    return SearchInput([words[position] for position in sorted(words)], 0.0, edges, records)


def _bits(number: float) -> int:
    return int(struct.unpack("i", struct.pack("f", number))[0])
