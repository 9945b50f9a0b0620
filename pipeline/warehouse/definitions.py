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

if TYPE_CHECKING:
    import polars as pl


def _rows_in_files(table: TableSpec, paths: Collection[Path]) -> str:
    """Return a query for a table's rows. Its paths are absolute, so that it works from any directory."""
    nulls = ", ".join(f"null::{column.type} as {column.quoted}" for column in table.columns)
    no_rows = f"select {nulls} limit 0"
    if not paths:
        return no_rows
    files = ", ".join(sql.literal(glob.escape(path.as_posix())) for path in paths)
    stored = f"read_parquet([{files}], hive_partitioning = false, union_by_name = true)"
    return f"({no_rows}) union all by name (select * from {stored})"


def view_of_files(name: str, paths: Collection[Path]) -> str:
    """Return the statement that shows some files of a part as their table."""
    return f"create view {name} as {_rows_in_files(TABLES[name], paths)}"


def comments(kind: str, name: str, description: str, columns: Iterable[tuple[str, str]]) -> str:
    """Return the statements that describe a table or view, and its columns."""
    statements = [f"comment on {kind} {name} is {sql.literal(description)};"]
    statements += [f'comment on column {name}."{column}" is {sql.literal(text)};' for column, text in columns]
    return "".join(statements)


def _table_comments(kind: str, name: str, table: TableSpec) -> str:
    return comments(kind, name, table.description, ((column.name, column.description) for column in table.columns))


def _define_table(name: str, table: TableSpec, warehouse: Path, parts: Iterable[Part]) -> str:
    kind = "view" if table.storage == "large" else "table"
    rows = _rows_in_files(table, [path for part in parts if not part.age for path in part.paths(warehouse, name)])
    return f"create or replace {kind} {name} as {rows}; {_table_comments(kind, name, table)}"


def _define_view(name: str) -> str:
    described = comments("view", name, sql.description(f"views/{name}"), VIEWS[name].items())
    return f"create or replace view {name} as\n{sql.load(f'views/{name}')}; {described}"


def definitions(warehouse: Path, parts: Collection[Part]) -> dict[str, str]:
    """Return the statements that create each table and view."""
    tables = {name: _define_table(name, table, warehouse, parts) for name, table in TABLES.items()}
    return tables | {name: _define_view(name) for name in VIEWS}


def _columns_present(connection: duckdb.DuckDBPyConnection) -> set[tuple[str, str]]:
    query = "select table_name, column_name from duckdb_columns() where schema_name = 'main' and not internal"
    return set(connection.sql(query).fetchall())


def is_current(connection: duckdb.DuckDBPyConnection, warehouse: Path) -> bool:
    """Tell whether a database has all of today's columns, and its views lead to where the warehouse lies."""
    declared = {(name, column) for name, table in TABLES.items() for column in table.names}
    declared |= {(name, column) for name, columns in VIEWS.items() for column in columns}
    location = connection.sql("select location from store.format").fetchall()
    return location == [(warehouse.as_posix(),)] and declared <= _columns_present(connection)


def migrate(connection: duckdb.DuckDBPyConnection, warehouse: Path, parts: Collection[Part]) -> None:
    """Make a copy of `results.duckdb` current. Its own tables keep their rows, and all views are defined anew."""
    present = _columns_present(connection)
    existing = {name for name, _ in present}
    for name, table in TABLES.items():
        if table.storage == "large" or name not in existing:
            connection.execute(_define_table(name, table, warehouse, parts))
            continue
        for column in table.columns:
            if (name, column.name) not in present:
                connection.execute(f"alter table {name} add column {column.quoted} {column.type}")
        connection.execute(_table_comments("table", name, table))
    for name in VIEWS:
        connection.execute(_define_view(name))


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
