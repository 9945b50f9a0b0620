"""Spreadsheets: xlsx, xls and ods."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from ...core.text import counted, fold, quoted, quoted_list
from ..context import Context
from .formula_faults import FormulaFaults
from .merged_cells import filled_cells
from .sheet import Sheet, head_of
from .workbook_cells import load_sheets
from .worksheet import Worksheet


def _numbered(cells: pl.DataFrame) -> pl.DataFrame:
    return cells.rename({name: str(i) for i, name in enumerate(cells.columns)}).with_row_index("line", 1)


def _filled_rows(sheet: Worksheet) -> pl.Series:
    """Flag the rows that hold anything."""
    if not sheet.cells.width:
        return pl.Series(dtype=pl.Boolean)
    return sheet.cells.select(pl.any_horizontal(pl.all().str.len_bytes() > 0).fill_null(False)).to_series()


def _warn_of_hidden_rows(sheet: Worksheet, start: int, context: Context) -> None:
    if not sheet.markup.hidden_rows:
        return
    is_hidden = np.zeros(sheet.cells.height, np.bool_)
    for rows in sheet.markup.hidden_rows:
        is_hidden[rows.start : rows.stop] = True
    lines = np.flatnonzero(is_hidden & _filled_rows(sheet).to_numpy()) + 1
    lines = lines[lines >= start]
    if len(lines):
        message = f"{counted(len(lines), 'hidden row')} counted like the others. To leave a row out, delete it"
        context.warn("hidden", message, lines[0])


def _sheet(worksheet: Worksheet, name: str, context: Context) -> Sheet:
    faults = FormulaFaults(worksheet, context)
    marked = faults.sheet

    def body(start: int, width: int, merge_on: list[int]) -> Iterator[pl.DataFrame]:
        faults.report(start, merge_on)
        _warn_of_hidden_rows(marked, start, context)
        yield _numbered(filled_cells(marked, start, context)).filter(pl.col("line") >= start)

    head = head_of(faults.rows_for_detection(), context)
    is_hidden = worksheet.is_hidden and bool(name) and context.options.sheet is None
    return Sheet(head, body, name=name, is_hidden=is_hidden, explain=faults.explain)


def _named_sheets(book: list[Worksheet], wanted: str, context: Context) -> list[Worksheet]:
    found = [sheet for sheet in book if fold(sheet.name) == fold(wanted)]
    found = found or [sheet for number, sheet in enumerate(book, 1) if str(number) == wanted]
    if not found:
        names = quoted_list((sheet.name for sheet in book), 20)
        raise context.error(f"it has no sheet {quoted(wanted)}; its sheets are {names}", code="bad-option")
    return found


def read(context: Context) -> list[Sheet]:
    """Return all sheets, or the one that the `sheet` option names."""
    book, wanted = load_sheets(context), context.options.sheet
    chosen = book if wanted is None else _named_sheets(book, wanted, context)
    return [_sheet(sheet, sheet.name if len(book) > 1 else "", context) for sheet in chosen]
