"""Parquet. Messages give a row's number, from 1, as its line."""

import contextlib
from collections.abc import Iterator

import polars as pl

from ...core.errors import first_line
from ..context import Context
from .sheet import Sheet, frame_sheet


@contextlib.contextmanager
def _refusing_damage(context: Context) -> Iterator[None]:
    try:
        yield
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
        raise context.error(f"it cannot be read as Parquet: {first_line(error)}") from None


def read(context: Context) -> list[Sheet]:
    """Return the table, which is read a batch at a time."""
    file = context.file
    is_plain = file.member is None and not file.name.lower().endswith(".gz")
    with _refusing_damage(context):
        table = pl.scan_parquet(file.path if is_plain else file.whole(), glob=False, hive_partitioning=False)
        sheet = frame_sheet(table, context)

    def body(start: int, width: int, merge_on: list[int]) -> Iterator[pl.DataFrame]:
        with _refusing_damage(context):
            yield from sheet.body(start, width, merge_on)

    return [sheet._replace(body=body)]
