"""A task runner that Ctrl-C and SIGTERM need not wait for."""

import threading
from typing import Any

from prefect.task_runners import ThreadPoolTaskRunner


class InterruptibleTaskRunner(ThreadPoolTaskRunner[Any]):
    """Runs tasks in threads. When the flow is interrupted, it drops the queued tasks and abandons the running ones."""

    def __exit__(self, exc_type: Any, exc_value: Any, traceback: Any) -> None:
        if exc_type is None or issubclass(exc_type, Exception):
            super().__exit__(exc_type, exc_value, traceback)
            return
        # Prefect cancels the queue and joins the threads in one call, and a thread cannot be stopped.
        threading.Thread(target=super().__exit__, args=(exc_type, exc_value, traceback), daemon=True).start()
