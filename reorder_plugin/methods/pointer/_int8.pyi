"""The C++ in native/pointer/. A call whose arrays do not fit together raises `ValueError`."""

import numpy as np
from numpy.typing import NDArray

def instruction_sets() -> list[str]:
    """Those that this processor has, the fastest first."""

def btg_orders(precedence: NDArray[np.float32], orders: NDArray[np.int32], /) -> None:
    """Fill `orders [batch, words]` from `precedence [batch, words, words]`, on any processor."""

class Network:
    def __init__(
        self,
        instruction_set: str,
        weights: dict[str, NDArray[np.float32]],
        features: int,
        layers: int,
        with_chart: bool,
        with_pointer: bool,
        neighbour_weight: float,
        /,
    ) -> None: ...
    def reorder(
        self, ids: NDArray[np.int64], lengths: list[int], orders: NDArray[np.int32], /
    ) -> None:
        """Fill `orders [tokens]` from `ids [tokens, features]`, one sentence after another."""
