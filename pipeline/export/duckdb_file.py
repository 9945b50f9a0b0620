"""Export to one DuckDB file that needs no other. It is built beside the old one, and renamed into place."""

import glob
import secrets
from pathlib import Path

import duckdb

from beatpath import sql

from ..core.errors import AccessError
from ..core.quiet_duckdb import quiet
from ..core.schema import TABLES, VIEWS
from ..core.text import quoted_list
from ..sources.addresses import Address
from ..warehouse.catalog import SETTINGS
from ..warehouse.definitions import comments
from ..warehouse.stores.disk_store import flush
from .relations import Export

_MARK = "store.export"


def _additions(old: duckdb.DuckDBPyConnection, tables: set[str]) -> set[str]:
    """List the tables, or else the columns and macros, that no export has."""
    columns_of = {name: table.names for name, table in TABLES.items()} | {name: list(VIEWS[name]) for name in VIEWS}
    if others := tables - {_MARK, *(f"main.{name}" for name in columns_of)}:
        return others
    contents = old.sql(sql.load("export/duckdb_contents")).fetchall()
    return {f"{holder}.{name}" for holder, name in contents if name not in columns_of.get(holder, ())}


def _check_replaceable(path: Path, export: Export) -> None:
    """Raise AccessError unless a file is empty, or an earlier export to which nobody has added anything."""
    with duckdb.connect(config=SETTINGS) as old:
        old.execute(f"attach {sql.literal(str(path))} as old (type duckdb, read_only); use old")
        tables = {f"{schema}.{name}" for schema, name, _ in old.sql(sql.load("sources/duckdb_tables")).fetchall()}
        is_foreign = bool(tables) and _MARK not in tables
        if others := tables if is_foreign else _additions(old, tables):
            raise AccessError(f"the whole file would be replaced, but it holds {quoted_list(sorted(others), 3)}")
        if tables:
            ((held,),) = old.sql(f"select contest_ids from {_MARK}").fetchall()
            export.check_nothing_is_lost(held)


def _build(path: Path, export: Export) -> None:
    with quiet(duckdb.connect(config=SETTINGS)) as new:
        new.execute(f"attach {sql.literal(str(path))} as new (type duckdb); use new")
        for relation in export.relations:
            new.register("batches", export.rows(relation))
            new.execute(f"create table {relation.name} as from batches")
            described = ((column.name, column.description) for column in relation.columns)
            new.execute(comments("table", relation.name, relation.description, described))
        new.execute("create schema store")
        new.execute(
            f"create table {_MARK} as select ? as run_id, ?::varchar[] as contest_ids",
            [export.run_id, export.contest_ids],
        )
        new.execute("checkpoint new")


def write(export: Export, address: Address) -> None:
    """Replace the file."""
    path = address.path.resolve()
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{secrets.token_hex(4)}.partial")
    try:
        if path.exists() and path.stat().st_size:
            _check_replaceable(path, export)
        _build(partial, export)
        flush(partial)
        if path.exists():
            partial.chmod(path.stat().st_mode)
        path.with_name(f"{path.name}.wal").unlink(missing_ok=True)
        partial.replace(path)
    except duckdb.Error as error:
        raise AccessError(address.cause(error)) from None
    finally:
        for leftover in path.parent.glob(f".{glob.escape(path.name)}.*.partial*"):  # also those of a killed export
            leftover.unlink(missing_ok=True)
