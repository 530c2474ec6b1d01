"""Choosing among orders: the chart's best one, and the pointer's."""

import torch
from torch import Tensor
from torch.nn.functional import logsigmoid

from reorder_plugin.methods.pointer.btg import best_btg_order
from reorder_plugin.methods.pointer.network import Decoder, Reading
from reorder_plugin.methods.pointer.search import beam_search, greedy_search
from reorder_plugin.methods.pointer.settings import BTG, NEIGHBOUR_WEIGHT, POINTER


def best_orders(decoder: Decoder, reading: Reading, method: str) -> Tensor:
    """`[batch, words]`."""
    if method == POINTER:
        return greedy_search(decoder, reading)
    charted = best_btg_order(reading.precedence * _pair_weights(reading))
    if method == BTG:
        return charted
    pointed = greedy_search(decoder, reading)
    values = order_values(reading, torch.stack([charted, pointed], dim=1))
    return torch.where(values[:, :1] >= values[:, 1:], charted, pointed)


def alternatives(
    decoder: Decoder, reading: Reading, best: Tensor, count: int
) -> tuple[Tensor, Tensor]:
    """As `beam_search`, but `best` leads, and the probabilities are shares among those listed."""
    beam, totals = beam_search(decoder, reading, count)
    orders = torch.cat([best[:, None], beam], dim=1)
    first, others = order_values(reading, orders).split([1, count], dim=1)
    is_void = totals.isinf() | (beam == best[:, None]).all(dim=2)
    # The beam may find a more valuable order, but on dev these are no better.
    values = torch.cat([first, others.minimum(first).masked_fill(is_void, float("-inf"))], dim=1)
    values, ranking = (each[:, :count] for each in values.sort(stable=True, descending=True))
    return orders.take_along_dim(ranking[..., None], dim=1), values.log_softmax(dim=1)


def order_values(
    reading: Reading, orders: Tensor, neighbour_weight: float = NEIGHBOUR_WEIGHT
) -> Tensor:
    """How well orders `[batch, count, words]` should agree with an alignment: `[batch, count]`.

    Each pair of words counts as far as both are likely to be aligned. It adds its log-probability,
    which stands for tau, and the chance that it is rightly side by side, which stands for FRS.
    """
    sentence = torch.arange(len(orders), device=orders.device)[:, None, None, None]
    pairs = sentence, orders[..., :, None], orders[..., None, :]
    agreement = (logsigmoid(reading.precedence.float()) * _pair_weights(reading))[pairs]
    unaligned = logsigmoid(-reading.aligned.float())[sentence[..., 0], orders]
    so_far = unaligned.cumsum(dim=2)
    none_between = ((so_far - unaligned)[..., None, :] - so_far[..., :, None]).clamp(max=0).exp()
    neighbours = reading.neighbours.float().sigmoid()[pairs] * none_between
    return (agreement + neighbour_weight * neighbours).triu(1).sum(dim=(2, 3))


def _pair_weights(reading: Reading) -> Tensor:
    aligned = reading.aligned.float().sigmoid()
    return aligned[:, :, None] * aligned[:, None, :]
