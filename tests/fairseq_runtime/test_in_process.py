import pytest
import torch

from reorder_plugin.fairseq_runtime.in_process import run_trainer
from reorder_plugin.fairseq_runtime.quiet import quiet_fairseq


@pytest.mark.parametrize(("flag", "expected"), [("--device-id=1", 1), ("--cpu", 0)])
def test_the_trainer_runs_on_the_named_gpu(monkeypatch, flag, expected):
    """CUDA is a stand-in here, so that this runs on any machine."""
    current, seen = [0], []

    def exchange(index):
        previous, current[0] = current[0], index
        return previous

    with quiet_fairseq():
        from fairseq_cli import train

    monkeypatch.setattr(torch.cuda, "is_available", lambda: True)
    monkeypatch.setattr(torch.cuda, "device_count", lambda: 2)
    monkeypatch.setattr(torch.cuda, "_exchange_device", exchange)
    monkeypatch.setattr(torch.cuda, "_maybe_exchange_device", exchange, raising=False)
    monkeypatch.setattr(train, "main", lambda _: seen.extend(current))
    run_trainer(["data", "--arch=lstm", flag])
    assert (seen, current) == ([expected], [0])
