"""Export to one DuckDB file that needs no other. It is built beside the old one, and renamed into place."""

import glob
import secrets
from pathlib import Path

import duckdb

from beatpath import sql

from ..core.errors import AccessError
from ..core.schema import TABLES, VIEWS
from ..core.text import quoted_list
from ..sources.addresses import Address
from ..warehouse.catalog import SETTINGS
from ..warehouse.definitions import comments
from ..warehouse.parts import flush
from .relations import Export

_MARK = "store.export"


def _check_replaceable(path: Path, export: Export) -> None:
    """Raise AccessError unless a file is an earlier export to which nobody has added anything."""
    with duckdb.connect(config=SETTINGS) as old:
        old.execute(f"attach {sql.literal(str(path))} as old (type duckdb, read_only); use old")
        names = {f"{schema}.{name}" for schema, name, _ in old.sql(sql.load("sources/duckdb_tables")).fetchall()}
        others = names - {_MARK, *(f"main.{name}" for name in [*TABLES, *VIEWS])}
        declared = {(name, column) for name, table in TABLES.items() for column in table.names}
        declared |= {(name, column) for name, columns in VIEWS.items() for column in columns}
        additions = old.sql(sql.load("export/duckdb_contents")).fetchall() if _MARK in names and not others else []
        others |= {".".join(each) for each in additions if each not in declared}
        if others or (names and _MARK not in names):
            raise AccessError(
                f"the whole file would be replaced, but it holds {quoted_list(sorted(others or names), 3)}"
            )
        export.check_nothing_is_lost(*old.sql(f"select contest_ids from {_MARK}").fetchall()[0] if names else [[]])


def _build(path: Path, export: Export) -> None:
    with duckdb.connect(config=SETTINGS) as new:
        new.execute(f"attach {sql.literal(str(path))} as new (type duckdb); use new; set enable_progress_bar = false")
        for relation in export.relations:
            new.register("batches", export.rows(relation))
            new.execute(f"create table {relation.name} as from batches")
            described = ((column.name, column.description) for column in relation.columns)
            new.execute(comments("table", relation.name, relation.description, described))
        new.execute("create schema store")
        new.execute(
            f"create table {_MARK} as select ? as run_id, ?::varchar[] as contest_ids",
            [export.run_id, export.contest_ids()],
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
