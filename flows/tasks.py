"""The tasks that open and close a run, and the wrapper that makes a task of a stage."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from typing import Any, Generic, TypeVar, Unpack

from prefect import task
from prefect.cache_policies import NO_CACHE

import beatpath
from beatpath.flows.artifacts import leaders, record_leaders
from beatpath.flows.events import emit_leader_changes
from beatpath.pipeline.core.option_keywords import OptionKeywords
from beatpath.pipeline.export.targets import export_to
from beatpath.pipeline.run import runner
from beatpath.pipeline.run.inputs import Location, Locations
from beatpath.pipeline.run.job import make_job
from beatpath.pipeline.run.runner import Run
from beatpath.pipeline.run.summary import Summary
from beatpath.pipeline.sources.files import Source
from beatpath.pipeline.warehouse.catalog import CountedBatch

Value = TypeVar("Value")

# The warehouse already knows what changed, and a cached part might have been collected since.
UNCACHED: dict[str, Any] = {"cache_policy": NO_CACHE, "persist_result": False}


class _Opaque(Generic[Value]):
    """Hides a task's argument or result from Prefect, which would traverse it and keep it for the whole run."""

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


def as_task(stage: Callable[..., Value], name: str | None = None) -> Callable[..., Value]:
    """Return a function that runs a stage as a task, by default of the stage's name."""

    def call(arguments: _Opaque[tuple[Any, ...]]) -> _Opaque[Value]:
        return _Opaque(stage(*arguments.take()))

    wrapped = task(name=name or stage.__name__, description=stage.__doc__, **UNCACHED)(call)
    return lambda *arguments: wrapped(_Opaque(arguments)).take()


def open_run(
    sources: Locations | None = None,
    warehouse: Location | None = None,
    *,
    prune: bool = False,
    force: bool = False,
    config: Location | None = None,
    **options: Unpack[OptionKeywords],
) -> AbstractContextManager[Run]:
    """Hold a warehouse for `plan` and `publish`. The arguments are those of `beatpath.run`."""
    return runner.open_run(make_job(sources, warehouse, config, prune, options, force=force))


@task(**UNCACHED)
def plan(run: Run) -> list[Batch]:
    """List and download the sources, and return the batches of those that changed."""
    return [Batch(sources, run) for sources in run.plan()]


@task(**UNCACHED)
def publish(run: Run, counted: Sequence[CountedBatch]) -> Summary:
    """Commit the counted batches, tell Prefect who leads, and write the config file's exports."""
    before = leaders(run.warehouse)
    summary = run.publish(counted)
    record_leaders(before, leaders(run.warehouse), summary)
    emit_leader_changes(summary)
    run.export(summary, as_task(export_to, "export"))
    return summary


export = task(**UNCACHED)(beatpath.export)
