"""Parquet. Messages give a row's number, from 1, as its line."""

import polars as pl

from beatpath.pipeline.core.errors import first_line
from beatpath.pipeline.ingest.context import Context
from beatpath.pipeline.ingest.formats.sheet import frame_sheet
from beatpath.pipeline.ingest.parsed import Found
from beatpath.pipeline.ingest.tables.detection import read_sheet


def read(context: Context) -> list[Found]:
    """Read the table a batch at a time."""
    file = context.file
    is_plain = file.member is None and not file.name.lower().endswith(".gz")
    try:
        table = pl.scan_parquet(file.path if is_plain else file.whole(), glob=False, hive_partitioning=False)
        return read_sheet(frame_sheet(table, context), context)
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
        raise context.error(f"it cannot be read as Parquet: {first_line(error)}") from None
