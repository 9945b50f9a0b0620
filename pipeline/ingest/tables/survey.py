"""Watch a table's rows go by, and keep those that show something which its first rows do not.

A reading is chosen by a sample. With these rows added, the sample has every value of each column that has few,
and some rows that share an id. So a status or a weight is seen wherever in the file it stands.
"""

from collections.abc import Iterator

import polars as pl

from ..formats.sheet import Row, Sheet
from . import signals
from .profiles import Column, Kind
from .reading import Reading
from .table import Table

_ROWS_FOR_A_VALUE, _ROWS_FOR_IDS, _MOST_ID_COLUMNS = 3, 40, 2


def _rows_of(chunk: pl.DataFrame, width: int) -> Iterator[Row]:
    for line, *cells in chunk.select("line", *map(str, range(width))).iter_rows():
        yield Row(line, [(cell or "").strip() for cell in cells])


def _holds_ids(column: Column) -> bool:
    """Tell a column that names each row's voter or game, and in the sample names hardly any twice."""
    return column.may_identify and len(column.counts) > signals.ALL_DISTINCT * len(column.cells)


class Survey:
    """Collects rows from the chunks of a table's body."""

    def __init__(self, table: Table, reading: Reading) -> None:
        self._table, self._last_sampled = table, table.sample[-1].line if table.sample else 0
        used = reading.columns()
        # Further names say nothing about a layout, and a stray mark would pass for a broken ballot.
        passed_over = used if reading.form.row == "mark" else [c for c in used if table[c].kind is Kind.TEXT]
        columns = [
            column for column in table.columns[: signals.MOST_COLUMNS_SURVEYED] if column.index not in passed_over
        ]
        values = {column.index: set(column.cells) for column in columns}
        self._values = {column: seen for column, seen in values.items() if len(seen) <= signals.FEW_VALUES}
        ids = [column for column in table.free(used) if _holds_ids(table[column])][:_MOST_ID_COLUMNS]
        self._ids: dict[int, list[pl.DataFrame]] = {column: [] for column in ids}
        self._kept: dict[int, Row] = {}
        self._has_more = False

    def telling_columns(self) -> list[int]:
        """List the columns in which two rows must agree to be merged. A precinct or a batch need not."""
        columns = (self._table[column] for column in self._values)
        return [each.index for each in columns if not each.is_named_for_voter or each.suggests("status", "year")]

    def add(self, chunk: pl.DataFrame) -> None:
        """Look at the next rows."""
        for column, hashes in self._ids.items():
            cell = pl.col(str(column))
            hashes.append(
                chunk.select(pl.col("line").cast(pl.Int64), id=pl.when(cell != "").then(cell.hash())).drop_nulls()
            )
        later = chunk[chunk["line"].search_sorted(self._last_sampled, "right") :]
        self._has_more |= len(later) > 0
        if not len(later) or not self._values:
            return
        distinct = later.select(pl.col(map(str, self._values)).unique().head(4 * signals.FEW_VALUES).implode())
        for name, (cells,) in distinct.to_dict(as_series=False).items():
            self._keep_new_values(later, int(name), {(cell or "").strip() for cell in cells})

    def _keep_new_values(self, chunk: pl.DataFrame, column: int, values: set[str]) -> None:
        seen = self._values[column]
        if new := values - seen:
            cell = pl.col(str(column)).fill_null("").str.strip_chars()
            is_early = pl.int_range(pl.len()).over(cell) < _ROWS_FOR_A_VALUE
            rows = chunk.filter(~cell.is_in(seen)).filter(is_early).head(_ROWS_FOR_A_VALUE * signals.FEW_VALUES)
            self._kept |= {row.line: row for row in _rows_of(rows, len(self._table.names))}
            seen |= new
        if len(seen) > signals.FEW_VALUES:
            del self._values[column]

    def _lines_that_share_an_id(self) -> set[int]:
        lines: set[int] = set()
        for hashes in self._ids.values():
            ids = pl.concat(hashes)
            if ids["id"].n_unique() < len(ids):
                shared = ids.filter(pl.col("id").is_duplicated())
                lines.update(shared.sort(pl.col("line").min().over("id"), "line")["line"].head(_ROWS_FOR_IDS))
        return {line for line in lines if line > self._last_sampled}

    def further_rows(self, sheet: Sheet) -> list[Row]:
        """Return the rows that the sample lacks. Those that share an id are fetched from the sheet again."""
        table, width = self._table, len(self._table.names)
        if table.first_line is not None and self._has_more and (wanted := self._lines_that_share_an_id()):
            for chunk in sheet.body(table.first_line, width, []):
                self._kept |= {row.line: row for row in _rows_of(chunk.filter(pl.col("line").is_in(wanted)), width)}
                if wanted <= self._kept.keys():
                    break
        return [row for _, row in sorted(self._kept.items()) if any(row.cells)]
