"""`--jobs`: running a task in several processes of this machine."""

import logging
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Generator, Iterable
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from multiprocessing.sharedctypes import Synchronized

from reorder_plugin.applying.task import Result, Task
from reorder_plugin.core.errors import ReorderError
from reorder_plugin.formats.pieces import Piece

logger = logging.getLogger(__name__)

_PIECES_AHEAD_A_JOB = 3
VISIBLE_GPUS = "CUDA_VISIBLE_DEVICES"
_task: Task  # Set in each worker.


def run_in_processes(
    task: Task, pieces: Iterable[Piece], jobs: int
) -> Generator[Result, None, None]:
    """The results in the sequence of the pieces. `Executor.map` would read all of them first."""
    forks = _may_fork()
    context = multiprocessing.get_context("fork" if forks else "spawn")
    gpus = _gpus() if task.device in (None, "cuda") else []
    start = task if forks else _pickled(task), gpus, context.Value("i", 0)
    pool = ProcessPoolExecutor(jobs, context, _start_worker, start)
    if sys.version_info < (3, 12):
        # After a worker is killed, older pools wait for ever to send it the next piece.
        pool._call_queue.cancel_join_thread()  # type: ignore[attr-defined]
    pending: deque[Future[Result]] = deque()
    try:
        if not forks and not pool.submit(_has_task).result():
            remedy = "define its class in a module, and give it only attributes that can be pickled"
            logger.warning(
                "running one job, since the reorderer cannot be sent to others: %s", remedy
            )
            yield from map(task.run, pieces)
            return
        for piece in pieces:
            pending.append(pool.submit(_run, piece))
            if len(pending) > _PIECES_AHEAD_A_JOB * jobs:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    except BrokenProcessPool as error:
        remedy = "Check the free memory, and try fewer --jobs."
        raise ReorderError("a worker process was killed", remedy) from error
    finally:
        pool.shutdown(cancel_futures=True)


def _may_fork() -> bool:
    """Forking saves each worker its imports, but neither threads nor CUDA survive it."""
    return sys.platform == "linux" and "torch" not in sys.modules and threading.active_count() == 1


def _gpus() -> list[str]:
    """Asking torch would cost its import, which most reorderers do without."""
    if VISIBLE_GPUS in os.environ:
        return os.environ[VISIBLE_GPUS].split(",")
    try:
        listed = subprocess.run(["nvidia-smi", "-L"], capture_output=True, timeout=30).stdout
    except (OSError, subprocess.TimeoutExpired):
        return []
    return list(map(str, range(sum(line.startswith(b"GPU ") for line in listed.splitlines()))))


def _pickled(task: Task) -> bytes:
    """Nothing, if a user's reorderer holds something such as a lambda."""
    try:
        return pickle.dumps(task)
    except (pickle.PicklingError, AttributeError, TypeError):
        return b""


def _start_worker(task: Task | bytes, gpus: list[str], started: "Synchronized[int]") -> None:
    global _task
    if len(gpus) > 1:  # Every library takes the first GPU that it sees, so the workers take turns.
        with started.get_lock():
            first, started.value = started.value % len(gpus), started.value + 1
        os.environ[VISIBLE_GPUS] = ",".join(gpus[first:] + gpus[:first])
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to handle.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    for variable in "OMP_NUM_THREADS", "MKL_NUM_THREADS", "OPENBLAS_NUM_THREADS":
        os.environ.setdefault(variable, "1")
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    with suppress(EOFError, AttributeError, ImportError):  # No worker has a notebook's classes.
        _task = pickle.loads(task) if isinstance(task, bytes) else task


def _has_task() -> bool:
    return "_task" in globals()


def _exit_with_parent() -> None:
    """A worker would wait for ever for a parent that was killed."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _run(piece: Piece) -> Result:
    return _task.run_in_worker(piece)
