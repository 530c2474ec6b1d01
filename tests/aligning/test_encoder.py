import copy
import pickle

import pytest
import torch

from reorder_plugin import ReorderError
from reorder_plugin.aligning.encoder import (
    PieceSplitter,
    PretrainedEncoder,
    fetch_pretrained,
)

needs_cuda = pytest.mark.skipif(not torch.cuda.is_available(), reason="there is no GPU")


@pytest.fixture(scope="module")
def encoder(smallest_encoder):
    return fetch_pretrained(smallest_encoder, 1, "")


def states(encoder, *lines):
    return encoder.states([encoder.splitter.split(line.split()) for line in lines])


def test_a_word_is_the_mean_of_its_pieces(encoder, smallest_encoder):
    from transformers import AutoTokenizer

    batch = AutoTokenizer.from_pretrained(smallest_encoder)(
        "a preordering map", return_tensors="pt"
    )
    pieces = encoder.model(**batch).last_hidden_state[0]
    assert len(pieces) > 5
    expected = torch.stack([pieces[1], pieces[2:-2].mean(0), pieces[-2]])
    torch.testing.assert_close(states(encoder, "a preordering map")[0], expected.half())


def test_padding_changes_nothing(encoder):
    lines = "the map", "preordering unreadable", "a"
    windows = encoder.splitter.windows([encoder.splitter.split(x.split()) for x in lines])
    padded = encoder(**{name: torch.from_numpy(x) for name, x in windows.items()}, words=5)
    torch.testing.assert_close(
        padded, torch.cat(states(encoder, *lines)).float(), atol=5e-3, rtol=0
    )


@pytest.mark.parametrize("device", ["stand-in", pytest.param("cuda", marks=needs_cuda)])
def test_a_gpu_reads_one_large_batch_in_half_precision(encoder, monkeypatch, device):
    lines = ["the map " * (1 + number % 2) for number in range(20)]
    expected, on_gpu, seen = states(encoder, *lines), copy.deepcopy(encoder), []
    if device == "cuda":
        on_gpu.to(device)
    else:
        monkeypatch.setattr("reorder_plugin.aligning.encoder.is_gpu", lambda _: True)
    layer = next(each for each in on_gpu.modules() if isinstance(each, torch.nn.Linear))
    layer.register_forward_hook(lambda _, __, output: seen.append((len(output), output.dtype)))
    found = states(on_gpu, *lines)
    assert seen == [(20, torch.float16)]
    torch.testing.assert_close(torch.cat(found).cpu(), torch.cat(expected), atol=0.05, rtol=0)


def test_odd_words_each_get_a_state(encoder):
    words = ["\u00ad", "[SEP]", "\ud800", "x-" * 400]
    pieces = pickle.loads(pickle.dumps(encoder.splitter)).split(words)
    assert pieces[0].tolist() == [encoder.splitter.unknown] + [-1] * 7
    assert encoder.splitter.tokenizer.token_to_id("[SEP]") not in pieces
    (found,) = encoder.states([pieces])
    assert found.shape == (4, 384) and found.isfinite().all()


def test_a_sentence_beyond_the_window_is_read_in_equal_parts(encoder):
    narrow = PretrainedEncoder(encoder.model, PieceSplitter(encoder.splitter.tokenizer, 100, 7))
    expected = torch.cat(states(encoder, "the old map", "is not here"))
    torch.testing.assert_close(states(narrow, "the old map is not here")[0], expected)
    assert states(encoder, "preordering " * 400)[0].shape == (400, 384)


def test_a_saved_encoder_gives_the_same_states(encoder, tmp_path):
    encoder.save(tmp_path, "copy")
    (found,), (expected,) = (
        states(each, "the old map") for each in (PretrainedEncoder.load(tmp_path, "copy"), encoder)
    )
    torch.testing.assert_close(found, expected, atol=0.01, rtol=0)


def test_a_wrong_encoder_is_named(smallest_encoder, tmp_path):
    with pytest.raises(ReorderError, match="only 6 layers"):
        fetch_pretrained(smallest_encoder, 7, "")
    with pytest.raises(ReorderError, match="cannot use the encoder"):
        fetch_pretrained(str(tmp_path), 0, "")
