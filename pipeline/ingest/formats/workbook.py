"""Spreadsheets: xlsx, xls and ods."""

import polars as pl

from ...core.text import fold, quoted, quoted_list
from ..context import Context
from .sheet import Row, Sheet, head_of
from .workbook_cells import load_sheets


def _sheet(cells: pl.DataFrame, context: Context) -> Sheet:
    table = cells.rename({name: str(i) for i, name in enumerate(cells.columns)}).with_row_index("line", 1)
    rows = (Row(line, [cell or "" for cell in row]) for line, *row in table.iter_rows())
    return Sheet(head_of(rows, context), lambda start, width, merge_on: iter([table.filter(pl.col("line") >= start)]))


def _chosen_sheets(names: list[str], context: Context) -> list[str]:
    wanted = context.options.sheet
    if wanted is None:
        return names
    found = [name for name in names if fold(name) == fold(wanted)]
    found = found or [name for number, name in enumerate(names, 1) if str(number) == wanted]
    if not found:
        raise context.error(
            f"it has no sheet {quoted(wanted)}; its sheets are {quoted_list(names, 20)}", code="bad-option"
        )
    return found


def read(context: Context) -> list[Sheet]:
    """Return the sheets, or the one that the `sheet` option names."""
    book = load_sheets(context)
    chosen = _chosen_sheets(list(book), context)
    return [_sheet(book[name], context)._replace(name=name if len(book) > 1 else "") for name in chosen]
