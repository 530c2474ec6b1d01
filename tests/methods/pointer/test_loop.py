"""What a GPU needs of the loop. On a CPU, the plan for a GPU stands in for one."""

import multiprocessing
import threading
from dataclasses import replace

import pytest
import torch
from torch.utils._python_dispatch import TorchDispatchMode

from reorder_plugin import Bitext, train_pointer
from reorder_plugin.aligning.aligner import Aligner
from reorder_plugin.methods.pointer.examples import Examples
from reorder_plugin.methods.pointer.loop import Loop, train_run
from reorder_plugin.methods.pointer.preparation import prepare
from reorder_plugin.methods.pointer.runs import LAST, Run
from reorder_plugin.methods.pointer.settings import (
    NO_FOLD,
    NetworkSettings,
    PointerSettings,
    TrainingSettings,
)

needs_cuda = pytest.mark.skipif(not torch.cuda.is_available(), reason="there is no GPU")
pytestmark = pytest.mark.filterwarnings("ignore:Synchronization debug mode")
DEVICES = pytest.mark.parametrize("device", ["cpu", pytest.param("cuda", marks=needs_cuda)])


@pytest.fixture
def run(synthetic, tmp_path):
    settings = PointerSettings(NetworkSettings(8, 4, 8, 2, 8, 8), TrainingSettings(1, epochs=2))
    (tmp_path / "examples").mkdir()
    bitext = Bitext(synthetic / "dev.en", synthetic / "dev.ja")
    prepare([bitext, bitext], settings, Aligner(), tmp_path / "links", tmp_path / "examples", None)
    return Run(tmp_path, settings, NO_FOLD, 0)


class Operations(TorchDispatchMode):
    def __init__(self):
        super().__init__()
        self.names = []

    def __torch_dispatch__(self, func, types, args=(), kwargs=None):
        name = func.__name__.partition(".")[0]
        # The LSTM reads the sizes of its steps, which never leave the host.
        if name != "_local_scalar_dense" or args[0].dtype != torch.int64:
            self.names.append(name)
        return func(*args, **(kwargs or {}))


@DEVICES
def test_a_step_reads_nothing_back_and_has_one_fused_update(run, device):
    loop = Loop(run, run.planned(on_gpu=True), torch.device(device), {})
    first, second = loop.batches(Examples(run.examples / "train"), [range(4), range(4, 9)])
    loop.step(first, 0)
    try:
        if device == "cuda":
            torch.cuda.set_sync_debug_mode("error")
        with Operations() as seen:
            loop.step(second, 1)
    finally:
        if device == "cuda":
            torch.cuda.set_sync_debug_mode("default")
    assert len(set(second["lengths"])) > 1 and seen.names.count("_fused_adamw_") == 1
    assert device == "cuda" or not {"_local_scalar_dense", "nonzero", "item"} & set(seen.names)


@DEVICES
def test_the_loop_seeds_once_a_check_and_leaves_no_worker(run, device, monkeypatch):
    seeds, seed = [], torch.manual_seed
    monkeypatch.setattr(torch, "manual_seed", lambda number: seeds.append(number) or seed(number))
    before = threading.enumerate(), multiprocessing.active_children()
    train_run(run, torch.device(device))
    assert len(seeds) == 3 < run.load(LAST)[0].updates  # For the weights, and for each epoch.
    assert (threading.enumerate(), multiprocessing.active_children()) == before


def test_a_run_keeps_the_plan_of_the_device_that_began_it(run):
    on_gpu = run.planned(on_gpu=True)
    assert on_gpu.updates != run.planned(on_gpu=False).updates
    Loop(run, replace(on_gpu, updates=on_gpu.epoch_updates), torch.device("cpu"), {}).train()
    begun, state = run.load(LAST)
    run.save(LAST, replace(on_gpu, history=begun.history), state)
    train_run(run, torch.device("cpu"))
    updates = [check["update"] for check in run.load(LAST)[0].history]
    assert updates == [on_gpu.epoch_updates, on_gpu.updates]


def test_only_on_a_gpu_does_the_default_budget_grow_with_the_corpus(run):
    def planned(on_gpu, **changes):
        training = replace(run.settings.training, epochs=10_000, **changes)
        return replace(run, settings=replace(run.settings, training=training)).planned(on_gpu)

    assert planned(True).updates == 10_000 * planned(True).epoch_updates
    assert (planned(False).updates, planned(True, max_updates=7000).updates) == (6000, 7000)


def test_keeping_the_order_is_not_called_worse_than_that(data, caplog):
    """On these pairs, the two sums differ in their last bit."""
    pairs = Bitext(*(data / f"cdt-en-da/dev.{end}" for end in ("en", "da", "align")))[:50]
    assert train_pointer(pairs, dev=pairs, max_updates=1).history[0]["frs"] > 80
    assert "worse than the unchanged" not in caplog.text
