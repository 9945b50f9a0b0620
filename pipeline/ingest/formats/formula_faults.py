"""Cells whose formula failed or was never calculated. They must not pass for empty ones, or for 0."""

import re
from collections.abc import Iterator

import polars as pl

from ...core.errors import InputError
from ...core.text import counted, quoted
from ..context import Context
from .sheet import ERROR_CELL, Row
from .worksheet import NOT_AVAILABLE, NOT_STORED, Worksheet, cell_name, check_size

_TOTAL = re.compile(r"(?i)(grand )?(totals?|totale|totaal|sum|summe|somme|suma|gesamt|average|mean)\W*")
_RECALCULATE = "Open the workbook in a spreadsheet program, recalculate it and save it"
_IS_UNSTORED = pl.col("fault") == NOT_STORED


def _padded(sheet: Worksheet, context: Context) -> Worksheet:
    """Widen the cells to hold all faults, since a cell without a value does not count towards a sheet's extent."""
    cells, faults = sheet.cells, sheet.markup.faults
    known = dict(enumerate(cells.get_columns(), sheet.left))
    used = [*known, *faults["column"].unique()]
    height = max(cells.height, faults["row"].top_k(1)[0] + 1)
    check_size(height, max(used) - min(used) + 1, context)
    columns = {}
    for column in range(min(used), max(used) + 1):
        texts = known.get(column, pl.Series(dtype=pl.String))
        columns[str(column)] = texts.extend_constant(None, height - len(texts))
    return sheet._replace(cells=pl.DataFrame(columns), left=min(used))


def _uncalculated_totals(sheet: Worksheet) -> int | None:
    """Return the last row, if it holds only formulas without values, as totals do, and perhaps the word for them."""
    unstored = sheet.markup.faults.filter(_IS_UNSTORED)
    if unstored.is_empty():
        return None
    last = int(unstored["row"].top_k(1)[0])
    columns = set(unstored.filter(row=last)["column"])
    if any(sheet.cells[last + 1 :].count().row(0)):
        return None
    others = [text for i, text in enumerate(sheet.cells.row(last), sheet.left) if text and i not in columns]
    if others:
        is_total = len(others) == 1 and bool(_TOTAL.fullmatch(others[0].strip()))
    else:
        is_total = not columns.issubset(unstored.filter(row=last - 1)["column"])
    return last if is_total else None


class FormulaFaults:
    """`sheet` has ERROR_CELL for each fault, which makes a bad row where the cell is used. This says why."""

    def __init__(self, sheet: Worksheet, context: Context) -> None:
        self.sheet, self._context = sheet, context
        self._faults = sheet.markup.faults
        self._totals: int | None = None
        self._error_columns: set[int] = set()  # those with nothing but errors under their name
        if len(self._faults):
            self._faults = self._faults.filter(pl.col("row") >= 0, pl.col("column") >= 0).sort("row", "column")
            self._mark()

    def _mark(self) -> None:
        sheet = _padded(self.sheet, self._context)
        columns = sheet.cells.get_columns()
        self._totals = _uncalculated_totals(sheet)
        if self._totals is not None:
            self._faults = self._faults.filter(pl.col("row") != self._totals)
            for texts in columns:
                texts.scatter(self._totals, None)
        errors = self._faults.filter(pl.col("fault") != NOT_AVAILABLE)
        for (column,), faults in errors.partition_by("column", as_dict=True).items():
            texts = columns[column - sheet.left].scatter(faults["row"], ERROR_CELL)
            if texts.count() <= len(faults) + 1 and NOT_STORED not in faults["fault"]:
                self._error_columns.add(column - sheet.left)
        self.sheet = sheet._replace(cells=pl.DataFrame(columns))

    def rows_for_detection(self) -> Iterator[Row]:
        """Yield the rows with their faults empty, so that a column is judged by its values and not passed over.

        The marks stay in a row that has nothing else, and in a column that has nothing but errors under its name.
        """
        for line, row in enumerate(self.sheet.cells.iter_rows(), 1):
            texts = [text or "" for text in row]
            if ERROR_CELL in texts and set(texts) - {"", ERROR_CELL}:
                for column, text in enumerate(texts):
                    if text == ERROR_CELL and column not in self._error_columns:
                        texts[column] = ""
            yield Row(line, texts)

    def _describe(self, faults: pl.DataFrame) -> str:
        row, column, fault = faults.row(0)
        place = f"cell {cell_name(row, column)}"
        if len(faults) > 1:
            place += f", like {counted(len(faults) - 1, 'other')},"
        if fault == NOT_STORED:
            return f"{place} holds a formula with no stored value. {_RECALCULATE}"
        return f"{place} holds the error {quoted(fault.replace(NOT_AVAILABLE, '#N/A'))}"

    def report(self, start: int, used_columns: list[int]) -> None:
        """Report the faults of a sheet that is read from line `start`."""
        if self._totals is not None:
            message = "this last row's formulas have no stored value. It looks like a total, so it was not counted"
            self._context.warn("left-out", message, self._totals + 1)
        if self._faults.is_empty():
            return
        in_data = self._faults.filter(pl.col("row") + 1 >= start)
        if len(unstored := self._faults.filter(_IS_UNSTORED)):
            self._context.warn("format", self._describe(unstored), unstored["row"][0] + 1)
        if len(missing := in_data.filter(fault=NOT_AVAILABLE)):
            self._context.warn("format", f"{self._describe(missing)}, and was read as empty", missing["row"][0] + 1)
        errors = in_data.filter(~_IS_UNSTORED, pl.col("fault") != NOT_AVAILABLE)
        if len(used := errors.filter((pl.col("column") - self.sheet.left).is_in(used_columns))):
            self._context.warn("format", self._describe(used), used["row"][0] + 1)
        elif len(errors):
            self._context.note("format", self._describe(errors), errors["row"][0] + 1)

    def explain(self, refusal: InputError) -> str | None:
        """Say which faults lie behind a refusal: those of a bad row, or else any formula without a value."""
        faults = self._faults.filter(_IS_UNSTORED)
        if refusal.code == "bad-row":
            if ERROR_CELL not in refusal.message:
                return None
            on_line = self._faults.filter(pl.col("row") + 1 == (refusal.line or 0))
            faults = on_line.filter(pl.col("fault") != NOT_AVAILABLE)
        return self._describe(faults) if len(faults) else None
