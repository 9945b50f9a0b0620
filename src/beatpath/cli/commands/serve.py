"""`beatpath serve`."""

import argparse

from beatpath.cli.arguments import config_of, given_options
from beatpath.cli.commands.run import flow_parameters, job_of, prepare_prefect
from beatpath.pipeline.core.errors import UsageError
from beatpath.pipeline.core.options import check_options
from beatpath.pipeline.run.config import load_config
from beatpath.pipeline.sources.locations import resolved
from beatpath.pipeline.sources.requests import STANDARD_INPUT
from beatpath.pipeline.sources.urls import redacted
from beatpath.pipeline.warehouse.directory import check_usable
from beatpath.pipeline.warehouse.stores import open_store


def main(arguments: argparse.Namespace) -> int:
    job = job_of(arguments)
    if any(redacted(path) != path for path in arguments.paths):
        raise UsageError(
            "Prefect stores a schedule's arguments, so put a URL with credentials into beatpath.toml instead"
        )
    if any(request.location == STANDARD_INPUT for request in job.inputs.requests):
        raise UsageError("a schedule has no standard input")
    if not 0 <= arguments.port < 2**16:
        raise UsageError("--port needs a number from 0 to 65535")
    parameters = flow_parameters(arguments, job) | check_options(given_options(arguments))
    flags = {name: value for name in ("cron", "interval", "timezone") if (value := getattr(arguments, name))}
    settings = load_config(config).schedule if (config := config_of(arguments)) else {}
    if flags.keys() & {"cron", "interval"}:
        settings = {name: value for name, value in settings.items() if name == "timezone"}
    warehouse = resolved(job.warehouse)
    check_usable(open_store(warehouse))

    prepare_prefect("INFO")
    from beatpath.flows.schedules import make_schedule
    from beatpath.flows.serve import serve

    serve(parameters, warehouse, make_schedule(settings | flags), arguments.port)
    return 0
