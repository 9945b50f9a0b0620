"""Spreadsheets: xlsx, xls and ods."""

import shlex
from collections.abc import Iterator

import numpy as np
import polars as pl

from ...core.errors import InputError
from ...core.text import counted, fold, printable, quoted, quoted_list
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


def _sheet(worksheet: Worksheet, name: str, hidden_sheets: str | None, context: Context) -> Sheet:
    faults = FormulaFaults(worksheet, context)
    marked = faults.sheet

    def body(start: int, width: int, merge_on: list[int]) -> Iterator[pl.DataFrame]:
        faults.report(start, merge_on)
        _warn_of_hidden_rows(marked, start, context)
        yield _numbered(filled_cells(marked, start, context)).filter(pl.col("line") >= start)

    def explain(refusal: InputError) -> str | None:
        if cause := faults.explain(refusal):
            return cause
        return None if refusal.code == "bad-row" else hidden_sheets

    return Sheet(head_of(faults.rows_for_detection(), context), body, name=name, explain=explain)


def _named_sheets(book: list[Worksheet], wanted: str, context: Context) -> list[Worksheet]:
    found = [sheet for sheet in book if fold(sheet.name) == fold(wanted)]
    found = found or [sheet for number, sheet in enumerate(book, 1) if str(number) == wanted]
    if not found:
        names = quoted_list((sheet.name for sheet in book), 20)
        raise context.error(f"it has no sheet {quoted(wanted)}; its sheets are {names}", code="bad-option")
    return found


def _may_hold_table(sheet: Worksheet) -> bool:
    """Tell a sheet that may hold ballots or games from an empty one, or one with a few words."""
    return _filled_rows(sheet).sum() > 1 or len(sheet.markup.faults) > 0


def _sheets_by_visibility(book: list[Worksheet], context: Context) -> tuple[list[Worksheet], str | None]:
    """Return the sheets to read, and what was said of the hidden ones that are not among them."""
    hidden = [sheet.name for sheet in book if sheet.is_hidden and _filled_rows(sheet).any()]
    visible = [sheet for sheet in book if not sheet.is_hidden]
    if not hidden:
        return visible or book, None
    if not any(map(_may_hold_table, visible)):
        context.warn("hidden", f"hidden sheet {quoted_list(hidden)} was read, because no visible one holds a table")
        return book, None
    option = f"--sheet {shlex.quote(printable(hidden[0]))}"
    message = f"hidden sheet {quoted_list(hidden)} was passed over; `{option}` reads {quoted(hidden[0])} instead"
    context.warn("hidden", message)
    return visible, message


def read(context: Context) -> list[Sheet]:
    """Return the visible sheets, or the one that the `sheet` option names."""
    book = load_sheets(context)
    if context.options.sheet is None:
        chosen, hidden_sheets = _sheets_by_visibility(book, context)
    else:
        chosen, hidden_sheets = _named_sheets(book, context.options.sheet, context), None
    return [_sheet(sheet, sheet.name if len(book) > 1 else "", hidden_sheets, context) for sheet in chosen]
