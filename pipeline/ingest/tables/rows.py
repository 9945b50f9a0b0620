"""A table's rows as integer codes, so that each distinct text is parsed once however often it stands."""

import math
import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import DTypeLike

from ...core.numeric.arrays import Array, compact
from ...core.text import quoted
from ..context import BadValueError
from ..values.dates import Dates, parse_dates
from .header import Header

_FORMULA_ERROR = re.compile(r"#(ERROR!?|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!)")


def _check_name(text: str) -> float:
    if _FORMULA_ERROR.fullmatch(text):
        raise BadValueError("is a formula's error, not a name")
    return 0


class Rows:
    """The cell of row r in column c is `texts[codes[c][r]]`. A row stands for `repeat[r]` equal ones."""

    def __init__(self, header: Header, codes: dict[int, Array], texts: pl.Series, line: Array, repeat: Array) -> None:
        self.header, self.context = header, header.context
        self.codes, self.texts, self.line, self.repeat = codes, texts, line, repeat
        self._dates: dict[int, Dates] = {}
        self._faults: list[tuple[Array, Callable[[int], str]]] = []

    def __len__(self) -> int:
        return len(self.line)

    def keep(self, chosen: Array) -> None:
        """Forget the rows that are not flagged."""
        if not chosen.all():
            self.codes = {column: codes[chosen] for column, codes in self.codes.items()}
            self._dates = {column: Dates(d.days[chosen], d.unreadable[chosen]) for column, d in self._dates.items()}
            self.line, self.repeat = self.line[chosen], self.repeat[chosen]

    def text(self, row: int, column: int) -> str:
        return str(self.texts[int(self.codes[column][row])]).strip()

    def cells(self, columns: Sequence[int]) -> tuple[list[str], Array]:
        """Return the distinct texts of some columns, and each cell's index at [column, row]."""
        present, index = compact(np.stack([self.codes[column] for column in columns], dtype=np.intp), len(self.texts))
        return [text.strip() for text in self.texts.gather(present)], index

    def names(self, columns: Sequence[int]) -> tuple[list[str], Array]:
        """Return `cells`, and reject the rows where a formula's error stands for a name."""
        texts, index = self.cells(columns)
        if any(map(_FORMULA_ERROR.fullmatch, texts)):
            self.parse(columns, _check_name)
        return texts, index

    def ids(self, column: int) -> Array:
        """Number a column of ids from 1 without leaving Polars. An empty cell is 0."""
        present, index = compact(self.codes[column], len(self.texts))
        ids = self.texts.gather(present).str.normalize("NFKC").str.strip_chars().str.to_lowercase()
        ids = ids.str.strip_suffix(".0")
        is_given = ~ids.is_in(["", "nan", "n/a", "#n/a", "null"])
        numbers: Array = (ids.rank("dense").cast(pl.Int64) * is_given).to_numpy()[index]
        return numbers

    def test(self, column: int, test: Callable[[str], bool]) -> Array:
        """Flag the rows whose cell in a column passes a test."""
        texts, index = self.cells([column])
        flags: Array = np.array([test(text) for text in texts], np.bool_)[index[0]]
        return flags

    def empty(self, columns: Sequence[int]) -> Array:
        """Flag the rows that have no text in any of the columns."""
        texts, index = self.cells(columns)
        flags: Array = np.logical_and.reduce(np.array([not text for text in texts], np.bool_)[index])
        return flags

    def parse(
        self,
        columns: Sequence[int],
        parser: Callable[[str], Any],
        fill: Any = math.nan,
        dtype: DTypeLike = np.float64,
        among: Array | None = None,
    ) -> Array:
        """Return the parsed cells at [column, row]. A row with a bad one is rejected, if flagged in `among`."""
        texts, index = self.cells(columns)
        values, reasons = [], {}
        for code, text in enumerate(texts):
            try:
                values.append(parser(text))
            except BadValueError as error:
                values.append(fill)
                reasons[code] = f"{quoted(text) if text else 'the empty cell'} in column {{}} {error}"
        if reasons:
            bad = np.isin(index, list(reasons))

            def reason(row: int) -> str:
                at = int(bad[:, row].argmax())
                before, _, after = reasons[index[at, row]].rpartition("{}")
                return before + self.header.label(columns[at]) + after

            self.reject(np.logical_or.reduce(bad) & (True if among is None else among), reason)
        parsed: Array = np.array(values, dtype).reshape(len(texts), *np.shape(fill)).take(index, axis=0)
        return parsed

    def dates(self, column: int) -> Dates:
        """Return each row's date. The first call decides the order of day and month."""
        if column not in self._dates:
            texts, index = self.cells([column])
            days, unreadable = parse_dates(texts, self.header.names[column], self.context)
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
        for row in faulty[np.argsort(self.line[faulty], kind="stable")]:
            reason = next(reason for bad, reason in self._faults if bad[row])
            self.context.bad_row(reason(row), self.line[row], self.repeat[row])
        return good

    def drop_bad(self) -> None:
        """Report the bad rows so far and forget them."""
        good = self.good()
        self._faults.clear()
        self.keep(good)
