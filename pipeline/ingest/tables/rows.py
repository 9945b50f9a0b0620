"""A table's rows as integer codes, so that each distinct text is parsed once however often it stands."""

import math
import re
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np
import polars as pl
from numpy.typing import DTypeLike

from ...core.numeric.arrays import Array, compact, gather, present_codes, small_type
from ...core.text import quoted
from ..context import BadValueError
from ..doubts import Choice
from ..values.dates import Dates, parse_dates
from ..values.numbers import decimal_mark, reads_two_ways, without_thousands
from .ledger import Ledger
from .table import Table

Value = TypeVar("Value")

_DECIMAL_MARKS = {"point": ".", "comma": ","}
_FORMULA_ERROR = re.compile(r"#(ERROR!?|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!)")
_RECORDS = ('{"', '[{"')


def _check_name(text: str) -> float:
    if _FORMULA_ERROR.fullmatch(text):
        raise BadValueError("is a formula's error, not a name")
    if text.startswith(_RECORDS):
        raise BadValueError("holds records, not a name. --select can open it, as JSON")
    return 0


class Rows:
    """The cell of row r in column c is `texts[codes[c][r]]`. A row stands for `repeat[r]` equal ones."""

    def __init__(
        self, table: Table, ledger: Ledger, codes: dict[int, Array], texts: pl.Series, line: Array, repeat: Array
    ) -> None:
        self.table, self.context, self.words, self.ledger = table, table.context, table.words, ledger
        self.codes, self.texts, self.line, self.repeat = codes, texts, line, repeat
        self.has_typed_numbers = False  # a program wrote them out, so a point is no thousands separator
        self.identity: Array | None = None  # a hash of each game's id and time of day
        self.game_id: Array | None = None  # a hash of the id alone, or 0 where it is blank
        self.voter: list[int] = []  # the columns that name each ballot's voter, if they were loaded
        self.cast_at: list[int] = []
        self._counted = np.ones(len(line), np.bool_)
        self._dates: dict[int, Dates] = {}
        self._present: dict[int, Array] = {}
        self._faults: list[tuple[Array, Callable[[int], str]]] = []

    def __len__(self) -> int:
        return len(self.line)

    def leave_out(self, flags: Array, reason: str) -> None:
        """Enter the flagged rows in the ledger as not counted. A row keeps its first reason."""
        flags = flags & self._counted
        if flags.any():
            self.ledger.leave_out(reason, int(self.repeat[flags].sum()), int(self.line[flags].min()))
            self._counted &= ~flags

    def drop(self, flags: Array, reason: str) -> None:
        """Leave the flagged rows out, and forget them."""
        self.leave_out(flags, reason)
        if flags.any():
            kept = ~flags
            self._present.clear()
            self.codes = {column: codes[kept] for column, codes in self.codes.items()}
            self._dates = {column: Dates(d.days[kept], d.unreadable[kept]) for column, d in self._dates.items()}
            self.identity = None if self.identity is None else self.identity[kept]
            self.game_id = None if self.game_id is None else self.game_id[kept]
            self.line, self.repeat, self._counted = self.line[kept], self.repeat[kept], self._counted[kept]

    def flag(self, chosen: Array) -> Array:
        """Turn the indices of some rows into a flag for each row."""
        flags = np.zeros(len(self), np.bool_)
        flags[chosen] = True
        return flags

    def close(self) -> None:
        """Enter all other rows in the ledger as counted."""
        self.ledger.counted = int(self.repeat.sum(where=self._counted))

    def text(self, row: int, column: int) -> str:
        return str(self.texts[int(self.codes[column][row])]).strip()

    def present(self, column: int) -> Array:
        """Flag the `texts` that stand in a column."""
        if column not in self._present:
            self._present[column] = present_codes(self.codes[column], len(self.texts))
        return self._present[column]

    def _distinct(self, columns: Sequence[int]) -> tuple[list[str], Array]:
        """Return the distinct texts of some columns, and the index among them of each code."""
        seen = np.logical_or.reduce([self.present(column) for column in columns])
        return [text.strip() for text in self.texts.gather(np.flatnonzero(seen))], np.cumsum(seen, dtype=np.int32) - 1

    def distinct(self, columns: Sequence[int]) -> list[str]:
        return self._distinct(columns)[0]

    def _spread(self, columns: Sequence[int], by_code: Array) -> Array:
        """Return each cell's value at [column, row]."""
        values = np.empty((len(columns), len(self), *by_code.shape[1:]), by_code.dtype)
        for i, column in enumerate(columns):
            gather(by_code, self.codes[column], out=values[i])
        return values

    def cells(self, columns: Sequence[int], *, narrow: bool = False) -> tuple[list[str], Array]:
        """Return the distinct texts of some columns, and each cell's index at [column, row]: int32, unless `narrow`."""
        texts, index = self._distinct(columns)
        return texts, self._spread(columns, index.astype(small_type(len(texts))) if narrow else index)

    def check_names(self, columns: Sequence[int], texts: list[str]) -> None:
        """Reject the rows where a formula's error or a record stands for a name. `texts` are the distinct cells."""
        if any(_FORMULA_ERROR.fullmatch(text) or text.startswith(_RECORDS) for text in texts):
            self.parse(columns, _check_name)

    def names(self, columns: Sequence[int], *, narrow: bool = False) -> tuple[list[str], Array]:
        """Return `cells`, checked as names."""
        texts, index = self.cells(columns, narrow=narrow)
        self.check_names(columns, texts)
        return texts, index

    def ids(self, column: int) -> Array:
        """Number a column of ids from 1 without leaving Polars. An empty cell is 0."""
        present, index = compact(self.codes[column], len(self.texts))
        texts = self.texts.gather(present)
        if texts.str.contains("^[1-9][0-9]{0,17}$").all():  # plain numbers, which differ if their texts do
            return index.astype(np.int64) + 1
        ids = texts.str.normalize("NFKC").str.strip_chars().str.to_lowercase()
        ids = ids.str.strip_suffix(".0")
        is_given = ~ids.is_in(["", "nan", "n/a", "#n/a", "null"])
        numbers: Array = (ids.rank("dense").cast(pl.Int64) * is_given).to_numpy()[index]
        return numbers

    def test(self, column: int, test: Callable[[str], bool]) -> Array:
        """Flag the rows whose cell in a column passes a test."""
        texts, index = self._distinct([column])
        passes = np.array([test(text) for text in texts], np.bool_)
        return gather(passes[index], self.codes[column]) if passes.any() else np.zeros(len(self), np.bool_)

    def empty(self, columns: Sequence[int]) -> Array:
        """Flag the rows that have no text in any of the columns."""
        flags: Array = np.logical_and.reduce([self.test(column, lambda text: not text) for column in columns])
        return flags

    def parse_distinct(
        self, columns: Sequence[int], parser: Callable[[str], Value], fill: Value, among: Array | None = None
    ) -> tuple[list[Value], Array]:
        """Return the values of some columns, the first of which is `fill`, and each cell's index at [column, row].

        A row with a bad cell is rejected, if flagged in `among`.
        """
        texts, index = self._distinct(columns)
        values, reasons = [fill], {}
        for number, text in enumerate(texts, 1):
            try:
                values.append(parser(text))
            except BadValueError as error:
                values.append(fill)
                reasons[number] = f"{quoted(text) if text else 'the empty cell'} in column {{}} {error}"
        index = self._spread(columns, (index + 1).astype(small_type(len(values))))
        if reasons:
            bad = np.isin(index, list(reasons))

            def reason(row: int) -> str:
                at = int(bad[:, row].argmax())
                before, _, after = reasons[index[at, row]].rpartition("{}")
                return before + self.table.label(columns[at]) + after

            self.reject(np.logical_or.reduce(bad) & (True if among is None else among), reason)
        return values, index

    def parse(
        self,
        columns: Sequence[int],
        parser: Callable[[str], Any],
        fill: Any = math.nan,
        dtype: DTypeLike = np.float64,
        among: Array | None = None,
    ) -> Array:
        """Return the parsed cells at [column, row]. A row with a bad one is rejected, if flagged in `among`."""
        values, index = self.parse_distinct(columns, parser, fill, among)
        return gather(np.array(values, dtype), index)

    def with_number_style(
        self, columns: Sequence[int], parser: Callable[[str], Any], *, whole: bool = False
    ) -> Callable[[str], Any]:
        """Return a parser that reads a cell like `12,500` as the rest of its columns suggest."""
        texts = self.distinct(columns)
        unclear = [text for text in texts if reads_two_ways(text)]
        if not unclear:
            return parser
        decimal = _DECIMAL_MARKS.get(self.context.options.decimal_mark or "") or decimal_mark(texts)
        if decimal is None and self.has_typed_numbers and "." in unclear[0]:
            decimal = "."
        if decimal is None:
            decimal = self._guess_decimal_mark(columns[0], texts, unclear, whole)
        return lambda cell: parser(without_thousands(cell, decimal))

    def _guess_decimal_mark(self, column: int, texts: list[str], unclear: list[str], whole: bool) -> str:
        """Take the mark for decimals, unless the numbers must be whole, or others are in the hundreds."""
        mark, other = (",", ".") if "," in unclear[0] else (".", ",")
        has_hundreds = any(text.isdecimal() and len(text) == 3 for text in texts)
        name = {sign: {"decimal_mark": word} for word, sign in _DECIMAL_MARKS.items()}
        if whole and (mark == "," or not all(text.endswith("000") for text in unclear)):
            return other
        choices = {mark: Choice("with decimals", name[mark]), other: Choice("with thousands", name[other])}
        decimal, rival = (other, mark) if has_hundreds else (mark, other)
        finding = f"{quoted(unclear[0])} in column {self.table.label(column)} may have decimals or thousands"
        self.context.doubt("number-style", finding, choices[decimal], choices[rival])
        return decimal

    def dates(self, column: int) -> Dates:
        """Return each row's date. The first call decides the order of day and month."""
        if column not in self._dates:
            texts, index = self.cells([column])
            days, unreadable = parse_dates(texts, self.table.names[column], self.words, self.context)
            self._dates[column] = Dates(days[index[0]], unreadable[index[0]])
        return self._dates[column]

    def reject(self, bad: Array, reason: Callable[[int], str]) -> None:
        """Mark the flagged rows as bad. `reason(row)` says why."""
        if bad.any():
            self._faults.append((bad, reason))

    def good(self) -> Array:
        """Report the bad rows so far, the first in the file first, and flag all the others."""
        good = np.ones(len(self), np.bool_)
        for bad, _ in self._faults:
            good &= ~bad
        faulty = np.flatnonzero(~good)
        # So many bad rows mean a misunderstood table, which dropping them would turn into a wrong result.
        n_bad, n_rows = int(self.repeat[faulty].sum()), int(self.repeat.sum())
        is_widespread = n_bad > max(1, n_rows / 10) or n_bad == n_rows
        for row in faulty[np.argsort(self.line[faulty], kind="stable")]:
            reason = next(reason for bad, reason in self._faults if bad[row])(row)
            if is_widespread and self.context.options.on_bad_row == "fail":
                hint = "`beatpath inspect` shows how the table was understood, and --example or --columns changes that"
                raise self.context.error(
                    f"{reason}. Of {n_rows:,} rows, {n_bad:,} cannot be read. {hint}", self.line[row], "bad-row"
                )
            self.context.bad_row(reason, self.line[row], self.repeat[row])
        self.leave_out(~good, "bad")
        return good

    def drop_bad(self) -> None:
        """Report the bad rows so far and forget them."""
        good = self.good()
        self._faults.clear()
        self.drop(~good, "bad")
