"""Watch a table's rows go by, and keep those that show something which its first rows do not.

A reading is chosen by a sample. With these rows added, the sample has a few rows for every value of each column
that has few values,
and some rows that share an id. So a status or a weight is seen wherever in the file it stands.
"""

from collections import Counter
from collections.abc import Iterator

import polars as pl

from ..formats.sheet import Row, Sheet
from ..values.voters import voter_keys
from . import signals
from .profiles import Column, Kind
from .reading import Reading
from .table import Table

_ROWS_FOR_A_VALUE, _SHARED_IDS, _MOST_ID_COLUMNS, _MOST_ROWS = 3, 20, 3, 1000


def _rows_of(chunk: pl.DataFrame, width: int) -> Iterator[Row]:
    for line, *cells in chunk.select("line", *map(str, range(width))).iter_rows():
        yield Row(line, [(cell or "").strip() for cell in cells])


def _holds_ids(column: Column) -> bool:
    """Recognise a column that names each row's voter or game, and in the sample names hardly any twice."""
    return (column.may_identify or column.mentions_voter) and len(column.counts) > signals.ALL_DISTINCT * len(
        column.cells
    )


class Survey:
    """Collects rows from the chunks of a table's body."""

    def __init__(self, table: Table, reading: Reading, voter: list[int]) -> None:
        self._table, self._voter = table, voter
        self._voter_hashes: list[pl.Series] = []
        self._has_merged_voters = False
        used = reading.columns()
        # Further names say nothing about a layout, and a stray mark would pass for a broken ballot.
        passed_over = used if reading.form.row == "mark" else [c for c in used if table[c].kind is Kind.TEXT]
        columns = [
            column for column in table.columns[: signals.MOST_COLUMNS_SURVEYED] if column.index not in passed_over
        ]
        values = {column.index: Counter(column.cells) for column in columns}
        self._values = {column: seen for column, seen in values.items() if len(seen) <= signals.FEW_VALUES}
        ids = [column for column in table.free(used) if _holds_ids(table[column])][:_MOST_ID_COLUMNS]
        self._ids: dict[int, list[pl.Series]] = {column: [] for column in ids}
        self._kept: list[Row] = []
        self._n_seen = 0
        self._has_more = False

    def telling_columns(self) -> list[int]:
        """List the columns in which two rows must agree to be merged. A precinct or a batch need not."""
        columns = (self._table[column] for column in self._values)
        telling = [each.index for each in columns if not each.is_named_for_voter or each.suggests("status", "year")]
        return [*telling, *self._voter]

    def has_repeated_voter(self) -> bool:
        hashes = pl.concat(self._voter_hashes or [pl.Series(dtype=pl.UInt64)])
        return self._has_merged_voters or hashes.n_unique() < len(hashes)

    def _after_sample(self, chunk: pl.DataFrame, n_before: int) -> pl.DataFrame:
        """Leave out the sampled rows. JSON may have all its rows on one line."""
        sample = self._table.sample
        last = sample[-1].line if sample else 0
        if n_before >= len(sample) and len(chunk) and chunk["line"][0] > last:
            return chunk
        on_one_line = len(sample) > 1 and sample[-2].line == last
        return chunk[max(0, len(sample) - n_before) if on_one_line else chunk["line"].search_sorted(last, "right") :]

    def add(self, chunk: pl.DataFrame) -> None:
        """Look at the next rows."""
        if self._voter:
            keys = voter_keys(chunk.select(pl.concat_str(map(str, self._voter), ignore_nulls=True)).to_series())
            self._voter_hashes.append(keys.drop_nulls().hash())
            self._has_merged_voters |= "repeat" in chunk.columns and (chunk["repeat"].filter(keys != "") > 1).any()
        for column, hashes in self._ids.items():
            cells = chunk[str(column)]
            hashes.append(cells.filter(cells != "").hash())
        later = self._after_sample(chunk, self._n_seen)
        self._n_seen += len(chunk)
        self._has_more |= len(later) > 0
        if not len(later) or not self._values:
            return
        distinct = later.select(pl.col(map(str, self._values)).unique().head(4 * signals.FEW_VALUES).implode())
        for name, (cells,) in distinct.to_dict(as_series=False).items():
            self._keep_new_values(later, int(name), {(cell or "").strip() for cell in cells})

    def _keep_new_values(self, chunk: pl.DataFrame, column: int, values: set[str]) -> None:
        seen = self._values[column]
        if scarce := {value for value in values if seen[value] < _ROWS_FOR_A_VALUE}:
            cell = pl.col(str(column)).fill_null("").str.strip_chars()
            is_early = pl.int_range(pl.len()).over(cell) < _ROWS_FOR_A_VALUE
            rows = chunk.filter(cell.is_in(scarce)).filter(is_early).head(_ROWS_FOR_A_VALUE * signals.FEW_VALUES)
            self._keep(rows)
            seen.update(rows.select(cell).to_series())
            seen.update(scarce - seen.keys())
        if len(seen) > signals.FEW_VALUES:
            del self._values[column]

    def _keep(self, rows: pl.DataFrame) -> None:
        self._kept += [row for row in _rows_of(rows, len(self._table.names)) if row not in self._kept]

    def _keep_shared_ids(self, sheet: Sheet, column: int, first_line: int) -> None:
        """Fetch the rows of the first few ids that appear twice."""
        ids = pl.concat(self._ids[column])
        if ids.n_unique() == len(ids):
            return
        shared = ids.filter(ids.is_duplicated()).unique(maintain_order=True).head(_SHARED_IDS).implode()
        cell, n_seen, n_left = pl.col(str(column)), 0, int(ids.is_in(shared).sum())
        for chunk in sheet.body(first_line, len(self._table.names), []):
            rows = self._after_sample(chunk, n_seen).filter(cell.hash().is_in(shared))
            self._keep(rows.filter(pl.int_range(pl.len()).over(cell) < _ROWS_FOR_A_VALUE))
            n_seen += len(chunk)
            n_left -= len(chunk.filter(cell.hash().is_in(shared)))
            if n_left <= 0 or len(self._kept) > _MOST_ROWS:
                return

    def further_rows(self, sheet: Sheet) -> list[Row]:
        """Return the rows that the sample lacks. Those that share an id are fetched from the sheet again."""
        if self._table.first_line is not None and self._has_more:
            for column in self._ids:
                self._keep_shared_ids(sheet, column, self._table.first_line)
        return sorted((row for row in self._kept if any(row.cells)), key=lambda row: row.line)
