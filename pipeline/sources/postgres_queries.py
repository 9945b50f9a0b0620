"""Connect to PostgreSQL, and have the server itself spell out the types that its driver would get wrong."""

import contextlib
import re
from collections.abc import Iterator
from typing import Any

import pyarrow as pa

from beatpath import sql

from ..core.errors import AccessError
from ..core.extras import import_extra
from ..core.waiting import Watch
from .addresses import Address

_TOKEN = re.compile(
    r"""(?sx)(?P<blank>\s+|;|--[^\n]*|/\*.*?\*/)
    |[eE]'(?:[^'\\]|\\.|'')*'|'[^']*'|"[^"]*"|(?P<tag>\$\w*\$).*?(?P=tag)|\w+|."""
)
_AS_JSON = "to_json({}) #>> '{{}}'"  # an array keeps its dimensions, and a lone string loses its quotes
_JSON_TYPES = ("json", "jsonb", "hstore", "record")
# The driver has these right. Any other type comes as its text.
_NATIVE = ("bool", "int2", "int4", "int8", "float4", "float8", "text", "bytea", "date", "timestamp", "interval")
_EXPRESSIONS = dict.fromkeys(_NATIVE, "{}") | {
    "money": "{}::numeric::text",
    "_money": "to_json({}::numeric[])::text",
    "timestamptz": "case when isfinite({0}) then {0}::text end",  # in the database's time zone
}


@contextlib.contextmanager
def postgres(address: Address, watch: Watch) -> Iterator[tuple[Any, Any]]:
    """Yield a connection and a cursor, whose work is undone unless it is committed. Any failure is an AccessError."""
    driver = import_extra("adbc_driver_postgresql.dbapi", "postgres")
    try:
        with driver.connect(address.uri) as connection, connection.cursor() as cursor:
            watch.cancel = cursor.adbc_cancel
            yield connection, cursor
    except (driver.Error, pa.ArrowException, OSError) as error:
        raise AccessError(address.cause(error)) from None


def _as_subquery(query: str) -> str:
    """Drop the semicolons and comments at the end of a query, and put it in brackets."""
    end = max((token.end() for token in _TOKEN.finditer(query) if not token["blank"]), default=0)
    return f"(\n{query[:end]}\n)"


def _types(cursor: Any, rows: str, columns: list[str]) -> list[tuple[str, str]]:
    """Return the name and the category of each column's type. The query is planned, but yields no row."""
    types = ", ".join(f"pg_typeof({column})::oid" for column in columns)
    described = f"select array[{types}] from (select) as one left join (select * from {rows} limit 0) as none on true"
    cursor.execute(sql.load("sources/postgres_types").replace("$1", described))
    return list(cursor.fetchall())


def postgres_batches(cursor: Any, query: str) -> tuple[pa.RecordBatchReader, pa.Schema]:
    """Run a query. Returns its batches, and a schema with the columns' own names in which JSON is marked as such."""
    cursor.execute("set transaction read only")
    cursor.execute("set local datestyle = iso")
    names = cursor.adbc_execute_schema(f"select * from {_as_subquery(query)} as query").names
    if not names:
        raise AccessError("the query has no columns")
    columns = [f"c{number}" for number in range(len(names))]
    rows = f"{_as_subquery(query)} as query ({', '.join(columns)})"
    types = _types(cursor, rows, columns)
    is_json = [name in _JSON_TYPES or category in "AC" for name, category in types]  # arrays and composite types
    expressions = (
        _EXPRESSIONS.get(name, _AS_JSON if flag else "{}::text").format(column) + f" as {column}"
        for column, (name, _), flag in zip(columns, types, is_json, strict=True)
    )
    cursor.execute(f"select {', '.join(expressions)} from {rows}")
    reader = cursor.fetch_record_batch()
    own_types = [pa.json_() if flag else field.type for field, flag in zip(reader.schema, is_json, strict=True)]
    return reader, pa.schema(list(zip(names, own_types, strict=True)))
