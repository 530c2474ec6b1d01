"""Several networks that differ only in their seed, as one."""

from collections.abc import Iterable, Sequence

import torch
from torch import Tensor, nn

from reorder_plugin.methods.pointer.network import PointerNetwork, Reading
from reorder_plugin.methods.pointer.saved_model import Weights


class Ensemble(nn.Module):
    """The heads' scores are averaged. The first member's decoder points, guided by that mean."""

    def __init__(self, members: Sequence[PointerNetwork]) -> None:
        super().__init__()
        self.members = nn.ModuleList(members)

    def forward(self, features: Tensor, context: Tensor | None = None) -> Reading:
        states, *scores = zip(*(member(features, context) for member in self.members), strict=True)
        return Reading(states[0], *(torch.stack(each).mean(dim=0) for each in scores))


def ensemble_weights(members: Iterable[Weights]) -> Weights:
    return {
        f"members.{index}.{name}": value
        for index, weights in enumerate(members)
        for name, value in weights.items()
    }
