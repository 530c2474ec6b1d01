"""Showing what fairseq's trainer logs as a progress bar and a line an epoch."""

import json
import logging
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import Progress

logger = logging.getLogger(__name__)


class _StatisticsHandler(logging.Handler):
    """Reads the records of `--log-format json`."""

    def __init__(self, progress: Progress, epochs: int, updates: int) -> None:
        super().__init__()
        self._progress, self._epochs = progress, epochs
        self._bar = progress.add_task("training", total=updates)

    def emit(self, record: logging.LogRecord) -> None:
        statistics = json.loads(record.getMessage())
        if "num_updates" in statistics:
            self._progress.update(self._bar, completed=int(statistics["num_updates"]))
        elif "valid_loss" in statistics:
            scores = {name: float(statistics[f"valid_{name}"]) for name in ("loss", "frs", "tau")}
            message = (
                "epoch %(epoch)d of %(epochs)d: dev loss %(loss).3f  FRS %(frs).2f  tau %(tau).2f"
            )
            logger.info(message, {"epoch": statistics["epoch"], "epochs": self._epochs, **scores})


@contextmanager
def trainer_progress(epochs: int, updates: int) -> Iterator[None]:
    console = Console(stderr=True)
    source = logging.getLogger("fairseq.logging.progress_bar")
    level, propagate = source.level, source.propagate
    with Progress(console=console, transient=True, disable=not console.is_terminal) as progress:
        handler = _StatisticsHandler(progress, epochs, updates)
        source.addHandler(handler)
        source.setLevel(logging.INFO)
        source.propagate = False
        try:
            yield
        finally:
            source.removeHandler(handler)
            source.setLevel(level)
            source.propagate = propagate
