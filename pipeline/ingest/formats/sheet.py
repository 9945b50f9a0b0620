"""A grid of text cells, as every tabular format delivers it."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import polars as pl

from ...core import limits
from ...core.errors import InputError
from ...core.text import printable, quoted, shortened
from ..context import Context
from .typed_columns import ERROR_CELL as ERROR_CELL
from .typed_columns import as_text, flat_columns

HEAD_ROWS, _HEAD_CELLS, _CHUNK_CELLS = 300, 100_000, 2_000_000
_CELLS_SHOWN, _LONGEST_CELL_SHOWN = 30, 60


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
    is_hidden: bool = False  # then it is read only if no other sheet can be
    explain: Callable[[InputError], str | None] | None = None  # what only the format knows about a refusal
    other_kind: str | None = None  # what to say if the table is like nothing known
    title: str | None = None  # of its contest, if the file has one
    facts: Callable[[list[int]], Iterable[tuple[str, str]]] | None = None  # of the contest with the rows on some lines
    records: str = ""  # the path to its rows in a JSON document
    others: Callable[[], Iterable["Sheet"]] = tuple  # makes the less likely tables of that document
    is_within_game: bool = False  # its rows are scorers, sets or the like, so it is read only on request


def filled(row: Row) -> int:
    """Count the cells that hold text."""
    return sum(map(bool, row.cells))


def first_cell(row: Row) -> str:
    """Return the first text in a row."""
    return next(filter(None, row.cells), "")


def row_in_words(row: Row) -> str:
    """Show a row in a message."""
    cells = [printable(shortened(cell, _LONGEST_CELL_SHOWN)) for cell in row.cells]
    return " | ".join(cells[:_CELLS_SHOWN]) + (" | …" if len(cells) > _CELLS_SHOWN else "")


def all_rows(sheet: Sheet, start: int, width: int) -> Iterator[Row]:
    """Yield the rows from a line on that are neither blank nor comments, cut to a width."""
    for chunk in sheet.body(start, width, []):
        present = [name for name in map(str, range(width)) if name in chunk.columns]
        for line, *cells in chunk.select("line", *present).iter_rows():
            row = Row(line, [(cell or "").strip() for cell in cells])
            if any(row.cells) and not row.cells[0].startswith(("# ", "```")):
                yield row


def _continued(refusal: InputError, cause: str) -> InputError:
    def with_sentence(message: str) -> str:
        return f"{message.removesuffix('.')}. {cause[0].upper()}{cause[1:]}"

    error = InputError(refusal.source, with_sentence(refusal.message), refusal.line, refusal.code)
    error.private_message = refusal.private_message and with_sentence(refusal.private_message)
    return error


def with_cause(refusal: InputError, sheets: list[Sheet]) -> InputError:
    """Add to a refusal what its sheet knows, such as the formula behind an ERROR_CELL."""
    named = [sheet for sheet in sheets if sheet.name and refusal.message.startswith(f"sheet {quoted(sheet.name)}")]
    for sheet in named or sheets:
        if sheet.explain and (cause := sheet.explain(refusal)):
            return _continued(refusal, cause)
    return refusal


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
        if len(head) >= HEAD_ROWS or (size > _HEAD_CELLS and len(head) >= 30):
            break
    return head


def head_only(sheet: Sheet) -> Sheet:
    """Return a sheet that ends after its head, on which a reading can be tried."""
    rows = sheet.head[1:] if sheet.named else sheet.head

    def body(start: int, width: int, merge_on: list[int]) -> Iterator[pl.DataFrame]:
        return frames_of((row for row in rows if row.line >= start), width)

    return sheet._replace(body=body)


def frames_of(rows: Iterator[Row], width: int) -> Iterator[pl.DataFrame]:
    """Gather rows of any length into body frames."""
    schema = {"line": pl.Int64} | dict.fromkeys([*map(str, range(width)), "extra"], pl.String)
    while chunk := list(itertools.islice(rows, max(1, _CHUNK_CELLS // 10 // width))):
        padded = [
            [line, *cells[:width], *[None] * (width - len(cells)), next(filter(str.strip, cells[width:]), None)]
            for line, cells in chunk
        ]
        yield pl.DataFrame(padded, schema=schema, orient="row")


def _slices(table: pl.LazyFrame, size: int) -> Iterator[pl.DataFrame]:
    for offset in itertools.count(0, size):
        chunk = table.slice(offset, size).collect()
        if chunk.is_empty():
            return
        yield chunk


def _parts(table: pl.LazyFrame, size: int) -> Iterator[pl.DataFrame]:
    """Yield a table in parts. Polars' own way is faster but marked unstable, so slices stand in if it changes."""
    try:
        return iter(table.collect_batches(chunk_size=size))
    except (AttributeError, TypeError):
        return _slices(table, size)


def frame_sheet(frame: pl.DataFrame | pl.LazyFrame, context: Context, lines: pl.Series | None = None) -> Sheet:
    """Present a typed table as text. Its rows are numbered from 1 unless `lines` says otherwise."""
    table = frame.lazy()
    columns = flat_columns(table, context)
    text = table.select(as_text(column).alias(str(i)) for i, column in enumerate(columns))
    text = text.with_row_index("line", 1) if lines is None else text.select(lines.alias("line"), pl.all())
    first = text.head(HEAD_ROWS).collect().iter_rows() if columns else iter(())
    rows = (Row(line, [cell or "" for cell in cells]) for line, *cells in first)
    head = [Row(0, [column.name.strip() for column in columns]), *head_of(rows, context)]
    size = max(1, _CHUNK_CELLS // max(1, len(columns)))
    return Sheet(head, lambda start, width, merge_on: _parts(text, size), named=True)
