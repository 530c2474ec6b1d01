"""Working on the next parts in a thread, while the caller takes this one."""

from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

Part = TypeVar("Part")
Result = TypeVar("Result")


def overlapped(
    work: Callable[[Part], Result], parts: Iterable[Part], ahead: int
) -> Generator[Result, None, None]:
    """Like `map`, but one thread works so many parts `ahead`, in order. With 0 there is none."""
    if not ahead:
        yield from map(work, parts)
        return
    waiting = deque[Future[Result]]()
    with ThreadPoolExecutor(1) as thread:
        for part in parts:
            waiting.append(thread.submit(work, part))
            if len(waiting) > ahead:
                yield waiting.popleft().result()
        yield from (each.result() for each in waiting)
