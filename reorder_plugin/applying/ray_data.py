"""`--ray`: running a task on Ray Data.

The input goes through Ray's object store, which spills to disk, so it may be a pipe and only
the model has to be on every node.
"""

import pickle
from collections.abc import Generator, Iterable, Iterator
from dataclasses import replace
from typing import Any

from reorder_plugin.applying.pipeline import anchored
from reorder_plugin.applying.ray_session import ray_session
from reorder_plugin.applying.task import Result, Task
from reorder_plugin.core.errors import ReorderError
from reorder_plugin.formats.pieces import Piece

_BLOCKS_A_STEP, _MAX_BLOCK_BYTES = 64, 1 << 22


def run_on_ray(
    task: Task, pieces: Iterable[Piece], address: str, workers: int | None
) -> Generator[Result, None, None]:
    """The results in the sequence of the pieces. By default each CPU or GPU gets a worker."""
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

    def __call__(self, block: Any) -> Any:
        pieces = map(pickle.loads, block["row"].to_pylist())
        return _table([pickle.dumps(self._outcome(piece)) for piece in pieces])

    def _outcome(self, piece: Piece) -> Result | ReorderError:
        try:
            return self._task.run_in_worker(piece)
        except ReorderError as error:  # Ray would bury it in a traceback.
            return error


def _mapped(ray: Any, task: Task, blocks: list[Any], workers: int | None) -> Any:
    unit = "GPU" if (task.device or "").startswith("cuda") else "CPU"
    if not (available := int(ray.cluster_resources().get(unit, 0))):
        raise ReorderError(f"the Ray cluster has no {unit}", "Add nodes, or change --device.")
    dataset = ray.data.from_arrow_refs(blocks)
    dataset.context.execution_options.preserve_order = True
    dataset.context.enable_progress_bars = False
    return dataset.map_batches(
        _Worker,
        fn_constructor_args=[replace(task, parser=anchored(task.parser))],
        compute=ray.data.ActorPoolStrategy(size=min(workers or available, available, len(blocks))),
        batch_size=None,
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
