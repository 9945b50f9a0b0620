"""Send batches to a Dask cluster."""

import contextlib
import copy
import time
from collections.abc import Callable, Generator, Sequence
from typing import Any, TypeVar

from prefect import Task

from beatpath.flows.tasks import Batch
from beatpath.pipeline.core.errors import AccessError, ServerError, UsageError, WarehouseError, first_line
from beatpath.pipeline.core.parallel import POLL_SECONDS
from beatpath.pipeline.core.waiting import Watch, watched
from beatpath.pipeline.run.staging import Staging, has_file
from beatpath.pipeline.sources.fingerprints import counting_version
from beatpath.pipeline.sources.urls import redacted
from beatpath.pipeline.warehouse.catalog import CountedBatch

Value = TypeVar("Value")

_CONNECT_SECONDS = 15


class _Cluster:
    """A connection to a scheduler. Each wait is limited while the cluster has no worker, or does not answer."""

    def __init__(self, runner: Any, address: str) -> None:
        self._runner, self._name = runner, f"the Dask cluster at {redacted(address)}"

    def _waiting(self, work: Callable[[Watch], Value]) -> Value:
        try:
            return watched(f"a worker of {self._name}", work)
        except AccessError as error:
            raise ServerError(str(error)) from None
        except (OSError, ValueError, ImportError, WarehouseError) as error:
            raise ServerError(f"{self._name} cannot be used: {first_line(error)}") from None

    def _ask_workers(self, question: Callable[..., Value], *arguments: object) -> dict[str, Value]:
        def ask(watch: Watch) -> dict[str, Value]:
            while not watch.is_abandoned and not self._runner.client.nthreads():
                time.sleep(POLL_SECONDS)
            return dict(self._runner.client.run(question, *arguments))

        return self._waiting(ask)

    def check_workers(self, staging: Staging) -> None:
        """Wait for a worker, and raise ServerError unless all count as we do and share the warehouse."""
        for worker, version in self._ask_workers(counting_version).items():
            if version != counting_version():
                raise ServerError(f"the Dask worker {worker} has another version of beatpath")
        for worker, is_shared in self._ask_workers(has_file, staging.warehouse, staging.probe).items():
            if not is_shared:
                raise ServerError(
                    f"the Dask worker {worker} does not see {staging.warehouse}. Give all machines that folder "
                    "under the same path, or keep the warehouse in a bucket that they all reach, like s3://club/warehouse"
                )

    def result(self, future: Any) -> CountedBatch:
        """Wait for a task. Dask gives the work of a lost worker to another."""
        task = future.wrapped_future

        def wait(watch: Watch) -> None:
            while not watch.is_abandoned and not task.done():
                if self._runner.client.nthreads():
                    watch.progress()
                future.wait(POLL_SECONDS)

        self._waiting(wait)
        if task.status != "finished":  # a failure of the task itself is a finished one, with Prefect's state
            cause = "its scheduler has gone" if task.cancelled() else first_line(task.exception())
            raise ServerError(f"{self._name} could not count a batch: {cause}")
        counted: CountedBatch = future.result()
        return counted


def _task_runner(address: str) -> contextlib.AbstractContextManager[Any]:
    try:
        from prefect_dask.task_runners import DaskTaskRunner
    except ImportError:
        raise UsageError("a Dask cluster needs the extra: install beatpath as `.[dask]`") from None
    return DaskTaskRunner(address=address, client_kwargs={"timeout": _CONNECT_SECONDS})


def on_cluster(task: Task[..., Any], batches: Sequence[Batch], address: str) -> Generator[CountedBatch, None, None]:
    """Yield the result of a task for each batch, from the cluster whose scheduler is at `address`."""
    with _task_runner(address) as runner, Staging(batches[0].warehouse, batches[0].run_id) as staging:
        cluster = _Cluster(runner, address)
        cluster.check_workers(staging)
        futures = []
        for batch in map(copy.copy, batches):
            batch.sources = staging.for_workers(batch.sources)
            futures.append(runner.submit(task, {"batch": batch}))
        yield from map(cluster.result, futures)
