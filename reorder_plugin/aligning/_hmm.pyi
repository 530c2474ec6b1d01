"""The C++ in native/aligning/. A call whose arrays do not fit together raises `ValueError`."""

import numpy as np
from numpy.typing import NDArray

from reorder_plugin.core.alignment import Links

_Posteriors = list[tuple[int, int, float, float]]

class Numbering:
    def of(self, text: bytes, lengths: list[int], /) -> bytes:
        """An int32 for each line of `text`. `lengths` are of a source and a target in turn."""

    def words(self) -> list[tuple[int, bytes]]:
        """The side and the token of each number so far."""

class HmmText:
    def __init__(
        self,
        types: NDArray[np.int32],
        tokens: NDArray[np.int32],
        starts: NDArray[np.int64],
        evidence: NDArray[np.uint8],
        evidence_starts: NDArray[np.int64],
        /,
    ) -> None:
        """`types` holds each word's stem and two features, and `tokens` are rows of it.

        Sentence n is `tokens[starts[n] : starts[n + 1]]`. Sources and targets alternate.
        Each pair has such a slice of `evidence`, which may be empty.
        """

class Hmm:
    def __init__(self, priors: NDArray[np.float32], smoothing: float, features: int, /) -> None:
        """`priors` is `[sides, stems + 1]`. The last is for any stem beyond the others."""

    def candidates(self, text: HmmText, floor: float, threads: int, /) -> list[_Posteriors]:
        """Each pair's links with their two posteriors, if one of those reaches `floor`."""

    def state(self) -> tuple[bytes, bytes, bytes]:
        """The arrays for `restore`."""

    def restore(
        self, links: NDArray[np.int32], unlinked: NDArray[np.int64], jumps: NDArray[np.float32], /
    ) -> None: ...

class HmmTraining:
    def __init__(self, hmm: Hmm, text: HmmText, threads: int, /) -> None: ...
    def learn(self, first_pair: int, last_pair: int, learn_jumps: bool, /) -> None: ...
    def finish_pass(self) -> None: ...

def forward_backward(
    jumps: NDArray[np.float32], emissions: NDArray[np.float32], from_null: list[float], /
) -> tuple[list[list[float]], list[list[float]]]:
    """The posteriors and the expected jumps, for the test against brute force."""

def intersect(found: _Posteriors, /) -> Links: ...
def grow_diag_final_and(found: _Posteriors, /) -> Links: ...
def likeliest(threshold: float, found: _Posteriors, /) -> Links: ...
