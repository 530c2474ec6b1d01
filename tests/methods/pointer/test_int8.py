import os
import pickle
import random
import shutil
import subprocess
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import torch

from reorder_plugin import Sentence
from reorder_plugin.methods.pointer import _int8
from reorder_plugin.methods.pointer.inference import TorchRunner
from reorder_plugin.methods.pointer.int8 import Int8Runner
from reorder_plugin.methods.pointer.network import PointerNetwork
from reorder_plugin.methods.pointer.settings import (
    NEIGHBOUR_WEIGHT,
    NetworkSettings,
    OrderSearchSettings,
    PointerSettings,
)
from reorder_plugin.methods.pointer.vocabulary import Vocabulary

pytestmark = pytest.mark.skipif(not _int8.instruction_sets(), reason="it needs AVX2 or NEON")
CHANCE = random.Random(1)
SENTENCES = [
    Sentence(tuple(CHANCE.choices("abcdefghijklmnop", k=length)))
    for length in [0, 1, 2, 15, 40, *CHANCE.choices(range(3, 7), k=200)]
]


@pytest.fixture(params=[NetworkSettings(), NetworkSettings(7, 3, 21, 3, 19, 11, max_distance=2)])
def model(request):
    """The default sizes, and odd ones that fill no vector."""
    torch.manual_seed(1)
    vocabulary = Vocabulary.from_sentences(SENTENCES, 1, 99)
    network = PointerNetwork(vocabulary.sizes, request.param)
    weights = {name: 3 * value.numpy() for name, value in network.state_dict().items()}
    for name, value in weights.items():  # So that the words, and not the biases, decide the order.
        value *= 4 if "embeddings" in name else 0.1 if "bias" in name else 1
    weights["precedence.words.bias"][0] = -6
    weights["precedence.output.weight"] -= weights["precedence.output.weight"].mean()
    return PointerSettings(request.param), vocabulary, weights


@pytest.mark.parametrize("method", ["both", "btg", "pointer"])
def test_it_finds_the_orders_of_torch_but_for_rounding(model, method):
    model = replace(model[0], search=OrderSearchSettings(method)), *model[1:]
    expected = TorchRunner(*model, None, "cpu").orders(SENTENCES)
    found = Int8Runner(*model).orders(SENTENCES)
    assert len(set(map(tuple, expected))) > 30
    assert sum(a == b for a, b in zip(found, expected, strict=True)) > 0.9 * len(SENTENCES)
    assert [sorted(order) for order in found] == [list(range(len(s))) for s in SENTENCES]


def test_neither_the_batch_nor_the_instruction_set_nor_a_pickle_changes_an_order(model):
    expected = pickle.loads(pickle.dumps(Int8Runner(*model))).orders(SENTENCES)
    for name in _int8.instruction_sets():
        runner = Int8Runner(*model, name)
        assert [runner.orders([sentence])[0] for sentence in SENTENCES] == expected


@pytest.fixture(scope="module")
def standalone(tmp_path_factory):
    @cache
    def build(compiler):
        source, program = Path(__file__).with_name("standalone.cpp"), tmp_path_factory.mktemp("bin")
        flags = ["-std=c++17", "-O1", "-ffp-contract=off", "-fno-trapping-math"]
        flags += ["-static"] * (compiler != "c++")
        native = source.parents[3] / "native" / "pointer"
        subprocess.run([compiler, *flags, "-I", native, source, "-o", program / "run"], check=True)
        return program / "run"

    return build


@pytest.mark.skipif("asan" in os.environ.get("LD_PRELOAD", ""), reason="it has its own builds")
@pytest.mark.parametrize(
    ("compiler", "emulator", "names"),
    [
        ("c++", "env", _int8.instruction_sets()),
        ("aarch64-linux-gnu-g++", "qemu-aarch64 -cpu cortex-a53", ["neon"]),
        ("aarch64-linux-gnu-g++", "qemu-aarch64 -cpu neoverse-n1", ["neon-dot", "neon"]),
    ],
)
def test_each_processor_gives_the_same_orders_and_never_overflows(
    model, standalone, compiler, emulator, names
):
    if not (shutil.which(compiler) and shutil.which(emulator.split()[0])):
        pytest.skip(f"needs {compiler} and qemu-user")
    (settings, vocabulary, weights), sentences = model, SENTENCES[1:4] + SENTENCES[5:20]

    def array(values):
        return b"%d " % values.size + values.tobytes()

    given = [b"%d" % len(weights)]
    given += [f"{name} {len(values)} ".encode() + array(values) for name, values in weights.items()]
    sizes = len(vocabulary.sizes), settings.network.encoder_layers, NEIGHBOUR_WEIGHT
    given += [str(size).encode() for size in sizes]
    given += [array(np.array(list(map(len, sentences)))), array(vocabulary.encode(sentences))]
    command = [*emulator.split(), standalone(compiler)]
    printed = subprocess.check_output(command, input=b" ".join(given)).decode()
    rows = [line.split() for line in printed.splitlines()]
    assert [row[0] for row in rows] == names
    expected = [str(word) for order in Int8Runner(*model).orders(sentences) for word in order]
    for _, error, *orders in rows:
        assert float(error) < 0.03
        assert orders == expected


def test_an_id_without_an_embedding_is_refused_and_so_are_wrong_lengths(model):
    _, vocabulary, weights = model
    layers = model[0].network.encoder_layers
    network = _int8.Network(_int8.instruction_sets()[0], weights, 3, layers, True, True, 1)
    for wrong in -1, vocabulary.sizes[2]:
        with pytest.raises(ValueError, match="no embedding"):
            network.reorder(np.array([[1, 1, wrong]]), [1], np.empty(1, np.int32))
    for lengths in [], [1], [3], [0, 2], [2**64 - 1, 3]:
        with pytest.raises(ValueError, match="do not fit"):
            network.reorder(np.ones((2, 3), np.int64), lengths, np.empty(2, np.int32))


def test_weights_of_another_shape_are_refused(model):
    settings, vocabulary, weights = model
    for name in (
        "encoder.lstm.weight_hh_l1",
        "precedence.sides.weight",
        "encoder.embeddings.0.weight",
    ):
        for cut in weights[name][1:], weights[name][:, 1:].copy():
            with pytest.raises(ValueError):
                Int8Runner(settings, vocabulary, weights | {name: cut})


def test_a_layer_that_it_does_not_know_is_refused(model):
    settings, vocabulary, weights = model
    with pytest.raises(ValueError, match="encoder.context.bias is unknown"):
        Int8Runner(settings, vocabulary, weights | {"encoder.context.bias": np.ones(3, np.float32)})
    fewer = replace(settings.network, encoder_layers=1)
    with pytest.raises(ValueError, match="_l1 is unknown"):
        Int8Runner(replace(settings, network=fewer), vocabulary, weights)


@pytest.mark.parametrize("method", ["both", "btg", "pointer"])
def test_padded_batches_give_the_orders_of_unpadded_ones(model, method):
    runner = TorchRunner(
        replace(model[0], search=OrderSearchSettings(method)), *model[1:], None, "cpu"
    )

    def found():
        ranked = runner.ranked_orders(SENTENCES[:40], 3)
        return runner.orders(SENTENCES), [[each.order for each in best] for best in ranked]

    expected, runner.padded = found(), True
    assert found() == expected
