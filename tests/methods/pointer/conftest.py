import pytest
import torch

from reorder_plugin.methods.pointer.network import PointerNetwork
from reorder_plugin.methods.pointer.settings import NetworkSettings


@pytest.fixture
def network():
    """Untrained, but with weights so large, and barriers so low, that it moves words."""
    torch.manual_seed(1)
    network = PointerNetwork([20, 20, 20], NetworkSettings()).eval().double().requires_grad_(False)
    for weights in network.parameters():
        weights *= 3
    return network
