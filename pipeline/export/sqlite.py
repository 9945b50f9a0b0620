"""Export to SQLite. The tables stay and only their rows change, so that users' views and indexes survive."""

import contextlib
import sqlite3

import polars as pl

from ..core.errors import AccessError
from ..core.schema import ColumnSpec
from ..core.waiting import limit
from ..sources.addresses import Address
from .relations import Export, Relation

_TYPES = {"VARCHAR": "TEXT", "DOUBLE": "REAL", "BIGINT": "INTEGER"}
_CASTS = dict.fromkeys(("DATE", "TIMESTAMP"), "{}::varchar")


def _definition(column: ColumnSpec) -> str:
    return f"{column.quoted} {_TYPES.get(column.type, column.type)}"


def _replace(database: sqlite3.Connection, relation: Relation, export: Export) -> None:
    table = relation.table
    if present := [name for (name,) in database.execute("select name from pragma_table_info(?)", [table])]:
        for column in relation.check_columns(present):
            database.execute(f"alter table {table} add column {_definition(column)}")
        if relation.has_contests:
            export.check_shared_table(each for (each,) in database.execute(f"select distinct contest_id from {table}"))
        database.execute(f"delete from {table}")
    else:  # SQLite keeps the statement, and shows it as the table's schema
        lines = (f"  /* {column.description} */\n  {_definition(column)}" for column in relation.columns)
        database.execute(f"create table {table} ( /* {relation.description} */\n" + ",\n".join(lines) + "\n)")
    names, marks = ", ".join(column.quoted for column in relation.columns), ", ".join("?" * len(relation.columns))
    for batch in export.rows(relation, _CASTS):
        database.executemany(f"insert into {table} ({names}) values ({marks})", pl.DataFrame(batch).iter_rows())


def write(export: Export, address: Address) -> None:
    """Replace the tables in one transaction."""
    is_new = not address.path.exists()
    address.path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with contextlib.closing(sqlite3.connect(address.path, timeout=limit()[1], isolation_level=None)) as database:
            export.watch.cancel = database.interrupt
            database.execute("begin immediate")
            for relation in export.relations:
                _replace(database, relation, export)
            export.watch.progress()
            database.execute("commit")
    except sqlite3.Error as error:
        raise AccessError(address.cause(error)) from None
    finally:
        if is_new and address.path.exists() and not address.path.stat().st_size:
            address.path.unlink()
