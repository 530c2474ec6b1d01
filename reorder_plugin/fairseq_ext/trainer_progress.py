"""Showing what fairseq's trainer logs as a progress bar and a line for each check on dev."""

import json
import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from reorder_plugin.core.progress import progress_bar

logger = logging.getLogger(__name__)


class _StatisticsHandler(logging.Handler):
    """Reads the records of `--log-format json`."""

    def __init__(self, advance: Callable[[int], None], updates: int) -> None:
        super().__init__()
        self._advance, self._updates, self._shown = advance, updates, 0

    def emit(self, record: logging.LogRecord) -> None:
        found = json.loads(record.getMessage())
        if "num_updates" in found:
            self._advance(int(found["num_updates"]) - self._shown)
            self._shown = int(found["num_updates"])
        elif "valid_loss" in found:
            place = found["epoch"], found["valid_num_updates"], self._updates
            scores = (float(found[f"valid_{name}"]) for name in ("loss", "frs", "tau"))
            message = "epoch %d, update %s of %d: dev loss %.3f  FRS %.2f  tau %.2f"
            logger.info(message, *place, *scores)


@contextmanager
def trainer_progress(updates: int) -> Iterator[None]:
    source = logging.getLogger("fairseq.logging.progress_bar")
    level, propagate = source.level, source.propagate
    with progress_bar("training", updates) as advance:
        handler = _StatisticsHandler(advance, updates)
        source.addHandler(handler)
        source.setLevel(logging.INFO)
        source.propagate = False
        try:
            yield
        finally:
            source.removeHandler(handler)
            source.setLevel(level)
            source.propagate = propagate
