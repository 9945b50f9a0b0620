"""A grid of text cells, as every tabular format delivers it."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import polars as pl

from ...core import limits
from ..context import Context

# A list inside one cell is held as text: these part its ranks, and the names tied at one rank.
NEXT_RANK, SAME_RANK = "\x02", "\x03"

_HEAD_ROWS, _HEAD_CELLS, _CHUNK_CELLS = 300, 100_000, 2_000_000


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        """Return a cell, which is empty beyond the end of a short row."""
        return self.cells[column] if column < len(self.cells) else ""


class Sheet(NamedTuple):
    """`head` holds the first rows that are not blank, and `body(start, width, merge_on)` all from line `start`.

    Each frame of the body has the columns `line`, `0` to `width - 1` and perhaps `extra`, the first
    text found beyond those. Rows that are equal in the columns `merge_on` may come as one, with a
    column `repeat`. Where `named` is set, the first row of `head` is the header.
    """

    head: list[Row]
    body: Callable[[int, int, list[int]], Iterator[pl.DataFrame]]
    named: bool = False
    name: str = ""  # in a workbook of several sheets
    separator: str = ""  # in a text file. Sheets of one name are rival ways to cut the same text into cells


def head_of(rows: Iterable[Row], context: Context) -> list[Row]:
    """Take enough rows to recognise a layout by."""
    head, size = [], 0
    for line, cells in rows:
        if len(cells) > limits.COLUMNS:
            raise context.error(
                f"it has {len(cells):,} columns, and the limit is {limits.COLUMNS:,}", line, code="too-large"
            )
        stripped = [cell.strip() for cell in cells]
        if any(stripped):
            head.append(Row(line, stripped))
            size += len(cells)
        if len(head) >= _HEAD_ROWS or (size > _HEAD_CELLS and len(head) >= 30):
            break
    return head


def frames_of(rows: Iterator[Row], width: int) -> Iterator[pl.DataFrame]:
    """Gather rows of any length into body frames."""
    schema = {"line": pl.Int64} | dict.fromkeys([*map(str, range(width)), "extra"], pl.String)
    while chunk := list(itertools.islice(rows, max(1, _CHUNK_CELLS // 10 // width))):
        padded = [
            [line, *cells[:width], *[None] * (width - len(cells)), next(filter(str.strip, cells[width:]), None)]
            for line, cells in chunk
        ]
        yield pl.DataFrame(padded, schema=schema, orient="row")


def _as_text(name: str, dtype: pl.DataType) -> pl.Expr:
    column = pl.col(name)
    if isinstance(dtype, pl.List | pl.Array):
        items = column.cast(pl.List(dtype.inner))
        if isinstance(dtype.inner, pl.List):
            items = items.cast(pl.List(pl.List(pl.String))).list.eval(pl.element().list.join(SAME_RANK))
        elif dtype.inner.is_nested():
            return pl.when(column.is_not_null()).then(pl.lit("(nested)")).alias(name)
        return items.cast(pl.List(pl.String)).list.join(NEXT_RANK) + NEXT_RANK
    if dtype.is_float():
        return column.fill_nan(None).cast(pl.String).str.strip_suffix(".0")
    if dtype in (pl.Binary, pl.Object, pl.Duration):
        return pl.when(column.is_not_null()).then(pl.lit(f"({dtype.base_type()})")).alias(name)
    return column.cast(pl.String)


def frame_sheet(frame: pl.DataFrame | pl.LazyFrame, context: Context, lines: pl.Series | None = None) -> Sheet:
    """Present a typed table as text. Its rows are numbered from 1 unless `lines` says otherwise."""
    table = frame.lazy()
    while structs := [name for name, dtype in table.collect_schema().items() if dtype == pl.Struct]:
        table = table.unnest(structs, separator=".")
    schema = table.collect_schema()
    # Names such as `*` or `^a$` would be read as patterns, so columns go by their numbers.
    table = table.rename({name: str(i) for i, name in enumerate(schema)})
    text = table.select(_as_text(str(i), dtype) for i, dtype in enumerate(schema.dtypes()))
    text = text.with_row_index("line", 1) if lines is None else text.select(lines.alias("line"), pl.all())
    first = text.head(_HEAD_ROWS).collect().iter_rows() if schema else iter(())
    rows = (Row(line, [cell or "" for cell in cells]) for line, *cells in first)
    head = [Row(0, [name.strip() for name in schema]), *head_of(rows, context)]
    size = max(1, _CHUNK_CELLS // max(1, len(schema)))

    def body(start: int, width: int, merge_on: list[int]) -> Iterator[pl.DataFrame]:
        for offset in itertools.count(0, size):
            chunk = text.slice(offset, size).collect()
            if len(chunk):
                yield chunk
            if len(chunk) < size:
                return

    return Sheet(head, body, named=True)
