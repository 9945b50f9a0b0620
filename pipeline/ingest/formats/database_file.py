"""A SQLite or DuckDB file. Its tables are searched as the sheets of a workbook are."""

import contextlib
import tempfile
from collections.abc import Iterator
from pathlib import Path

import polars as pl
import pyarrow as pa

from beatpath import sql

from ...core.errors import AccessError
from ...core.text import fold, quoted, quoted_list
from ...core.waiting import watched
from ...sources.addresses import Address, Kind
from ...sources.databases import query_rows
from ..context import Context
from .arrow_types import polars_frame
from .sheet import HEAD_ROWS, Sheet, frame_sheet


@contextlib.contextmanager
def _on_disk(context: Context) -> Iterator[Path]:
    file = context.file
    if file.is_on_disk and not file.name.lower().endswith(".gz"):
        yield file.path
        return
    with tempfile.TemporaryDirectory(prefix="beatpath-") as folder:
        with (path := Path(folder, "unpacked")).open("wb") as stream:
            stream.writelines(file.blocks())
        yield path


def _rows(kind: Kind, query: str, context: Context) -> pl.DataFrame:
    try:
        with _on_disk(context) as path:
            address = Address(kind, context.file.label, path)
            batches = watched(address.label, lambda watch: list(query_rows(address, query, watch, is_closed=True)))
    except AccessError as error:
        raise context.error(f"it cannot be read as a database: {error}") from None
    return polars_frame(pa.Table.from_batches(batches))


def _sheet(kind: Kind, name: str, path: list[str], context: Context) -> Sheet:
    """Only the first rows are read until the table is chosen."""
    query = "select * from " + ".".join('"' + part.replace('"', '""') + '"' for part in path)

    def body(start: int, width: int, merge_on: list[int]) -> Iterator[pl.DataFrame]:
        return frame_sheet(_rows(kind, query, context), context).body(start, width, merge_on)

    return frame_sheet(_rows(kind, f"{query} limit {HEAD_ROWS}", context), context)._replace(name=name, body=body)


def read(context: Context) -> list[Sheet]:
    """Return all tables but beatpath's own exports; or the table or view that the `sheet` option names."""
    kind: Kind = "sqlite" if context.file.start(6) == b"SQLite" else "duckdb"
    listed = _rows(kind, sql.load(f"sources/{kind}_tables"), context).rows()
    paths = {name if schema == "main" else f"{schema}.{name}": [schema, name] for schema, name, _ in listed}
    if wanted := context.options.sheet:
        names = [name for number, name in enumerate(paths, 1) if fold(wanted) in (fold(name), str(number))][:1]
        if not names:
            raise context.error(f"it has no table {quoted(wanted)}; it has {quoted_list(paths, 20)}", code="bad-option")
    elif "store.export" in paths or "store.format" in paths:
        raise context.error("it holds beatpath's results. To rank one of its tables, name it with --sheet")
    else:
        names = [
            name
            for name, row in zip(paths, listed, strict=True)
            if row[2] == "table" and not name.startswith("beatpath_")
        ]
    if not names:
        raise context.error("it has no tables. To read a view, name it with --sheet")
    return [_sheet(kind, name if len(paths) > 1 else "", paths[name], context) for name in names]
