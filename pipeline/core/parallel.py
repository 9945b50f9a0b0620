"""Group work by size, and run the groups side by side."""

import itertools
import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Protocol, TypeVar

Item = TypeVar("Item")
Done = TypeVar("Done")
Result_co = TypeVar("Result_co", covariant=True)
Progress = Callable[[int, int], None]  # told how much is done, and how much there is

POLL_SECONDS = 0.25
_MOST_THREADS = 4  # each holds a batch in memory, and Polars and DuckDB have threads of their own
_FEWEST_TO_HALVE = 2000  # rows; fewer take less time than starting a thread


class _Future(Protocol[Result_co]):
    """Python's own future, or Prefect's."""

    def add_done_callback(self, callback: Callable[[Any], None], /) -> None: ...

    def result(self) -> Result_co: ...


def pack_by_size(items: Iterable[Item], size: Callable[[Item], int], room: int) -> list[list[Item]]:
    """Group neighbours up to a total size. An item that is larger than `room` stands alone."""
    groups: list[list[Item]] = []
    left = 0
    for item in items:
        needed = size(item)
        if needed > left or not groups:
            groups.append([])
            left = room
        groups[-1].append(item)
        left -= needed
    return groups


def thread_count() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_THREADS)


def result_of(future: _Future[Done]) -> Done:
    """Wait for a result a moment at a time. The main thread sleeps through a signal that reaches another thread."""
    is_done = threading.Event()
    future.add_done_callback(lambda _: is_done.set())
    while not is_done.wait(POLL_SECONDS):
        pass
    return future.result()


def in_parallel(
    work: Callable[[Item], Done], items: Sequence[Item], progress: Progress | None = None, *, threads: int = 0
) -> Iterator[Done]:
    """Yield each item's result in order. The kernels, Polars and DuckDB all release the GIL.

    The caller's thread only waits, so it can answer Ctrl-C at once. Work that has begun is then left to end alone.
    """
    pool, is_interrupted = ThreadPoolExecutor(threads or thread_count()), False
    try:
        futures = deque(pool.submit(work, item) for item in items)
        if progress:
            progress(0, len(items))
        for done in range(1, len(items) + 1):
            result = result_of(futures.popleft())
            if progress:
                progress(done, len(items))
            yield result
    except KeyboardInterrupt:
        is_interrupted = True
        raise
    finally:
        pool.shutdown(wait=not is_interrupted, cancel_futures=True)


def in_halves(work: Callable[[int, int], Done], n_rows: int) -> list[Done]:
    """Call `work(start, stop)` on some rows: for many, on each half side by side."""
    if n_rows < _FEWEST_TO_HALVE or thread_count() == 1:
        return [work(0, n_rows)]
    with ThreadPoolExecutor(1) as helper:
        second = helper.submit(work, n_rows // 2, n_rows)
        return [work(0, n_rows // 2), second.result()]


def read_ahead(items: Iterator[Item]) -> Iterator[Item]:
    """Yield the items, while a thread makes the next. Most sources have one item, which needs no thread."""
    yield from itertools.islice(items, 1)
    if not (following := list(itertools.islice(items, 1))):
        return
    with ThreadPoolExecutor(1) as helper:
        while following:
            making = helper.submit(list, itertools.islice(items, 1))
            yield following[0]
            following = result_of(making)
