"""`beatpath run`."""

import argparse
import os
import shlex
from pathlib import Path
from typing import Any

from beatpath import sql
from beatpath.cli.arguments import config_of, given_options
from beatpath.cli.output import terminal
from beatpath.pipeline.core.errors import InputError, UsageError
from beatpath.pipeline.core.summary import Summary
from beatpath.pipeline.core.text import counted, listed, printable
from beatpath.pipeline.run.job import Job, make_job
from beatpath.pipeline.run.runner import run_job
from beatpath.pipeline.sources.locations import anchored
from beatpath.pipeline.warehouse.catalog import fetch
from beatpath.pipeline.warehouse.directory import check_usable
from beatpath.pipeline.warehouse.reader import connect

_MOST_SHOWN = 10


def job_of(arguments: argparse.Namespace) -> Job:
    """Check the call, before any server is started for it."""
    paths, options = arguments.paths or None, given_options(arguments)
    return make_job(paths, arguments.warehouse, config_of(arguments), arguments.prune, options)


def flow_parameters(arguments: argparse.Namespace, job: Job) -> dict[str, Any]:
    """Return the flow's arguments, but for the options. They mean the same from any directory."""
    config = config_of(arguments)
    return {
        "sources": [anchored(path, Path.cwd()) for path in arguments.paths] or None,
        "warehouse": str(job.warehouse.absolute()) if arguments.warehouse or not config else None,
        "config": str(config.absolute()) if config else None,
        "prune": job.prune,
        "dask": arguments.dask,
    }


def prepare_prefect(console_level: str) -> None:
    """Set what Prefect reads when it is imported. The user's own settings win."""
    os.environ.setdefault("PREFECT_SERVER_ANALYTICS_ENABLED", "false")
    os.environ.setdefault("DO_NOT_TRACK", "1")
    os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", console_level)


def _run_flow(arguments: argparse.Namespace, job: Job) -> Summary:
    prepare_prefect("CRITICAL")  # this command reports by itself; the server still gets the whole log
    from beatpath.flows.flow import PROGRESS, rank_contests
    from beatpath.flows.local_server import launcher

    check_usable(job.warehouse)
    if launcher.is_configured():
        launcher.check_reachable()
    with terminal.progress_bar("Ranking") as progress:
        PROGRESS.set(progress)
        try:
            return rank_contests(**flow_parameters(arguments, job), **given_options(arguments))
        except InputError as refusal:
            if refusal.summary is None:
                raise
            return refusal.summary


def _print_summary(summary: Summary, flag: str) -> None:
    others = {"unchanged": summary.n_unchanged, "refused": summary.n_refused, "pruned": summary.n_pruned}
    besides = listed([f"{counted(number, 'source')} {what}" for what, number in others.items() if number])
    ranked = f"Ranked {counted(summary.n_contests, 'contest')} from {counted(summary.n_processed, 'source')}"
    leaders = []
    if summary.n_contests:
        with connect(summary.warehouse) as connection:
            leaders = fetch(
                connection,
                f"from ({sql.load('warehouse/leaders')}) "
                f"where run_id = {sql.literal(summary.run_id)} limit {_MOST_SHOWN}",
            )
        print(terminal.table(["contest", "winners"], ([row["contest_id"], row["winners"][:100]] for row in leaders)))
        print(f"... and {summary.n_contests - len(leaders):,} more\n" if summary.n_contests > len(leaders) else "")
    print(
        printable(
            f"{ranked}{f'; {besides}' if besides else ''}. The results are in {os.path.relpath(summary.warehouse)}."
        )
    )
    if leaders:
        print(printable(f"Next: beatpath show {shlex.quote(leaders[0]['contest_id'])}{flag}"))
    if summary.n_processed or summary.n_unchanged:
        print(printable(f"{'  or: ' if leaders else 'Next: '}beatpath query 'select name, entrant from winners'{flag}"))


def main(arguments: argparse.Namespace) -> int:
    job = job_of(arguments)
    if arguments.direct and arguments.dask:
        raise UsageError("--dask sends tasks through Prefect, so it cannot go with --direct")
    if arguments.direct:
        with terminal.progress_bar("Ranking") as progress:
            summary = run_job(job, progress)
    else:
        summary = _run_flow(arguments, job)
    is_default = not (arguments.warehouse or arguments.config)
    flag = "" if is_default else f" --warehouse {shlex.quote(os.path.relpath(summary.warehouse))}"
    terminal.report_problems(summary.problems, f"beatpath query 'from problems'{flag}")
    _print_summary(summary, flag)
    return 1 if summary.n_refused else 0
