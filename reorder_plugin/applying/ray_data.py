"""`--ray`: running a task on Ray Data.

The input goes through Ray's object store, which spills to disk, so it may be a pipe and only
the model has to be on every node.
"""

import logging
import os
import pickle
from collections.abc import Generator, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import Any
from unittest.mock import patch

from reorder_plugin.applying.pipeline import anchored
from reorder_plugin.applying.processes import VISIBLE_GPUS
from reorder_plugin.applying.task import Result, Task
from reorder_plugin.core.errors import ReorderError, UsageError, import_extra
from reorder_plugin.formats.pieces import Piece

_BLOCKS_A_STEP, _MAX_BLOCK_BYTES = 64, 1 << 22
LOCAL = "local"
# Ray's core reports on standard error what is routine, such as a worker that may be restarted.
_QUIET_ENVIRONMENT = {"RAY_BACKEND_LOG_LEVEL": "fatal"}
# Ray reads these on import, and its own processes inherit them.
_LOCAL_ENVIRONMENT = {
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_DATA_USAGE_DISABLED": "1",
    # On any system: listen on loopback, and do not seek the address of the outward interface.
    "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
}


def run_on_ray(
    task: Task, pieces: Iterable[Piece], address: str, workers: int | None
) -> Generator[Result, None, None]:
    """The results in the sequence of the pieces. By default each CPU or GPU gets a worker."""
    if _on_gpus(task) and task.device not in ("cuda", "cuda:0"):
        raise UsageError("Ray chooses the GPU of each worker", "Use --device cuda.")
    with ray_session(address) as ray:
        blocks = [ray.put(_table(rows)) for rows in _blocks(pieces)]
        try:
            dataset = _mapped(ray, task, blocks, workers)
            for batch in dataset.iter_batches(batch_size=None, batch_format="pyarrow"):
                for row in batch["row"].to_pylist():
                    if isinstance(result := pickle.loads(row), ReorderError):
                        raise result
                    yield result
        except ray.exceptions.RayError as error:
            cause = f"Ray gave up ({str(error).strip().splitlines()[-1]})"
            remedy = "Check that each node has reorder_plugin, the model and enough memory."
            raise ReorderError(cause, remedy) from error


class _Worker:
    """An actor, so its task keeps the model. Ray restarts one that dies, and repeats its block."""

    def __init__(self, task: Task) -> None:
        self._task = task
        if not _on_gpus(task):  # It has reserved none, and all such workers would take the first.
            os.environ[VISIBLE_GPUS] = ""

    def __call__(self, block: Any) -> Any:
        pieces = map(pickle.loads, block["row"].to_pylist())
        return _table([pickle.dumps(self._outcome(piece)) for piece in pieces])

    def _outcome(self, piece: Piece) -> Result | ReorderError:
        try:
            return self._task.run_in_worker(piece)
        except ReorderError as error:  # Ray would bury it in a traceback.
            return error


def _on_gpus(task: Task) -> bool:
    return (task.device or "").startswith("cuda")


def _mapped(ray: Any, task: Task, blocks: list[Any], workers: int | None) -> Any:
    unit = "GPU" if _on_gpus(task) else "CPU"
    if not (available := int(ray.cluster_resources().get(unit, 0))):
        raise ReorderError(f"the Ray cluster has no {unit}", "Add nodes, or change --device.")
    dataset = ray.data.from_arrow_refs(blocks)
    dataset.context.execution_options.preserve_order = True
    dataset.context.enable_progress_bars = False
    return dataset.map_batches(
        _Worker,
        fn_constructor_args=[replace(task, parser=anchored(task.parser))],
        compute=ray.data.ActorPoolStrategy(size=min(workers or available, available, len(blocks))),
        batch_size=1 if unit == "GPU" else None,  # For GPUs, Ray insists on a size.
        batch_format="pyarrow",
        num_cpus=int(unit == "CPU"),
        num_gpus=int(unit == "GPU"),
    )


def _blocks(pieces: Iterable[Piece]) -> Iterator[list[bytes]]:
    """Blocks start small, to spread a small corpus, and grow, so that a huge one has few."""
    rows, size, count = [], 0, 0
    for piece in pieces:
        rows.append(pickle.dumps(piece))
        size += len(rows[-1])
        if len(rows) > count // _BLOCKS_A_STEP or size > _MAX_BLOCK_BYTES:
            yield rows
            rows, size, count = [], 0, count + 1
    if rows:
        yield rows


def _table(rows: list[bytes]) -> Any:
    import pyarrow

    return pyarrow.table({"row": pyarrow.array(rows, pyarrow.large_binary())})


@contextmanager
def ray_session(address: str) -> Iterator[Any]:
    """The `ray` module, connected. A connection that the caller has made is used as it is."""
    with ExitStack() as stack:
        stack.enter_context(patch.dict(os.environ, _QUIET_ENVIRONMENT | dict(os.environ)))
        if address == LOCAL:
            stack.enter_context(patch.dict(os.environ, _LOCAL_ENVIRONMENT))
        ray = import_extra("ray", "ray")
        import_extra("pyarrow", "ray")
        if not ray.is_initialized():
            stack.callback(ray.shutdown)
            _connect(ray, address)
        import_extra("ray.data", "ray")
        logging.getLogger("ray.data").setLevel(logging.CRITICAL)
        yield ray


def _connect(ray: Any, address: str) -> None:
    quiet = {"logging_level": logging.ERROR, "log_to_driver": False}
    try:
        if address == LOCAL:
            # Even with the dashboard and the statistics off, Ray starts its API server, which asks
            # the metadata addresses of three clouds where it runs. No option turns that off.
            with patch("ray._private.node.Node.start_api_server"):
                ray.init(LOCAL, include_dashboard=False, **quiet)
        else:
            ray.init(address, **quiet)
    except Exception as error:  # A slow start raises this very class.
        remedy = "Give the HOST:PORT that 'ray start --head' printed, auto, or local."
        remedy = "Use --jobs." if address == LOCAL else remedy
        raise UsageError(f"cannot use Ray at '{address}' ({error})", remedy) from error
