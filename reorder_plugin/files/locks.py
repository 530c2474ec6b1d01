"""Keeping two runs out of the work that one of them would resume from."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from reorder_plugin.core.errors import UsageError
from reorder_plugin.files.lines import File


@contextmanager
def locked(output: File) -> Iterator[None]:
    """Refuse at once if another run writes `output`. A killed run leaves no lock that holds."""
    from filelock import FileLock, Timeout  # It brings in asyncio, which most commands never need.

    final = Path(output).resolve()
    file = final.with_name(f".{final.name[:100]}.lock")
    lock = FileLock(file, timeout=0)
    try:
        lock.acquire()
    except Timeout:
        remedy = "Wait for it to end, or name another folder."
        raise UsageError("another run is writing this folder", remedy, output) from None
    try:
        yield
    finally:
        with suppress(OSError):  # Windows removes it on release.
            file.unlink()
        lock.release()
