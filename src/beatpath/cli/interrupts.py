"""Make SIGTERM stop a command as Ctrl-C does, and see that neither gets lost."""

import contextlib
import os
import signal
import sys
import threading
from collections.abc import Iterator
from types import FrameType

_RESEND_AFTER = 0.05  # seconds


class _Terminated(KeyboardInterrupt):
    """SIGTERM, raised so that servers are stopped and locks released as for Ctrl-C."""


def _terminate(number: int, frame: FrameType | None) -> None:
    raise _Terminated


def signal_of(stop: BaseException) -> signal.Signals:
    """Return the signal behind an exception. Prefect's runner answers SIGTERM with SystemExit."""
    return signal.SIGTERM if isinstance(stop, _Terminated | SystemExit) else signal.SIGINT


@contextlib.contextmanager
def stopped_by_signals() -> Iterator[None]:
    """Raise KeyboardInterrupt on SIGTERM too.

    Python drops an exception that is raised in a finalizer, and a signal can arrive during one. It is then sent again.
    """
    report_unraisable = sys.unraisablehook

    def resend(dropped: "sys.UnraisableHookArgs") -> None:
        if isinstance(dropped.exc_value, KeyboardInterrupt | SystemExit):
            threading.Timer(_RESEND_AFTER, os.kill, (os.getpid(), signal_of(dropped.exc_value))).start()
        else:
            report_unraisable(dropped)

    previous = signal.signal(signal.SIGTERM, _terminate)
    sys.unraisablehook = resend
    try:
        yield
    finally:
        sys.unraisablehook = report_unraisable
        signal.signal(signal.SIGTERM, previous)
