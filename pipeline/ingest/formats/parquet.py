"""Parquet. Messages give a row's number, from 1, as its line."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

from ...core.errors import first_line
from ..context import Context
from .arrow_types import needs_conversion, polars_frame
from .sheet import Sheet, frame_sheet


@contextlib.contextmanager
def _refusing_damage(context: Context) -> Iterator[None]:
    try:
        yield
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, pa.ArrowException, OSError) as error:
        raise context.error(f"it cannot be read as Parquet: {first_line(error)}") from None


def _table(source: Path | bytes) -> pl.LazyFrame | pl.DataFrame:
    """Scan a file, or else read it in one piece if it has a type that Polars cannot take."""
    with pa.BufferReader(source) if isinstance(source, bytes) else source.open("rb") as stream:
        try:
            types = pq.read_schema(stream).types
        except (pa.ArrowException, OSError, UnicodeError):  # Polars may still read it, or else says why not
            types = []
        if any(map(needs_conversion, types)):
            return polars_frame(pq.ParquetFile(stream).read())
    return pl.scan_parquet(source, glob=False, hive_partitioning=False)


def read(context: Context) -> list[Sheet]:
    """Return the table, which is read a batch at a time."""
    file = context.file
    is_plain = file.is_on_disk and not file.name.lower().endswith(".gz")
    with _refusing_damage(context):
        sheet = frame_sheet(_table(file.path if is_plain else file.whole()), context)

    def body(start: int, width: int, merge_on: list[int]) -> Iterator[pl.DataFrame]:
        with _refusing_damage(context):
            yield from sheet.body(start, width, merge_on)

    return [sheet._replace(body=body)]
