"""Build the next `results.duckdb` beside the old one, and rename it into place."""

import glob
import json
import os
import shutil
import time
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import duckdb
import xxhash

from beatpath import sql
from beatpath.pipeline.core.schema import TABLES, VIEWS, Table
from beatpath.pipeline.warehouse.catalog import DATABASE, FORMAT, PARTS, SETTINGS, Catalog, Part
from beatpath.pipeline.warehouse.parts import flush, write_failure

NEXT = "next.duckdb"


def _rows_in_parts(name: str, table: Table, warehouse: Path, parts: Iterable[Part]) -> str:
    """Return a query for a table's rows. Its paths are absolute, so that it works from any directory."""
    paths = [path for part in parts if not part.age for path in part.paths(warehouse, name)]
    if not paths:
        return f"select {', '.join(f'null::{c.type} as {c.quoted}' for c in table.columns)} limit 0"
    files = ", ".join(sql.literal(glob.escape(path.as_posix())) for path in paths)
    columns = ", ".join(column.quoted for column in table.columns)
    return f"select {columns} from read_parquet([{files}], hive_partitioning = false)"


def _comments(kind: str, name: str, description: str, columns: Iterable[tuple[str, str]]) -> str:
    return f"comment on {kind} {name} is {sql.literal(description)};" + "".join(
        f'comment on column {name}."{column}" is {sql.literal(text)};' for column, text in columns
    )


def _define(name: str, table: Table, warehouse: Path, parts: Iterable[Part]) -> str:
    kind = "view" if table.storage == "large" else "table"
    comments = _comments(kind, name, table.description, ((c.name, c.description) for c in table.columns))
    return f"create or replace {kind} {name} as {_rows_in_parts(name, table, warehouse, parts)}; {comments}"


def point_views_at(connection: duckdb.DuckDBPyConnection, warehouse: Path, parts: Iterable[Part]) -> None:
    """Define the large tables over the parts, where the warehouse lies now."""
    for name, table in TABLES.items():
        if table.storage == "large":
            connection.execute(_define(name, table, warehouse, parts))


def _insert(connection: duckdb.DuckDBPyConnection, table: str, rows: Iterable[Mapping[str, Any]]) -> None:
    """Insert rows as one JSON text, which is far quicker than binding them one by one."""
    if rows := list(rows):
        empty = connection.sql(f"from {table}")
        shape = json.dumps([dict(zip(empty.columns, map(str, empty.types), strict=True))])
        text = sql.literal(json.dumps(rows, default=str))
        connection.execute(
            f"insert into {table} select row.* from (select unnest(from_json({text}, {sql.literal(shape)})) as row)"
        )


def _definitions(warehouse: Path, catalog: Catalog) -> dict[str, str]:
    """Return the statements that create each table and view."""
    statements = {name: _define(name, table, warehouse, catalog.parts.values()) for name, table in TABLES.items()}
    for name, view in VIEWS.items():
        comments = _comments("view", name, sql.description(f"views/{name}"), view.items())
        statements[name] = f"create view {name} as\n{sql.load(f'views/{name}')}; {comments}"
    return statements


def _record(connection: duckdb.DuckDBPyConnection, warehouse: Path, catalog: Catalog, stamp: str) -> None:
    connection.execute(sql.load("warehouse/store"))
    _insert(connection, "store.format", [{"version": FORMAT, "location": warehouse.as_posix(), "stamp": stamp}])
    _insert(
        connection, "store.sources", ({"source": name, **entry._asdict()} for name, entry in catalog.sources.items())
    )
    _insert(connection, "store.parts", ({"part": part.name, **part._asdict()} for part in catalog.parts.values()))
    _insert(connection, "store.notices", map(vars, catalog.notices))
    _insert(connection, "runs", catalog.runs)
    connection.execute("insert into problems by name from store.notices")


def publish(warehouse: Path, catalog: Catalog) -> None:
    """Commit a catalog whose parts are all on disk."""
    statements, second = _definitions(warehouse, catalog), int(time.time()) - 1
    digest, live = xxhash.xxh3_128_hexdigest("".join(statements.values()).encode()), warehouse / DATABASE
    # The stamp holds the file's own time, so it shows whether a client has written to the file since.
    if catalog.stamp and catalog.stamp == f"{digest} {live.stat().st_mtime_ns}":
        shutil.copyfile(live, warehouse / NEXT)  # no part changed, so only the run's records do
        statements = {name: statements[name] for name in ("problems", "runs")}
    try:
        with duckdb.connect(warehouse / NEXT, config=SETTINGS) as connection:
            connection.execute("set enable_progress_bar = false; begin;" + "".join(statements.values()))
            _record(connection, warehouse, catalog, f"{digest} {second * 10**9}")
            connection.execute("commit; checkpoint")
    except duckdb.Error as error:
        raise write_failure(warehouse, error) from None
    os.utime(warehouse / NEXT, (second, second))
    flush(warehouse / PARTS)
    flush(warehouse / NEXT)
    # A client that wrote to the old file may have left a log, which must not be replayed on the new one.
    (warehouse / f"{DATABASE}.wal").unlink(missing_ok=True)
    (warehouse / NEXT).replace(live)
    flush(warehouse)
