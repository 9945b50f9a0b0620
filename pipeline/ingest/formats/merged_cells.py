"""Let a merged range among the data stand for its value in each of its cells."""

from collections import defaultdict

import numpy as np
import polars as pl

from ...core.text import counted
from ..context import Context
from ..values.numbers import is_number
from .worksheet import Area, Worksheet, cell_name


def _areas_in_data(sheet: Worksheet, start: int) -> list[Area]:
    """Return the merged ranges from line `start` on, as positions in the sheet's cells."""
    height, width = sheet.cells.shape
    areas = [
        Area(top, left - sheet.left, min(bottom, height), min(right - sheet.left, width))
        for top, left, bottom, right in sheet.markup.merged
    ]
    return sorted(area for area in areas if start - 1 <= area.top < area.bottom and 0 <= area.left < area.right)


def filled_cells(sheet: Worksheet, start: int, context: Context) -> pl.DataFrame:
    """Return the cells with the merged ranges from line `start` on filled. Titles and headers above stay as they are.

    Merging also serves to make a row taller, a column wider, or a heading as wide as the table. So rows and columns
    with nothing of their own stay empty, and so does a row whose only content is one merged text.
    """
    areas = _areas_in_data(sheet, start)
    if not areas:
        return sheet.cells
    if sum((area.bottom - area.top) * (area.right - area.left) for area in areas) > np.prod(sheet.cells.shape):
        raise context.error("its merged ranges overlap, so the workbook is damaged")
    is_filled = sheet.cells.select(pl.all().str.len_bytes().fill_null(0) > 0).to_numpy()
    own_cells, cells_in_column = is_filled.sum(axis=1), is_filled.sum(axis=0)
    borrowed_cells = np.zeros_like(own_cells)
    columns = sheet.cells.get_columns()
    fills: dict[int, dict[int, str]] = defaultdict(dict)
    filled, doubtful = [], []
    for area in areas:
        value = columns[area.left][area.top]
        is_heading = area.right - area.left > 1 and own_cells[area.top] == 1 and not is_number(value or "")
        if not value or is_heading:
            continue
        rows = [row for row in range(area.top, area.bottom) if own_cells[row]]
        spanned = [column for column in range(area.left, area.right) if cells_in_column[column]]
        empty = [(row, column) for row in rows for column in spanned if not is_filled[row, column]]
        for row, column in empty:
            fills[column][row] = value
            borrowed_cells[row] += row > area.top
        if empty:
            filled.append(area)
        # Rows may share a count rather than each have it, and a row that is mostly merged may only continue another.
        if empty and len(rows) > 1 and (is_number(value) or (borrowed_cells[rows] > own_cells[rows]).any()):
            doubtful.append(area)
    for column, values in fills.items():
        rows = sorted(values)
        columns[column] = columns[column].clone().scatter(rows, [values[row] for row in rows])
    if filled:
        top, left, bottom, right = (doubtful or filled)[0]
        example = f"{cell_name(top, sheet.left + left)}:{cell_name(bottom - 1, sheet.left + right - 1)}"
        message = (
            f"a merged range stands for its value in each of its cells: {counted(len(filled), 'range')}, as {example}"
        )
        report = context.warn if doubtful else context.note
        report("merged-cells", message, top + 1)
    return pl.DataFrame(columns)
