"""The SQL that defines a warehouse's tables and views, and brings an earlier release's up to date.

Tables and columns are only ever added. So one rule migrates every earlier warehouse: what it lacks is
empty or null.
"""

import glob
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

import duckdb

from beatpath import sql

from ..core.quiet_duckdb import quiet
from ..core.schema import TABLES, VIEWS, TableSpec
from .catalog import SETTINGS, Part
from .stores import Store

if TYPE_CHECKING:
    import polars as pl


def _rows_in_files(table: TableSpec, paths: Collection[str]) -> str:
    """Return a query for a table's rows. Its paths are absolute, so that it works from any directory."""
    nulls = ", ".join(f"null::{column.type} as {column.quoted}" for column in table.columns)
    no_rows = f"select {nulls} limit 0"
    if not paths:
        return no_rows
    files = ", ".join(sql.literal(glob.escape(path)) for path in paths)
    stored = f"read_parquet([{files}], hive_partitioning = false, union_by_name = true)"
    return f"({no_rows}) union all by name (select * from {stored})"


def view_of_files(table: str, paths: Collection[Path], name: str = "") -> str:
    """Return the statement that shows some files of parts as their table, or under another name."""
    return f"create temp view {name or table} as {_rows_in_files(TABLES[table], [path.as_posix() for path in paths])}"


def comments(kind: str, name: str, description: str, columns: Iterable[tuple[str, str]]) -> str:
    """Return the statements that describe a table or view, and its columns."""
    statements = [f"comment on {kind} {name} is {sql.literal(description)};"]
    statements += [f'comment on column {name}."{column}" is {sql.literal(text)};' for column, text in columns]
    return "".join(statements)


def _table_comments(kind: str, name: str, table: TableSpec) -> str:
    return comments(kind, name, table.description, ((column.name, column.description) for column in table.columns))


def _live_files(parts: Iterable[Part], table: str) -> list[str]:
    return [name for part in parts if not part.age for name in part.names(table)]


def _define_table(name: str, table: TableSpec, store: Store, parts: Iterable[Part]) -> str:
    kind = "view" if table.storage in ("large", "derived") else "table"
    rows = _rows_in_files(table, list(map(store.address, _live_files(parts, name))))
    if table.storage == "derived":
        rows = f"\n{sql.load(f'warehouse/{name}')}"
    return f"create or replace {kind} {name} as {rows}; {_table_comments(kind, name, table)}"


def small_files(parts: Collection[Part]) -> list[str]:
    """List the files whose rows are copied into `results.duckdb`."""
    return [file for name, table in TABLES.items() if table.storage == "table" for file in _live_files(parts, name)]


def _define_view(name: str) -> str:
    described = comments("view", name, sql.description(f"views/{name}"), VIEWS[name].items())
    return f"create or replace view {name} as\n{sql.load(f'views/{name}')}; {described}"


def definitions(store: Store, parts: Collection[Part]) -> dict[str, str]:
    """Return the statements that create each table and view."""
    tables = {name: _define_table(name, table, store, parts) for name, table in TABLES.items()}
    return tables | {name: _define_view(name) for name in VIEWS}


def _columns_present(connection: duckdb.DuckDBPyConnection) -> set[tuple[str, str]]:
    query = "select table_name, column_name from duckdb_columns() where schema_name = 'main' and not internal"
    return set(connection.sql(query).fetchall())


def has_all_columns(connection: duckdb.DuckDBPyConnection) -> bool:
    declared = {(name, column) for name, table in TABLES.items() for column in table.names}
    declared |= {(name, column) for name, columns in VIEWS.items() for column in columns}
    return declared <= _columns_present(connection)


def is_current(connection: duckdb.DuckDBPyConnection, store: Store) -> bool:
    """Tell whether a database has all of today's columns, and its views lead to where the warehouse lies."""
    location = connection.sql("select location from store.format").fetchall()
    return location == [(store.address("").rstrip("/"),)] and has_all_columns(connection)


def upgrade_tables(connection: duckdb.DuckDBPyConnection, store: Store) -> None:
    """Give a copy of `results.duckdb` the tables and columns that it lacks. No part is read for that."""
    present = _columns_present(connection)
    existing = {name for name, _ in present}
    for name, table in TABLES.items():
        if table.storage not in ("table", "ledger"):
            continue
        if name not in existing:
            connection.execute(_define_table(name, table, store, []))
            continue
        for column in table.columns:
            if (name, column.name) not in present:
                connection.execute(f"alter table {name} add column {column.quoted} {column.type}")
        connection.execute(_table_comments("table", name, table))
    if "publications" not in existing:
        connection.execute(sql.load("warehouse/record_tables"))
        connection.execute(f"create temp view leaders as\n{sql.load('warehouse/leaders')}")
        connection.execute(sql.load("warehouse/start_record"))


def migrate(connection: duckdb.DuckDBPyConnection, store: Store, parts: Collection[Part]) -> None:
    """Make a copy of `results.duckdb` current. Its own tables keep their rows, and all views are defined anew."""
    upgrade_tables(connection, store)
    for name, statement in definitions(store, parts).items():
        if name in VIEWS or TABLES[name].storage in ("large", "derived"):
            connection.execute(statement)


def database_of(frames: "Mapping[str, pl.DataFrame]") -> duckdb.DuckDBPyConnection:
    """Return a database in memory that shows some frames as a warehouse's tables. The other tables are empty."""
    connection = quiet(duckdb.connect(config=SETTINGS))
    for name in TABLES:
        if name in frames:
            connection.register(name, frames[name].to_arrow())
        else:
            connection.execute(view_of_files(name, []))
    connection.execute("".join(f"create temp view {name} as\n{sql.load(f'views/{name}')};" for name in VIEWS))
    return connection
