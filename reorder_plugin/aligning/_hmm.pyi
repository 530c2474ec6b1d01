"""The C++ in native/aligning/. A call whose arrays do not fit together raises `ValueError`."""

import numpy as np
from numpy.typing import NDArray

class Aligner:
    def __init__(
        self,
        types: NDArray[np.int32],
        tokens: NDArray[np.int32],
        starts: NDArray[np.int64],
        own_stems: tuple[int, int],
        /,
    ) -> None:
        """`types` holds each word's stem, form and ending, and `tokens` are rows of it.

        Sentence n is `tokens[starts[n] : starts[n + 1]]`. Sources and targets alternate.
        """

    def learn(self, first_pair: int, last_pair: int, with_jumps: bool, /) -> None: ...
    def finish_pass(self) -> None: ...
    def candidates(self, pair: int, floor: float, /) -> list[tuple[int, int, float, float]]:
        """Each link with its two posteriors, if one of them reaches `floor`."""

def forward_backward(
    jumps: NDArray[np.float32], emissions: NDArray[np.float32], from_null: list[float], /
) -> tuple[list[list[float]], list[list[float]]]:
    """The posteriors and the expected jumps, for the test against brute force."""
