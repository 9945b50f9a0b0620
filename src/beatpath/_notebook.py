"""Show the progress of a long call in a notebook."""

import contextlib
import sys
import threading
import time
from collections.abc import Iterator
from typing import Any

from beatpath.pipeline.core.parallel import Progress

_FIRST_AFTER, _THEN_EVERY = 1.0, 0.5  # seconds


class _Bar:
    def __init__(self, label: str) -> None:
        self._label, self._started = label, time.monotonic()
        self._done = self._total = 0
        self.has_ended = threading.Event()

    def advance(self, done: int, total: int) -> None:
        self._done, self._total = done, total

    def _forms(self) -> dict[str, str]:
        is_known = self._total > 1
        share = f"{self._done / self._total:.0%}, " if is_known else ""
        text = f"{self._label}: {share}{time.monotonic() - self._started:.0f} s"
        extent = f' value="{self._done}" max="{self._total}"' if is_known else ""
        return {"text/plain": text, "text/html": f"<progress{extent}></progress> {text}"}

    def show(self, display: Any) -> None:
        """Keep the bar current, and remove it at the end. A short call shows none."""
        if self.has_ended.wait(_FIRST_AFTER):
            return
        handle = display(self._forms(), raw=True, display_id=True)
        while not self.has_ended.wait(_THEN_EVERY):
            handle.update(self._forms(), raw=True)
        handle.update({"text/plain": ""}, raw=True)


@contextlib.contextmanager
def notebook_progress(label: str) -> Iterator[Progress]:
    """Yield a function to report progress to. Under a Jupyter kernel it drives a bar, which needs no widgets."""
    ipython, bar = sys.modules.get("IPython"), _Bar(label)
    if ipython is None or not hasattr(ipython.get_ipython(), "kernel"):
        yield bar.advance
        return
    showing = threading.Thread(target=bar.show, args=[sys.modules["IPython.display"].display], daemon=True)
    showing.start()
    try:
        yield bar.advance
    finally:
        bar.has_ended.set()
        showing.join()
