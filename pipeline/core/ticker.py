"""Tell whoever waits how far a long count has got."""

import logging
import time

_FIRST_AFTER, _THEN_EVERY = 3, 10  # seconds


class Ticker:
    """A `Progress` that writes a line to the log now and then. A short count gets none."""

    def __init__(self, label: str) -> None:
        self._label, self._due = label, time.monotonic() + _FIRST_AFTER

    def __call__(self, done: int, total: int) -> None:
        if time.monotonic() >= self._due:
            self._due = time.monotonic() + _THEN_EVERY
            logging.getLogger("beatpath").warning("%s: %d%%", self._label, 100 * done // total)
