import pytest
import torch

from reorder_plugin import load_reorderer, reorder
from reorder_plugin.methods.pointer.loss import pointer_loss
from reorder_plugin.methods.pointer.network import PointerNetwork
from reorder_plugin.methods.pointer.search import alternatives, best_orders
from reorder_plugin.methods.pointer.settings import NetworkSettings

needs_cuda = pytest.mark.skipif(not torch.cuda.is_available(), reason="there is no GPU")
SMALL = NetworkSettings(word_size=8, affix_size=4, encoder_size=8, pair_size=8, decoder_size=8)


# The meta device has no values, so a read back to the host, or a stray CPU tensor, fails on it.
@pytest.mark.parametrize(
    ("device", "dtype"),
    [
        ("meta", torch.float32),
        ("cpu", torch.bfloat16),
        pytest.param("cuda", torch.float16, marks=needs_cuda),
    ],
)
def test_training_and_search_assume_no_device_and_no_precision(device, dtype):
    network = PointerNetwork([9, 9, 9], SMALL, context_size=6).to(device, dtype)
    features, spans = (
        torch.randint(9, (2, 5, 3)),
        torch.randint(5, (2, 1, 5, 1)).expand(-1, -1, -1, 2),
    )
    features, context, *labels = (
        each.to(device)
        for each in (features, torch.rand(2, 5, 6), spans, torch.arange(5).expand(2, 5))
    )
    pointer_loss(network.decoder, network(features, context), *labels).backward()
    assert all(weights.grad.dtype == dtype for weights in network.parameters())
    reading = network.eval()(features, context)
    for method in "pointer", "btg", "both":
        best = best_orders(network.decoder, reading, method)
        others, _ = alternatives(network.decoder, reading, best, 3)
        assert (best.shape, others.shape, best.device.type) == ((2, 5), (2, 3, 5), device)
        if device != "meta":
            assert best.sort().values.tolist() == [[0, 1, 2, 3, 4]] * 2


@needs_cuda
@pytest.mark.parametrize("model", ["pointer-v1", "pointer-v2", "pointer-pretrained-v2"])
def test_cuda_gives_the_orders_of_the_cpu(saved, model):
    on_cpu, on_gpu = (load_reorderer(saved / model, device) for device in ("cpu", "cuda"))
    lines = ["the doctor sold the map in the park ."]
    assert list(reorder(on_gpu, lines)) == list(reorder(on_cpu, lines))
