"""`beatpath run`."""

import argparse
import dataclasses
import json
import os
import shlex
from pathlib import Path
from typing import Any

from beatpath.cli.arguments import config_of, given_options
from beatpath.cli.output import terminal
from beatpath.cli.output.runs import print_plan, print_summary, short_path
from beatpath.pipeline.core.errors import InputError, UsageError, WarehouseError
from beatpath.pipeline.core.run_facts import RunFacts
from beatpath.pipeline.run.job import Job, make_job
from beatpath.pipeline.run.runner import preview, run_job
from beatpath.pipeline.sources.locations import anchored, resolved
from beatpath.pipeline.warehouse.directory import check_usable
from beatpath.pipeline.warehouse.stores import open_store


def job_of(arguments: argparse.Namespace) -> Job:
    """Check the call, before any server is started for it."""
    paths, options = arguments.paths or None, given_options(arguments)
    return make_job(
        paths,
        arguments.warehouse,
        config_of(arguments),
        arguments.prune,
        options,
        force=getattr(arguments, "force", False),
    )


def flow_parameters(arguments: argparse.Namespace, job: Job) -> dict[str, Any]:
    """Return the flow's arguments, but for the options. They mean the same from any directory."""
    config = config_of(arguments)
    return {
        "sources": [anchored(path, Path.cwd()) for path in arguments.paths] or None,
        "warehouse": str(resolved(job.warehouse)) if arguments.warehouse or not config else None,
        "config": str(config.absolute()) if config else None,
        "prune": job.prune,
        "dask": arguments.dask,
    }


def prepare_prefect(console_level: str) -> None:
    """Set what Prefect reads when it is imported. The user's own settings win."""
    os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", console_level)


def _run_direct(job: Job) -> RunFacts:
    with terminal.progress_bar("Ranking") as progress:
        return run_job(job, progress)


def _run_flow(arguments: argparse.Namespace, job: Job) -> RunFacts:
    prepare_prefect("CRITICAL")  # this command reports by itself; the server still gets the whole log
    from beatpath.flows.flow import PROGRESS, rank_contests

    check_usable(open_store(job.warehouse))
    with terminal.progress_bar("Ranking") as progress:
        PROGRESS.set(progress)
        try:
            return rank_contests(**flow_parameters(arguments, job), force=job.force, **given_options(arguments))
        except InputError as refusal:
            if refusal.summary is None:
                raise
            return refusal.summary


def main(arguments: argparse.Namespace) -> int:
    job = job_of(arguments)
    if arguments.direct and arguments.dask:
        raise UsageError("--dask sends tasks through Prefect, so it cannot go with --direct")
    if arguments.dry_run:
        plan = preview(job)
        print_plan(plan, as_json=arguments.format == "json")
        return 1 if plan.listing.refused.keys() - plan.pruned else 0
    failed_export = None
    try:
        summary = _run_direct(job) if arguments.direct else _run_flow(arguments, job)
    except WarehouseError as error:
        if error.summary is None:
            raise
        summary, failed_export = error.summary, error
    is_default = not (arguments.warehouse or arguments.config)
    flag = "" if is_default else f" --warehouse {shlex.quote(short_path(summary.warehouse))}"
    terminal.report_problems(summary.problems, f"beatpath query 'from problems'{flag}")
    if arguments.format == "json":
        print(json.dumps(dataclasses.asdict(summary), default=str, indent=2))
    else:
        print_summary(summary, flag)
    if failed_export:
        raise failed_export
    return 1 if summary.n_refused else 0
