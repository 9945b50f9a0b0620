"""The flow that ranks contests: plan; then ingest, tally and rank each batch; then publish."""

import contextlib
from collections.abc import Generator
from contextvars import ContextVar
from pathlib import Path
from typing import Unpack, cast

from prefect import get_run_logger, task
from prefect.states import Failed

from beatpath._notebook import notebook_progress
from beatpath.flows import tasks
from beatpath.flows.dask import on_cluster
from beatpath.flows.form import signature_with_options
from beatpath.flows.local_server.launcher import note_flow_run
from beatpath.flows.private_parameters import unmasked
from beatpath.flows.ranking_flow import RankingFlow
from beatpath.flows.task_runner import InterruptibleTaskRunner
from beatpath.pipeline.core.errors import ServerError, UsageError, WarehouseError, as_error
from beatpath.pipeline.core.option_keywords import OptionKeywords
from beatpath.pipeline.core.parallel import Progress, result_of, thread_count
from beatpath.pipeline.core.run_facts import RunFacts
from beatpath.pipeline.core.text import counted, printable
from beatpath.pipeline.run.summary import Summary
from beatpath.pipeline.warehouse.catalog import CountedBatch

PROGRESS: ContextVar[Progress | None] = ContextVar("progress", default=None)
_MOST_LOGGED = 100


def _rank_contests(
    sources: list[str | Path] | str | Path | None = None,
    warehouse: str | Path | None = None,
    prune: bool = False,
    config: str | Path | None = None,
    dask: str | None = None,
    *,
    force: bool = False,
    **options: Unpack[OptionKeywords],
) -> Summary:
    """Rank ballots and score logs by the Schulze method, and publish the tables in a warehouse.

    If a source is refused, the others are published and the run then fails with an InputError,
    whose `summary` is what the flow would have returned.

    Args:
        sources: Paths, globs, URLs or frames. Without them, those in the config file.
        warehouse: A folder, or a bucket's address. Default: the config file's, or `warehouse`.
        prune: Remove the results of sources that have vanished.
        config: A beatpath.toml file.
        dask: The address of a Dask scheduler whose workers count the batches.
        force: Count unchanged sources too, and accept what they have lost.
        options: The options above as one object. They win over the fields.
    """
    note_flow_run()
    try:
        given = unmasked(dict(options))
        with tasks.open_run(sources, warehouse, prune=prune, force=force, config=config, **given) as run:
            batches = tasks.plan(run)
            results = _count_all(batches, dask)
            summary = tasks.publish(run, results)
    except (ServerError, UsageError, WarehouseError) as error:  # the message says it all, so log no traceback
        if isinstance(error, WarehouseError) and error.summary:
            _report(error.summary)
        return cast(Summary, Failed(message=str(error), data=error))
    return _report(summary)


@task(task_run_name="count {batch.label}", **tasks.UNCACHED)
def count(batch: tasks.Batch) -> CountedBatch:
    """Ingest, tally and rank a batch, each as a task of its own, and write its part."""
    from beatpath.pipeline.run import stages  # an unchanged run needs neither Polars nor Numba
    from beatpath.pipeline.run.count_batch import count_batch

    steps = stages.Stages(
        ingest=tasks.as_task(stages.ingest),
        tally=tasks.as_task(stages.tally),
        rank=tasks.as_task(stages.rank),
    )
    return count_batch(batch.sources, batch.warehouse, batch.run_id, steps)


def _in_threads(batches: list[tasks.Batch]) -> Generator[CountedBatch, None, None]:
    for future in [count.submit(batch=batch) for batch in batches]:
        yield result_of(future)


def _count_all(batches: list[tasks.Batch], dask: str | None) -> list[CountedBatch]:
    """Count the batches side by side, in threads or on a Dask cluster."""
    results: list[CountedBatch] = []
    counting = on_cluster(count, batches, dask) if dask and batches else _in_threads(batches)
    with contextlib.closing(counting), notebook_progress("Ranking") as in_notebook:
        progress = PROGRESS.get() or in_notebook
        for _ in batches:
            progress(len(results), len(batches))
            results.append(next(counting))
    return results


def _report(summary: RunFacts) -> Summary:
    """Log the warnings and refusals, and fail the run if a source was refused."""
    logger = get_run_logger()
    serious = [problem for problem in summary.problems if problem.severity != "info"]
    for problem in serious[:_MOST_LOGGED]:
        log = logger.error if problem.severity == "error" else logger.warning
        log("%s", printable(str(problem)))
    if not summary.n_refused:
        return cast(Summary, summary)
    refusal = as_error(serious[0])
    refusal.summary = summary
    message = f"{counted(summary.n_refused, 'source')} refused, and the rest published. {refusal}"
    return cast(Summary, Failed(message=printable(message), data=refusal))


_rank_contests.__name__ = _rank_contests.__qualname__ = "rank_contests"  # deployments import it by this name
_rank_contests.__signature__ = signature_with_options(_rank_contests)  # type: ignore[attr-defined]
rank_contests = RankingFlow(
    _rank_contests,
    task_runner=InterruptibleTaskRunner(max_workers=thread_count()),
    persist_result=False,
)
