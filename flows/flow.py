"""The flow that ranks contests."""

import contextlib
from collections.abc import Iterator
from contextvars import ContextVar
from pathlib import Path
from typing import Any, cast

from prefect import Flow, get_run_logger
from prefect.futures import PrefectFuture
from prefect.states import Failed
from prefect.task_runners import ThreadPoolTaskRunner

from beatpath.flows import tasks
from beatpath.flows.local_server.launcher import embedded_server, note_flow_run
from beatpath.pipeline.core.errors import InputError, ServerError, UsageError, WarehouseError
from beatpath.pipeline.core.parallel import Progress, thread_count
from beatpath.pipeline.core.summary import Summary
from beatpath.pipeline.core.text import counted, printable
from beatpath.pipeline.sources.urls import redacted
from beatpath.pipeline.warehouse.catalog import CountedBatch

PROGRESS: ContextVar[Progress | None] = ContextVar("progress", default=None)
_MOST_LOGGED = 100


@contextlib.contextmanager
def _submitted(batches: list[tasks.Batch], dask: str | None) -> Iterator[list[PrefectFuture[CountedBatch]]]:
    if dask is None or not batches:
        yield [tasks.count.submit(batch) for batch in batches]
        return
    from beatpath.flows.dask import dask_runner

    with dask_runner(dask) as runner:
        yield [runner.submit(tasks.count, {"batch": batch}) for batch in batches]


def _count_all(batches: list[tasks.Batch], dask: str | None) -> list[CountedBatch]:
    progress = PROGRESS.get() or (lambda done, total: None)
    results: list[CountedBatch] = []
    with _submitted(batches, dask) as futures:
        for future in futures:
            progress(len(results), len(futures))
            results.append(future.result())
    return results


def _rank_contests(
    sources: list[str | Path] | str | Path | None = None,
    warehouse: str | Path | None = None,
    prune: bool = False,
    config: str | Path | None = None,
    dask: str | None = None,
    **options: Any,
) -> Summary:
    """Rank ballots and score logs by the Schulze method, and publish the tables in a warehouse.

    If a source is refused, the others are published and the run then fails with an InputError,
    whose `summary` is what the flow would have returned.

    Args:
        sources: Paths, globs or URLs. Without them, those in the config file.
        warehouse: The warehouse's folder. Default: the config file's, or `warehouse`.
        prune: Remove the results of sources that have vanished.
        config: A beatpath.toml file.
        dask: The address of a Dask scheduler whose workers count the batches.
        options: Counting and reading options, such as `strength`.
    """
    note_flow_run()
    try:
        with tasks.open_run(sources, warehouse, prune=prune, config=config, **options) as run:
            summary = tasks.publish(run, _count_all(tasks.plan(run), dask))
    except (ServerError, UsageError, WarehouseError) as error:  # the message says it all, so log no traceback
        return cast(Summary, Failed(message=str(error), data=error))
    logger, serious = get_run_logger(), [problem for problem in summary.problems if problem.severity != "info"]
    for problem in serious[:_MOST_LOGGED]:
        (logger.error if problem.severity == "error" else logger.warning)("%s", printable(str(problem)))
    if not summary.n_refused:
        return summary
    refusal = InputError(serious[0].file, serious[0].message, serious[0].line)
    refusal.summary = summary
    message = f"{counted(summary.n_refused, 'source')} refused, and the rest published. {refusal}"
    return cast(Summary, Failed(message=printable(message), data=refusal))


def _without_credentials(value: Any) -> Any:
    if isinstance(value, list):
        return [_without_credentials(item) for item in value]
    return redacted(value) if isinstance(value, str) else value


class _RankingFlow(Flow[..., Summary]):
    """A flow that stores no credentials, and leaves nothing behind if it has to start a server."""

    def serialize_parameters(self, parameters: dict[str, Any]) -> dict[str, Any]:
        return {name: _without_credentials(value) for name, value in super().serialize_parameters(parameters).items()}

    def with_options(self, **changes: Any) -> "_RankingFlow":
        changed = super().with_options(**changes)
        changed.__class__ = _RankingFlow  # Prefect builds a plain Flow
        return cast(_RankingFlow, changed)

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        # Prefect would use up a generator, such as that of `Path.glob`, before the flow saw it.
        arguments = tuple(list(each) if isinstance(each, Iterator) else each for each in arguments)
        keywords = {name: list(each) if isinstance(each, Iterator) else each for name, each in keywords.items()}
        with embedded_server():
            return super().__call__(*arguments, **keywords)


_rank_contests.__name__ = _rank_contests.__qualname__ = "rank_contests"  # deployments import it by this name
rank_contests = _RankingFlow(
    _rank_contests,
    task_runner=ThreadPoolTaskRunner(max_workers=thread_count()),
    persist_result=False,
    validate_parameters=False,  # beatpath checks them, and names the nearest right option
)
