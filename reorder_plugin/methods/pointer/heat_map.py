"""The matrix that `model.precedence` gives, and its picture."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reorder_plugin.core.reorderer import svg_text, text_width

_CELL, _GAP = 18, 6  # In pixels.
_MOST_WORDS = 200  # Beyond that a picture would take megabytes.
_BEFORE, _AFTER = "#0072b2", "#d55e00"
_LEGEND = "blue: the row's word comes first; orange: the column's"


class Precedence(np.ndarray[Any, np.dtype[np.float64]]):
    """A NumPy array whose `[a, b]` is the probability that `tokens[a]` comes before `tokens[b]`.

    In Jupyter it shows as a heat map. What is cut or computed from it shows as a plain array.
    """

    tokens: tuple[str, ...] = ()

    @classmethod
    def of(cls, tokens: Sequence[str], probabilities: NDArray[np.floating]) -> "Precedence":
        matrix = probabilities.view(cls)
        matrix.tokens = tuple(tokens)
        return matrix

    def __array_wrap__(self, array: Any, *_: Any) -> Any:
        return np.asarray(array)[()]

    def _repr_svg_(self) -> str | None:
        if not 0 < len(self.tokens) <= _MOST_WORDS:
            return None
        margin, words = (
            max(map(text_width, self.tokens)) + 2 * _GAP,
            list(map(svg_text, self.tokens)),
        )
        edges = [margin + _CELL * index for index in range(len(words) + 1)]
        labels = (
            f'<text x="{margin - _GAP}" y="{edge - 4}" text-anchor="end">{word}</text>'
            f'<text transform="translate({edge - 4} {margin - _GAP}) rotate(-90)">{word}</text>'
            for word, edge in zip(words, edges[1:], strict=True)
        )
        cells = (
            f'<rect x="{edges[b]}" y="{edges[a]}" width="{_CELL - 1}" height="{_CELL - 1}"'
            f' fill="{_BEFORE if value > 0.5 else _AFTER}" opacity="{abs(2 * value - 1):.2f}">'
            f"<title>{words[a]} before {words[b]}: {value:.2f}</title></rect>"
            for (a, b), value in np.ndenumerate(self)
            if a != b
        )
        width, height = max(edges[-1], text_width(_LEGEND)) + 2 * _GAP, edges[-1] + 2 * _CELL
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}"'
            f' font-family="monospace" font-size="14" style="background: white">'
            f"{''.join(labels)}{''.join(cells)}"
            f'<text x="{_GAP}" y="{height - 2 * _GAP}">{_LEGEND}</text></svg>'
        )
