"""The best permutation that a bracketing transduction grammar (BTG) can reach.

A BTG splits a span in two, keeps or swaps the halves, and goes on inside each of them. The host
runs the search in C++. A GPU runs it on tensors, so that it never waits for a copy.
"""

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor
from torch.nn.functional import pad

from reorder_plugin.methods.pointer import _int8


def best_btg_order(precedence: Tensor) -> Tensor:
    """The order that maximises the sum of `precedence[a, b]` over all words a before b.

    `precedence` is antisymmetric, `[batch, words, words]`; the result is `[batch, words]`.
    """
    if precedence.device.type not in ("cpu", "mps"):  # Apple's mps has no float64.
        return search_on_tensors(precedence)
    orders = search_on_host(precedence.detach().cpu().float().numpy())
    return torch.from_numpy(orders).long().to(precedence.device)


def search_on_host(precedence: NDArray[np.floating]) -> NDArray[np.int32]:
    orders = np.empty(precedence.shape[:2], np.int32)
    _int8.btg_orders(np.ascontiguousarray(precedence, np.float32), orders)
    return orders


def search_on_tensors(precedence: Tensor) -> Tensor:
    splits, swaps = _fill_chart(precedence.double())  # Running sums drown small scores in fp32.
    return _follow_chart(splits, swaps).argsort(dim=1)


def _fill_chart(precedence: Tensor) -> tuple[Tensor, Tensor]:
    """For each span, where to split it and whether to swap: `[batch, start, end]` each."""
    batch, words, _ = precedence.shape
    # summed[x, y] is the gain from swapping every word before x with every word before y.
    summed = pad((-precedence).cumsum(1).cumsum(2), (1, 0, 1, 0))
    best = torch.zeros_like(summed)
    splits = torch.zeros_like(summed, dtype=torch.long)
    swaps = torch.zeros_like(summed, dtype=torch.bool)
    for width in range(2, words + 1):
        start = torch.arange(words - width + 1, device=summed.device)[:, None]
        middle, end = start + torch.arange(1, width, device=summed.device), start + width
        gain = summed[:, middle, end] - summed[:, start, end]
        gain = gain - summed[:, middle, middle] + summed[:, start, middle]
        value, choice = (best[:, start, middle] + best[:, middle, end] + gain.relu()).max(dim=2)
        best.diagonal(width, 1, 2).copy_(value)
        splits.diagonal(width, 1, 2).copy_(start[:, 0] + 1 + choice)
        swaps.diagonal(width, 1, 2).copy_(gain.gather(2, choice[..., None])[..., 0] > 0)
    return splits, swaps


def _follow_chart(splits: Tensor, swaps: Tensor) -> Tensor:
    """Walk all words down the tree at once, and return their new positions `[batch, words]`."""
    batch, words = splits.shape[0], splits.shape[1] - 1
    word = torch.arange(words, device=splits.device).expand(batch, words)
    sentence = torch.arange(batch, device=splits.device)[:, None]
    start, end, position = torch.zeros_like(word), torch.full_like(word, words), word
    for _ in range(words - 1):
        middle = torch.maximum(splits[sentence, start, end], start)  # A single word stays put.
        on_left = word < middle
        shift = torch.where(on_left, end - middle, start - middle)
        position = position + shift * swaps[sentence, start, end]
        start, end = torch.where(on_left, start, middle), torch.where(on_left, middle, end)
    return position
