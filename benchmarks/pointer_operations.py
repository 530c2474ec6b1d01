"""Count the tensor operations of a training step. A GPU would launch a kernel for most of them.

The decoder's GRU counts as one call in each direction, as in cuDNN, although a CPU takes it word by
word. The last column adds a chart search on tensors, which is what a step would cost if it had to
complete its own target order. The optimiser is not counted.
"""

from collections.abc import Callable
from typing import Any

import torch
from torch.utils._python_dispatch import TorchDispatchMode

from reorder_plugin.methods.pointer.btg import search_on_tensors
from reorder_plugin.methods.pointer.loss import pointer_loss
from reorder_plugin.methods.pointer.network import PointerNetwork
from reorder_plugin.methods.pointer.settings import NetworkSettings


class Counter(TorchDispatchMode):
    count = 0

    def __torch_dispatch__(self, func: Any, types: Any, args: Any = (), kwargs: Any = None) -> Any:
        self.count += not func.is_view
        return func(*args, **(kwargs or {}))


def count(work: Callable[[], object]) -> int:
    with Counter() as counter:
        work()
    return counter.count


def report(words: int) -> None:
    network = PointerNetwork([99] * 3, NetworkSettings())
    features, positions = torch.randint(99, (8, words, 3)), torch.rand(8, words).argsort(dim=1)
    spans = positions[:, None, :, None].expand(-1, 4, -1, 2)
    decoder, inputs = network.decoder, torch.rand(8, words, 128, requires_grad=True)
    step = count(lambda: pointer_loss(decoder, network(features), spans, positions).backward())
    network.zero_grad()
    step += 2 - count(lambda: decoder.gru(inputs)[0].sum().backward())
    chart = count(lambda: search_on_tensors(torch.rand(8, words, words)))
    print(f"{words:5} {step:8} {step + chart:13}")


if __name__ == "__main__":
    print("words   a step  with a chart")
    for length in 10, 30, 60:
        report(length)
