"""The pipeline's stages as Prefect tasks, each over a batch of contests."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from typing import Any, Generic, TypeVar

from prefect import task
from prefect.cache_policies import NO_CACHE

from beatpath.flows.artifacts import leaders, record_leaders
from beatpath.pipeline.core.summary import Summary
from beatpath.pipeline.run import runner
from beatpath.pipeline.run.job import Location, Locations, make_job
from beatpath.pipeline.run.runner import Run
from beatpath.pipeline.sources.files import Source
from beatpath.pipeline.warehouse.catalog import CountedBatch

Value = TypeVar("Value")

# The warehouse already knows what changed, and a cached part might have been collected since.
_TRANSIENT: dict[str, Any] = {"cache_policy": NO_CACHE, "persist_result": False}


class Parcel(Generic[Value]):
    """Carries a value between tasks. Prefect would otherwise walk all through it, and keep it for the whole run."""

    def __init__(self, value: Value) -> None:
        self._held = [value]

    def take(self) -> Value:
        return self._held.pop()


class Batch:
    """Some sources of one run, as `plan` returns them and `count` takes them."""

    def __init__(self, sources: list[Source], run: Run) -> None:
        self.sources, self.warehouse, self.run_id = sources, run.warehouse, run.id

    @property
    def label(self) -> str:
        others = len(self.sources) - 1
        return self.sources[0].name + (f" and {others} more" if others else "")


def _as_task(name: str, stage: Callable[..., Value]) -> Callable[..., Value]:
    def call(arguments: Parcel[tuple[Any, ...]]) -> Parcel[Value]:
        return Parcel(stage(*arguments.take()))

    wrapped = task(name=name, description=stage.__doc__, **_TRANSIENT)(call)
    return lambda *arguments: wrapped(Parcel(arguments)).take()


def open_run(
    sources: Locations | None = None,
    warehouse: Location | None = None,
    *,
    prune: bool = False,
    config: Location | None = None,
    **options: Any,
) -> AbstractContextManager[Run]:
    """Hold a warehouse for `plan` and `publish`. The arguments are those of `beatpath.run`."""
    return runner.open_run(make_job(sources, warehouse, config, prune, options))


@task(**_TRANSIENT)
def plan(run: Run) -> list[Batch]:
    """List and download the sources, and return the batches of those that changed."""
    return [Batch(sources, run) for sources in run.plan()]


@task(task_run_name="count {batch.label}", **_TRANSIENT)
def count(batch: Batch) -> CountedBatch:
    """Ingest, tally and rank a batch, each as a task of its own, and write its part."""
    from beatpath.pipeline.run import stages
    from beatpath.pipeline.run.count_batch import count_batch

    steps = stages.Stages(*(_as_task(name, stage) for name, stage in stages.Stages()._asdict().items()))
    return count_batch(batch.sources, batch.warehouse, batch.run_id, steps)


@task(**_TRANSIENT)
def publish(run: Run, counted: Sequence[CountedBatch]) -> Summary:
    """Commit the counted batches by one rename, and leave an artifact with the leaders."""
    before = leaders(run.warehouse)
    summary = run.publish(counted)
    record_leaders(before, leaders(run.warehouse), summary)
    return summary
