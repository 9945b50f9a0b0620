"""`beatpath check`."""

import argparse
import datetime
from pathlib import Path

from beatpath.cli.arguments import warehouse_of
from beatpath.pipeline.core.durations import parse_duration, utc_now
from beatpath.pipeline.core.text import counted, printable
from beatpath.pipeline.warehouse.catalog import PARTS, Catalog, missing_warehouse, read_catalog
from beatpath.pipeline.warehouse.integrity import find_damage


def _faults(warehouse: Path, catalog: Catalog, max_age: str | None) -> list[str]:
    """List all that makes a warehouse damaged or stale."""
    faults = [
        f"damaged: {PARTS}/{part}/{file} is missing or altered. The next run mends what it can"
        for part, files in find_damage(warehouse, catalog).items()
        for file in files
    ]
    incomplete = {name for name, entry in catalog.sources.items() if entry.lost}
    if incomplete:
        faults.append(f"damaged: the results of {counted(len(incomplete), 'source')} are incomplete")
    refused = {problem.source for problem in catalog.notices if problem.severity == "error"}
    if outdated := (refused & catalog.sources.keys()) - incomplete:
        faults.append(f"stale: the results of {counted(len(outdated), 'source')} are from before an error")
    age = utc_now() - _last_run(catalog)
    if max_age is not None and age > parse_duration(max_age):
        faults.append(f"stale: the last run is more than {max_age} ago")
    return faults


def _last_run(catalog: Catalog) -> datetime.datetime:
    return max((run["finished_at"] for run in catalog.runs), default=datetime.datetime.min)


def main(arguments: argparse.Namespace) -> int:
    warehouse = warehouse_of(arguments).resolve()
    catalog = read_catalog(warehouse)
    if not catalog.stamp:
        raise missing_warehouse(warehouse)
    faults = _faults(warehouse, catalog, arguments.max_age)
    errors = [f"error: {problem}" for problem in catalog.notices if problem.severity == "error"]
    parts = counted(sum(not part.age for part in catalog.parts.values()), "part")
    verdict = "" if faults else " It is sound."
    summary = f"Checked {parts}. The last run ended at {_last_run(catalog):%Y-%m-%d %H:%M} UTC.{verdict}"
    print("\n".join(map(printable, [*errors, *faults, summary])))
    return 1 if faults else 0
