"""The table artifact that each run leaves: who leads, and what changed."""

import re
from typing import Any

from prefect.artifacts import create_table_artifact

from beatpath import sql
from beatpath.pipeline.core.text import counted, printable
from beatpath.pipeline.run.summary import Summary
from beatpath.pipeline.sources.locations import Place
from beatpath.pipeline.warehouse.catalog import fetch, is_published, open_snapshot, snapshot
from beatpath.pipeline.warehouse.stores import open_store

KEY = "beatpath-winners"
_MOST_ROWS = 500
_CHANGES = ("new leader", "new contest", "removed", "recounted", "")  # the most interesting first

Leaders = dict[str, dict[str, Any]]


def leaders(warehouse: Place) -> Leaders:
    """Return who is elected in each contest, or else its winners, as they are published now."""
    store = open_store(warehouse)
    if not is_published(store):
        return {}
    with snapshot(store) as copy, open_snapshot(copy, store) as connection:  # the parts may be damaged
        if not connection.sql("from duckdb_tables() where table_name = 'seats'").fetchall():  # an earlier release's
            connection.execute("create temp table seats (contest_id text, entrant text, seat integer, status text)")
        return {row["contest_id"]: row for row in fetch(connection, sql.load("warehouse/leaders"))}


def _plain(text: str) -> str:
    """Keep a name from being read as Markdown or HTML in Prefect's UI."""
    return re.sub(r"([\\`*\[\]<>|~&]|(?<![^\W_])_|_(?![^\W_]))", r"\\\1", printable(text))


def _change(old: dict[str, Any] | None, new: dict[str, Any] | None) -> str:
    if old is None:
        return "new contest"
    if new is None:
        return "removed"
    if old["winners"] != new["winners"]:
        return "new leader"
    return "recounted" if old["run_id"] != new["run_id"] else ""


def _row(old: dict[str, Any] | None, new: dict[str, Any] | None) -> dict[str, Any]:
    change = _change(old, new)
    return {
        "contest": _plain((new or old or {})["contest_id"]),
        "winners": _plain(new["winners"]) if new else "",
        "change": change,
        "previous winners": _plain(old["winners"]) if old and change in ("new leader", "removed") else "",
        "ballots or games": new["size"] if new else 0,
        "added": (new["size"] if new else 0) - (old["size"] if old else 0),
    }


def record_leaders(before: Leaders, after: Leaders, summary: Summary) -> None:
    """Create the artifact, with the changes at the top."""
    rows = [_row(before.get(contest), after.get(contest)) for contest in sorted(before.keys() | after.keys())]
    rows.sort(key=lambda row: _CHANGES.index(row["change"]))
    description = (
        f"The winners of {counted(len(after), 'contest')}; {sum(bool(row['change']) for row in rows):,} changed."
    )
    if summary.n_refused:
        description += f" {counted(summary.n_refused, 'source')} refused."
    if len(rows) > _MOST_ROWS:
        description += f" The first {_MOST_ROWS} are shown, and the `winners` view has them all."
    create_table_artifact(rows[:_MOST_ROWS], key=KEY, description=description)
