"""Spread long work over processes, since threads that run much Python keep each other waiting.

A pool from `multiprocessing` would run the caller's script again in each worker, and its workers outlive a parent that
is killed. These only know two pipes, and end when the parent's side closes.
"""

import contextlib
import gc
import logging
import os
import pickle
import queue
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from typing import IO, Any, cast

from .parallel import Done, Item, Progress, in_parallel, thread_count

FEWEST_ITEMS = 4  # fewer are done before a new process has imported its libraries


def _serve() -> None:
    """Answer each call that arrives, until the parent has gone. Any failure ends the process."""
    gc.set_threshold(200_000)  # as the command line does
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # so that nothing that a library prints passes for an answer
    with contextlib.suppress(BaseException):
        while True:
            work, item = pickle.load(sys.stdin.buffer)
            pickle.dump(work(item), answers)
            answers.flush()
    os._exit(1)


class _Worker:
    """A process that is started when it is needed."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self.is_dismissed = False

    def call(self, work: Callable[[Item], Any], item: Item) -> Any:
        if self._process is None:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
                start_new_session=True,  # Ctrl-C is for the parent to answer
            )
        calls, answers = cast(IO[bytes], self._process.stdin), cast(IO[bytes], self._process.stdout)
        pickle.dump((work, item), calls)
        calls.flush()
        return pickle.load(answers)

    def stop(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            with contextlib.suppress(OSError), process:
                process.kill()


def in_processes(
    work: Callable[[Item], Done],
    items: Sequence[Item],
    progress: Progress | None = None,
    *,
    elsewhere: Callable[[Item], Done] | None = None,
) -> Iterator[Done]:
    """Yield each item's result in order, with this process as one of the workers.

    Other processes call `elsewhere`, where `work` cannot be pickled. What fails there is done again here, so it has to
    be safe to repeat, and any error is raised as if there were no workers.
    """
    if len(items) < FEWEST_ITEMS or getattr(sys, "frozen", False):
        yield from in_parallel(work, items, progress)
        return
    workers = [_Worker() for _ in range(thread_count() - 1)]
    idle: queue.SimpleQueue[_Worker | None] = queue.SimpleQueue()
    for each in (None, *workers):
        idle.put(each)

    def place(item: Item) -> Done:
        worker = idle.get()
        try:
            if worker is not None:
                try:
                    return cast(Done, worker.call(elsewhere or work, item))
                except Exception:
                    if worker.is_dismissed:
                        raise
                    logging.getLogger("beatpath").debug("a worker process failed", exc_info=True)
                    worker.stop()
            return work(item)
        finally:
            idle.put(worker)

    try:
        yield from in_parallel(place, items, progress)
    finally:
        for worker in workers:
            worker.is_dismissed = True
            worker.stop()


if __name__ == "__main__":
    _serve()
