"""`--jobs`: running a task in several processes of this machine."""

import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Generator, Iterable
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool

from reorder_plugin.applying.task import Result, Task
from reorder_plugin.core.errors import ReorderError
from reorder_plugin.formats.pieces import Piece

_PIECES_AHEAD_A_JOB = 3
_task: Task  # Set in each worker.


def run_in_processes(
    task: Task, pieces: Iterable[Piece], jobs: int
) -> Generator[Result, None, None]:
    """The results in the sequence of the pieces. `Executor.map` would read all of them first."""
    context = multiprocessing.get_context("fork" if _may_fork() else "spawn")
    pool = ProcessPoolExecutor(jobs, context, _start_worker, (task,))
    if sys.version_info < (3, 12):
        # After a worker is killed, older pools wait for ever to send it the next piece.
        pool._call_queue.cancel_join_thread()  # type: ignore[attr-defined]
    pending: deque[Future[Result]] = deque()
    try:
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


def _start_worker(task: Task) -> None:
    global _task
    _task = task
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to handle.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    for variable in "OMP_NUM_THREADS", "MKL_NUM_THREADS", "OPENBLAS_NUM_THREADS":
        os.environ.setdefault(variable, "1")
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    """A worker would wait for ever for a parent that was killed."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _run(piece: Piece) -> Result:
    return _task.run_in_worker(piece)
