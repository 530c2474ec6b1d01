"""Choosing torch's device, and saying when it is full. Importing this brings in torch."""

from collections.abc import Iterator
from contextlib import contextmanager

import torch

from reorder_plugin.core.errors import ReorderError, UsageError

# Only torch's own allocator raises OutOfMemoryError. The driver, cuBLAS and cuDNN say it in words.
_NO_MEMORY = "out of memory", "_ALLOC_FAILED", "_ALLOCATION_FAILED"


class DeviceMemoryError(ReorderError):
    """The GPU is full."""


@contextmanager
def needing_memory(purpose: str) -> Iterator[None]:
    try:
        yield
    except RuntimeError as error:
        if not any(words in str(error) for words in _NO_MEMORY):
            raise
        remedy = "Free some, run fewer --jobs, or use --device cpu."
        raise DeviceMemoryError(f"the GPU has too little memory {purpose}", remedy) from error


def choose_device(name: str | None) -> torch.device:
    """The named device, or else CUDA where there is one."""
    if name is None:
        return torch.device("cuda" if torch.cuda.is_available() else "cpu")
    try:
        with needing_memory("to start"):
            return torch.empty(0, device=name).device
    except (RuntimeError, AssertionError, ImportError) as error:  # Each back end fails its own way.
        remedy = "Use cpu, or cuda on a machine with a GPU."
        raise UsageError(f"the device '{name}' is not available", remedy) from error
