"""`beatpath export`."""

import argparse
from dataclasses import replace
from pathlib import Path

from beatpath.cli.arguments import config_of, warehouse_of
from beatpath.cli.output import terminal
from beatpath.pipeline.core.errors import UsageError, WarehouseError
from beatpath.pipeline.export.targets import Target, export_to, make_target
from beatpath.pipeline.run.config import FILE_NAME, load_config


def _targets(arguments: argparse.Namespace) -> list[Target]:
    if arguments.target:
        return [make_target(arguments.target, arguments.tables, Path.cwd(), arguments.prefix)]
    configured = load_config(config).exports if (config := config_of(arguments)) else []
    if not configured:
        raise UsageError(f"name a target, or list some under `export` in {FILE_NAME}")
    chosen = (
        make_target(t.place, arguments.tables or t.tables, t.folder, arguments.prefix or t.prefix) for t in configured
    )
    return [replace(target, is_configured=True) for target in chosen]


def main(arguments: argparse.Namespace) -> int:
    status = 0
    for target in _targets(arguments):
        try:
            print(f"Exported to {export_to(warehouse_of(arguments), target)}")
        except WarehouseError as error:
            terminal.say(f"error: {error}")
            status = 1
    return status
