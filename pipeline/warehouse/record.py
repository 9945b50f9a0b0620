"""Keep the record of what was published: carry it into the next `results.duckdb`, and add what a run changed."""

import contextlib
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import duckdb

from beatpath import sql

from .catalog import SETTINGS, Catalog, Part, insert_rows, is_published, snapshot
from .definitions import has_all_columns, upgrade_tables, view_of_files
from .stores import Store

_RECORD_TABLES = ("games", "ballots")


class Recount(NamedTuple):
    """A source that a run counted or pruned. Its two parts are given only if its records may differ between them."""

    source: str
    cause_of_rows: str = "data"  # for a contest whose games or ballots changed
    cause_of_ranks: str = "data"  # for one in which only ranks or seats did
    parts: tuple[Part, Part] | None = None


@contextlib.contextmanager
def _old_attached(connection: duckdb.DuckDBPyConnection, store: Store) -> Iterator[None]:
    """Attach the published database as `old`, with today's tables."""
    with snapshot(store) as copy:
        with duckdb.connect(copy, config=SETTINGS) as old:
            if not has_all_columns(old):
                upgrade_tables(old, store)
        connection.execute(f"attach {sql.literal(str(copy))} as old (read_only)")
        yield
        connection.execute("detach old")


def _compare_records(connection: duckdb.DuckDBPyConnection, store: Store, recounts: Sequence[Recount]) -> None:
    """Make the table `differences`. Only the parts and the contests in question are read."""
    pairs = [each.parts for each in recounts if each.parts]
    compared = "contest_id in (select contest_id from contests inner join recounts using (source) where is_compared)"
    for side, age in enumerate(("old", "new")):
        for table in _RECORD_TABLES:
            paths = store.fetch(dict.fromkeys(name for parts in pairs for name in parts[side].names(table)))
            connection.execute(view_of_files(table, paths, f"all_{age}_{table}"))
            connection.execute(f"create temp view {age}_{table} as from all_{age}_{table} where {compared}")
    connection.execute(f"create temp table differences as\n{sql.load('warehouse/record_differences')}")


def _add_changes(
    connection: duckdb.DuckDBPyConnection, store: Store, catalog: Catalog, recounts: Sequence[Recount]
) -> None:
    run = catalog.runs[-1]
    connection.execute(
        "create temp table recounts (source text, cause_of_rows text, cause_of_ranks text, is_compared bool)"
    )
    insert_rows(
        connection,
        "recounts",
        ({**each._asdict(), "parts": None, "is_compared": bool(each.parts)} for each in recounts),
    )
    for name, database in (("old_places", "old"), ("new_places", "next")):
        connection.execute(f"create temp view {name} as\n{sql.load('warehouse/places').format(database=database)}")
    _compare_records(connection, store, recounts)
    connection.execute(sql.load("warehouse/publish_changes"), [run["run_id"], run["finished_at"]])
    connection.execute(sql.load("warehouse/keep_earlier_rankings"), [run["run_id"]])


def write_record(
    connection: duckdb.DuckDBPyConnection, store: Store, catalog: Catalog, recounts: Sequence[Recount]
) -> None:
    """Fill the record of a next database whose other tables are complete."""
    connection.execute(f"create temp view leaders as\n{sql.load('warehouse/leaders')}")
    if not is_published(store):
        connection.execute(sql.load("warehouse/start_record"))
        return
    with _old_attached(connection, store):
        for table in ("main.publications", "store.earlier_rankings"):
            connection.execute(f"insert into {table} by name from old.{table}")
        if recounts:
            _add_changes(connection, store, catalog, recounts)
