"""Wait for a database, a bucket or a cluster: up to a limit, with a word to the user, and open to signals."""

import logging
import os
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from .durations import parse_duration
from .errors import AccessError, UsageError
from .parallel import POLL_SECONDS

Value = TypeVar("Value")

LIMIT_VARIABLE = "BEATPATH_TIMEOUT"
_DEFAULT_LIMIT = "10m"
_WORD_AFTER, _CANCEL_SECONDS = 10.0, 2.0


def limit() -> tuple[str, float]:
    """Return the longest wait without progress, as the user wrote it and in seconds."""
    text = os.environ.get(LIMIT_VARIABLE) or _DEFAULT_LIMIT
    try:
        return text, parse_duration(text).total_seconds()
    except UsageError as error:
        raise UsageError(f"{LIMIT_VARIABLE}: {error}") from None


class Watch:
    """The clock of one wait. Whoever does the work calls `progress`, and whoever waits calls `check`."""

    def __init__(self, what: str) -> None:
        self._what, self._limit_text, self._limit = what, *limit()
        self._since, self._has_told = time.monotonic(), False
        self.is_abandoned = False
        self.cancel: Callable[[], object] = lambda: None  # the work sets it, once there is something to cancel

    def progress(self) -> None:
        """Start the clock again. Work that nobody waits for any more stops here, before it can commit anything."""
        if self.is_abandoned:
            raise AccessError("the wait was given up")
        self._since, self._has_told = time.monotonic(), False

    def check(self) -> None:
        """Raise AccessError if the limit has passed."""
        waited = time.monotonic() - self._since
        if waited > self._limit:
            raise AccessError(
                f"gave up waiting for {self._what} after {self._limit_text}. {LIMIT_VARIABLE} sets that limit"
            )
        if waited > min(_WORD_AFTER, self._limit / 2) and not self._has_told:
            self._has_told = True
            logging.getLogger("beatpath").warning("Waiting for %s, for up to %s.", self._what, self._limit_text)


def _in_background(work: Callable[[], Value]) -> Future[Value]:
    """Start some work in a thread that the process need not wait for."""
    future: Future[Value] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return future


def watched(what: str, work: Callable[[Watch], Value]) -> Value:
    """Return the result of some work that may block in a driver, where Python sees no signal.

    It runs in another thread. On a signal, or once it has made no progress for too long, it is cancelled.
    """
    watch = Watch(what)
    future = _in_background(lambda: work(watch))
    try:
        while not wait([future], POLL_SECONDS).done:
            watch.check()
    except BaseException:
        watch.is_abandoned = True
        cancelling = _in_background(watch.cancel)  # that may block too
        wait([cancelling, future], _CANCEL_SECONDS)  # type: ignore[arg-type]
        raise
    return future.result()
