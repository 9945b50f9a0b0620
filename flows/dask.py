"""Send batches to a Dask cluster."""

import contextlib
from collections.abc import Callable, Iterator
from typing import Any

from prefect import Task
from prefect.futures import PrefectFuture

from beatpath.pipeline.core.errors import ServerError, UsageError
from beatpath.pipeline.sources.fingerprints import counting_version

_CONNECT_SECONDS = 15
_WORKER_SECONDS = 120


@contextlib.contextmanager
def _dask_runner(address: str) -> Iterator[Any]:
    """Yield a task runner on the scheduler at `address`, once it has a worker that counts as we do."""
    try:
        from prefect_dask.task_runners import DaskTaskRunner
    except ImportError:
        raise UsageError("a Dask cluster needs the extra: install beatpath as `.[dask]`") from None
    with DaskTaskRunner(address=address, client_kwargs={"timeout": _CONNECT_SECONDS}) as runner:
        try:
            runner.client.wait_for_workers(1, timeout=_WORKER_SECONDS)
            versions = runner.client.run(counting_version)
        except (OSError, ValueError, ImportError) as error:
            raise ServerError(f"the Dask cluster at {address} cannot be used: {error}") from None
        if others := [worker for worker, version in versions.items() if version != counting_version()]:
            raise ServerError(f"the Dask worker {others[0]} has another version of beatpath")
        yield runner


@contextlib.contextmanager
def task_submitter(task: Task[..., Any], address: str | None) -> Iterator[Callable[..., PrefectFuture[Any]]]:
    """Yield a function that submits the task to the cluster or, without an address, to the flow's own threads."""
    if address is None:
        yield task.submit
        return
    with _dask_runner(address) as runner:
        yield lambda **parameters: runner.submit(task, parameters)
