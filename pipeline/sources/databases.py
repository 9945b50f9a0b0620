"""Run a query without changing its database, and stream the rows as Arrow."""

import contextlib
import itertools
import sqlite3
from collections.abc import Iterator

import duckdb
import polars as pl
import pyarrow as pa

from beatpath import sql

from ..core.errors import AccessError
from ..core.quiet_duckdb import quiet
from ..core.waiting import Watch, limit
from .addresses import Address
from .postgres_queries import postgres, postgres_batches

_BATCH_ROWS = 2**16
_MOST_DAYS = 700_000  # from 1970, either way


def _plain(column: pa.Array) -> pa.Array:
    """Convert what Parquet or Polars cannot hold. An infinite date becomes null, and an interval its seconds."""
    if pa.types.is_list(column.type):
        return pa.ListArray.from_arrays(column.offsets, _plain(column.values), mask=column.is_null())
    if pa.types.is_interval(column.type):
        spans = column.to_pylist()
        seconds = [each and (30 * each.months + each.days) * 86400 + each.nanoseconds / 1e9 for each in spans]
        return pl.Series(seconds, dtype=pl.Float64).to_arrow()
    if pa.types.is_date32(column.type) or (pa.types.is_timestamp(column.type) and column.type.unit == "us"):
        is_date = pa.types.is_date32(column.type)
        numbers = pl.Series(column.view(pa.int32() if is_date else pa.int64()))
        most = _MOST_DAYS * (1 if is_date else 86400 * 10**6)
        return numbers.set(~numbers.is_between(-most, most).fill_null(False), None).to_arrow().view(column.type)
    return column


def _plain_batches(reader: pa.RecordBatchReader) -> Iterator[pa.RecordBatch]:
    """Yield at least one batch."""
    empty = pa.RecordBatch.from_arrays([pa.nulls(0, field.type) for field in reader.schema], schema=reader.schema)
    for batch in itertools.chain([empty], reader):
        yield pa.RecordBatch.from_arrays(list(map(_plain, batch.columns)), batch.schema.names)


def _from_postgres(address: Address, query: str, watch: Watch) -> Iterator[pa.RecordBatch]:
    with postgres(address, watch) as (_, cursor):
        reader, schema = postgres_batches(cursor, query)
        for batch in _plain_batches(reader):
            columns = zip(batch.columns, schema.types, strict=True)
            marked = [column.cast(kind) if kind == pa.json_() else column for column, kind in columns]
            yield pa.RecordBatch.from_arrays(marked, schema.names)


def _as_text(value: object) -> str | None:
    """SQLite has a type for each value rather than for each column."""
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    if isinstance(value, float):
        return str(value).removesuffix(".0")
    return None if value is None else str(value)


def _from_sqlite(address: Address, query: str, watch: Watch) -> Iterator[pa.RecordBatch]:
    try:
        with contextlib.closing(
            sqlite3.connect(f"{address.path.absolute().as_uri()}?mode=ro", limit()[1], uri=True)
        ) as database:
            watch.cancel = database.interrupt
            database.setlimit(sqlite3.SQLITE_LIMIT_ATTACHED, 0)  # an attached file could be written
            database.execute("pragma query_only = true")
            cursor = database.execute(query)
            if cursor.description is None:
                raise AccessError("the query is no select")
            names = [column[0] for column in cursor.description]
            while True:
                rows = cursor.fetchmany(_BATCH_ROWS)
                columns = (pl.Series([_as_text(row[i]) for row in rows], dtype=pl.String) for i in range(len(names)))
                yield pa.RecordBatch.from_arrays([column.to_arrow() for column in columns], names)
                if len(rows) < _BATCH_ROWS:
                    break
    except sqlite3.Error as error:
        raise AccessError(address.cause(error)) from None


def _from_duckdb(address: Address, query: str, watch: Watch, *, is_closed: bool) -> Iterator[pa.RecordBatch]:
    try:
        if [each.type for each in duckdb.extract_statements(query)] != [duckdb.StatementType.SELECT]:
            raise AccessError("the query is not a single select")
        with duckdb.connect(config={"autoinstall_known_extensions": False}) as database:
            database.execute(f"attach {sql.literal(str(address.path))} as source (type duckdb, read_only); use source")
            watch.cancel = quiet(database).interrupt
            if is_closed:
                database.execute("set enable_external_access = false")
            yield from _plain_batches(database.sql(query).to_arrow_reader(_BATCH_ROWS))
    except (duckdb.Error, pa.ArrowException, OSError) as error:
        raise AccessError(address.cause(error)) from None


def query_rows(address: Address, query: str, watch: Watch, *, is_closed: bool = False) -> Iterator[pa.RecordBatch]:
    """Yield at least one batch, or raise AccessError. In a database that `is_closed`, no view can read other files."""
    if address.kind == "postgresql":
        return _from_postgres(address, query, watch)
    if not address.path.is_file():
        raise AccessError("there is no such file")
    if address.kind == "sqlite":
        return _from_sqlite(address, query, watch)
    return _from_duckdb(address, query, watch, is_closed=is_closed)
