"""`beatpath check`."""

import argparse
import datetime
from collections.abc import Iterator

from beatpath import sql
from beatpath.cli.arguments import warehouse_of
from beatpath.pipeline.core.durations import parse_duration, utc_now
from beatpath.pipeline.core.text import counted, printable
from beatpath.pipeline.export.failures import read_failures
from beatpath.pipeline.warehouse.catalog import Catalog, fetch, missing_warehouse, read_catalog
from beatpath.pipeline.warehouse.integrity import find_damage
from beatpath.pipeline.warehouse.reader import connect
from beatpath.pipeline.warehouse.stores import PARTS, Store, open_store


def _damage(store: Store, catalog: Catalog) -> Iterator[str]:
    mending = "The next run" if store.is_local else "A run with --force"
    for part, files in find_damage(store, catalog).items():
        for file in files:
            yield f"damaged: {PARTS}/{part}/{file} is missing or altered. {mending} mends what it can"
    if incomplete := [name for name, entry in catalog.sources.items() if entry.lost]:
        yield f"damaged: the results of {counted(len(incomplete), 'source')} are incomplete"


def _last_run(catalog: Catalog) -> datetime.datetime:
    return max((run["finished_at"] for run in catalog.runs), default=datetime.datetime.min)


def _staleness(store: Store, catalog: Catalog, max_age: str | None) -> Iterator[str]:
    refused = {problem.source for problem in catalog.notices if problem.severity == "error"}
    if outdated := [name for name, entry in catalog.sources.items() if name in refused and not entry.lost]:
        yield f"stale: the results of {counted(len(outdated), 'source')} are from before an error"
    for failure in read_failures(store).values():
        yield f"stale: {failure.message}"
    if max_age is not None and utc_now() - _last_run(catalog) > parse_duration(max_age):
        yield f"stale: the last run is more than {max_age} ago"


def _quiet_sources(store: Store, max_quiet: str) -> Iterator[str]:
    now = utc_now()
    since = now - min(parse_duration(max_quiet), now - datetime.datetime.min)
    with connect(store.place) as connection:
        for row in fetch(connection, sql.load("warehouse/quiet_sources"), since):
            yield f"quiet: {row['source']} has had no new data since {row['last_data']:%Y-%m-%d %H:%M} UTC"


def main(arguments: argparse.Namespace) -> int:
    store = open_store(warehouse_of(arguments))
    catalog = read_catalog(store)
    if not catalog.stamp:
        raise missing_warehouse(store)
    faults = [*_damage(store, catalog), *_staleness(store, catalog, arguments.max_age)]
    if arguments.max_quiet is not None:
        faults += _quiet_sources(store, arguments.max_quiet)
    errors = [f"error: {problem}" for problem in catalog.notices if problem.severity == "error"]
    parts = counted(sum(not part.age for part in catalog.parts.values()), "part")
    verdict = "" if faults else " It is sound."
    summary = f"Checked {parts}. The last run ended at {_last_run(catalog):%Y-%m-%d %H:%M} UTC.{verdict}"
    print("\n".join(map(printable, [*errors, *faults, summary])))
    return 1 if faults else 0
