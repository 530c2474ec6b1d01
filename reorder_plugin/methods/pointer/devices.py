"""Choosing where a network runs."""

import torch

from reorder_plugin.core.errors import UsageError


def choose_device(name: str | None) -> torch.device:
    """The named device, or else CUDA where there is one."""
    if name is None:
        return torch.device("cuda" if torch.cuda.is_available() else "cpu")
    try:
        return torch.empty(0, device=name).device
    except (RuntimeError, AssertionError, ImportError) as error:  # Each back end fails its own way.
        remedy = "Use cpu, or cuda on a machine with a GPU."
        raise UsageError(f"the device '{name}' is not available", remedy) from error
