"""A progress bar on standard error, if that is a terminal."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress_bar(name: str, total: int | None) -> Iterator[Callable[[int], None]]:
    """Gives the function that advances it. Without a `total`, it shows only the time gone by."""
    from rich.console import Console  # Most commands start faster without.
    from rich.progress import Progress, TimeElapsedColumn

    console, columns = Console(stderr=True), (*Progress.get_default_columns(), TimeElapsedColumn())
    shown = console.is_terminal
    # Results may be written while the bar is up, and they must reach standard output.
    with Progress(
        *columns, console=console, transient=True, disable=not shown, redirect_stdout=False
    ) as progress:
        task = progress.add_task(name, total=total)
        yield lambda steps: progress.advance(task, steps)
