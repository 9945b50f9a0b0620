"""Export to PostgreSQL. The tables stay and only their rows change, so that grants and users' views survive."""

from typing import Any

from beatpath import sql

from ..core.errors import AccessError
from ..core.schema import ColumnSpec
from ..sources.addresses import Address
from ..sources.postgres_queries import postgres
from .relations import Export, Relation

_TYPES = {"VARCHAR": "text", "DOUBLE": "double precision"}  # the others have the same names
_CASTS = {"VARCHAR": "replace({}, chr(0), chr(65533))"}  # its text cannot hold NUL
_LOCK = 0x6265617470617468  # `beatpath`


def _values(cursor: Any, query: str, *parameters: str) -> list[Any]:
    cursor.execute(query, parameters or None)
    return [value for (value,) in cursor.fetchall()]


def _definition(column: ColumnSpec) -> str:
    return f"{column.quoted} {_TYPES.get(column.type, column.type)}"


def _prepare(cursor: Any, table: str, relation: Relation, export: Export) -> None:
    """Create a table, or empty it and add the columns that it lacks."""
    if present := _values(cursor, sql.load("export/postgres_columns"), table):
        added = relation.check_columns(present)
        if others := _values(cursor, sql.load("export/postgres_cascades"), table):
            raise AccessError(f"replacing the rows of {relation.table} would change the table {others[0]}")
        if relation.has_contests:
            export.check_shared_table(_values(cursor, f"select distinct contest_id from {table}"))
        for column in added:
            cursor.execute(f"alter table {table} add column {_definition(column)}")
        if _values(cursor, sql.load("export/postgres_needs_identity"), table):
            cursor.execute(f"alter table {table} replica identity full")
        cursor.execute(f"delete from {table}")  # `truncate` would block readers, and show older ones an empty table
    else:
        added = relation.columns
        cursor.execute(f"create table {table} ({', '.join(map(_definition, added))})")
        cursor.execute(f"comment on table {table} is $text${relation.description}$text$")
    export.watch.progress()
    for column in added:
        cursor.execute(f"comment on column {table}.{column.quoted} is $text${column.description}$text$")


def write(export: Export, address: Address) -> None:
    """Replace the tables in the connection's current schema, in one transaction."""
    with postgres(address, export.watch) as (connection, cursor):
        cursor.execute("set transaction isolation level read committed")  # to see an export that ended while we waited
        _values(cursor, f"select pg_advisory_xact_lock({_LOCK})::text")
        ((schema,), (quoted_schema,)) = (
            _values(cursor, f"select {name}") for name in ("current_schema()::text", "quote_ident(current_schema())")
        )
        if schema is None:
            raise AccessError("no schema of its search_path exists")
        for relation in export.relations:
            _prepare(cursor, f"{quoted_schema}.{relation.table}", relation, export)
        for relation in export.relations:
            cursor.adbc_ingest(relation.table, export.rows(relation, _CASTS), "append", db_schema_name=schema)
        export.watch.progress()
        connection.commit()
