"""Running native code on one part of a corpus while Python works on its neighbours."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Part = TypeVar("Part")
Result = TypeVar("Result")


def overlapped(
    native: Callable[[Part], Result], parts: Iterable[Part], jobs: int
) -> Iterator[Result]:
    """Like `map`, for a function that lets go of the GIL. It gets one part at a time, in order."""
    if jobs == 1:
        yield from map(native, parts)
        return
    with ThreadPoolExecutor(1) as thread:
        last = None
        for part in parts:
            ready, last = last, thread.submit(native, part)
            if ready:
                yield ready.result()
        if last:
            yield last.result()
