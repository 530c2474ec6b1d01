import pytest
import torch

from reorder_plugin import ReorderError, Sentence, load_reorderer, read_sentences
from reorder_plugin.methods.pointer.network import PointerNetwork

needs_cuda = pytest.mark.skipif(not torch.cuda.is_available(), reason="there is no GPU")
FULL = [
    torch.cuda.OutOfMemoryError("CUDA out of memory. Tried to allocate 20.00 MiB."),
    RuntimeError("CUDA error: out of memory"),
    RuntimeError("CUDA error: CUBLAS_STATUS_ALLOC_FAILED when calling `cublasCreate(handle)`"),
]


@pytest.mark.parametrize("error", FULL)
def test_a_full_gpu_is_not_taken_for_a_damaged_model(cli, saved, monkeypatch, error):
    def to(*_):
        raise error

    monkeypatch.setattr(PointerNetwork, "to", to)
    assert "too little memory to load the model" in cli("apply", saved / "pointer-v1").error


@pytest.mark.parametrize("error", FULL)
def test_a_batch_that_does_not_fit_is_halved(saved, synthetic, monkeypatch, error):
    model, forward = load_reorderer(saved / "pointer-v1", "cpu"), PointerNetwork.forward
    sentences = list(read_sentences(synthetic / "test.en"))[:5] * 4

    def found():
        ranked = model.ranked_orders(sentences, 2)
        return model.orders(sentences), [[each.order for each in best] for best in ranked]

    def on_a_small_gpu(network, features, *others):
        if len(features) > room:
            raise error
        return forward(network, features, *others)

    expected, room = found(), 2
    monkeypatch.setattr(PointerNetwork, "forward", on_a_small_gpu)
    assert found() == expected
    room = 0
    with pytest.raises(ReorderError, match="too little memory for a single sentence"):
        found()


@needs_cuda
def test_a_real_gpu_with_little_memory(saved, synthetic):
    model, sentences = saved / "pointer-v1", list(read_sentences(synthetic / "train.en"))
    total = torch.cuda.get_device_properties(0).total_memory

    def allow(size):
        torch.cuda.empty_cache()
        torch.cuda.set_per_process_memory_fraction(size / total)
        return torch.cuda.memory_stats().get("num_ooms", 0)

    try:
        allow(0)
        with pytest.raises(ReorderError, match="too little memory"):
            # Freed blocks of earlier tests may hold a few copies.
            [load_reorderer(model, "cuda") for _ in range(2000)]
        allow(total)
        loaded = load_reorderer(model, "cuda")
        long = [Sentence(sentences[0].tokens[:3] * 20)] * 256
        loaded.orders(long[:1])
        torch.cuda.empty_cache()
        torch.cuda.reset_peak_memory_stats()
        least, expected = torch.cuda.memory_reserved(), loaded.orders(long)
        before = allow((least + torch.cuda.max_memory_reserved()) / 2)
        assert loaded.orders(long) == expected
        assert torch.cuda.memory_stats()["num_ooms"] > before
    finally:
        allow(total)
