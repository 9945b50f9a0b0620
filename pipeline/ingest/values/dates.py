"""Read a column of dates. The order of day and month is decided by the whole column."""

import contextlib
import datetime
import re
from typing import NamedTuple

import numpy as np

from ...core import limits
from ...core.numeric.arrays import Array
from ...core.text import plain, quoted
from ..context import Context
from ..vocabulary.language import Vocabulary, months

_YEAR_FIRST = re.compile(r"(?<!\d)(\d{4})(?:[-/.年] ?(\d\d?)[-/.月] ?(\d\d?)|(\d\d)(\d\d))(?!\d)")
_YEAR_LAST = re.compile(r"(?<![\d:])(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}(?!\d)|\d\d(?![\d:]))")
_DAY_THEN_NAME = re.compile(r"(?<![\d:])(\d\d?)(?:st|nd|rd|th)?[-/. ]*([^\W\d_]{3,})[-/., ]+(\d{4}|\d\d)(?![\d:])")
_NAME_THEN_DAY = re.compile(r"([^\W\d_]{3,})[-/. ]+(\d\d?)(?:st|nd|rd|th)?[-/., ]+(\d{4}|\d\d)(?![\d:])")
_ISO_OR_EMPTY = re.compile(r"([12]\d{3}-\d\d-\d\d)?", re.ASCII)
_SERIAL = re.compile(r"([1-7]\d{4})([.,]\d+)?")
_EPOCH = re.compile(r"(\d{9,10})(\d{3})?(\.\d+)?")
_EXCEL_DAY_ZERO, _UNIX_DAY_ZERO = datetime.date(1899, 12, 30), datetime.date(1970, 1, 1)


class Dates(NamedTuple):
    """Days as datetime64, NaT where there is none; and which cells held something else."""

    days: Array
    unreadable: Array


def _day(year: str, month: int | str | None, day: str) -> datetime.date | None:
    century = 0
    if len(year) == 2:
        century = 2000 if int(year) < 45 else 1900
    try:
        return datetime.date(int(year) + century, int(month or 0), int(day))
    except ValueError:
        return None


def _month(name: str) -> int | None:
    return months().get(name[:4]) or months().get(name[:3])


def _unambiguous(text: str) -> datetime.date | None:
    if found := _SERIAL.fullmatch(text):
        return _EXCEL_DAY_ZERO + datetime.timedelta(int(found[1]))
    if found := _EPOCH.fullmatch(text):
        return _UNIX_DAY_ZERO + datetime.timedelta(int(found[1]) // 86400)
    if found := _YEAR_FIRST.search(text):
        return _day(found[1], found[2] or found[4], found[3] or found[5])
    if (found := _DAY_THEN_NAME.search(text)) and _month(found[2]):
        return _day(found[3], _month(found[2]), found[1])
    if found := _NAME_THEN_DAY.search(text):
        return _day(found[3], _month(found[1]), found[2])
    return None


def _readings(cell: str) -> tuple[datetime.date | None, datetime.date | None]:
    """Return the date when read day first, and when read month first."""
    text = " ".join(plain(cell[: limits.VALUE_LENGTH]).split())
    if found := _YEAR_LAST.search(text):
        day_first = _day(found[4], found[3], found[1])
        # Nobody writes the month first with dots, unless the date can be nothing else.
        return day_first, day_first if found[2] == "." and day_first else _day(found[4], found[1], found[3])
    day = _unambiguous(text)
    return day, day


def is_date(cell: str) -> bool:
    return any(_readings(cell))


def parse_dates(cells: list[str], column: str, words: Vocabulary, context: Context) -> Dates:
    """Read a column's distinct cells."""
    if all(map(_ISO_OR_EMPTY.fullmatch, cells)):
        with contextlib.suppress(ValueError):  # NumPy is far quicker, but stops at a day that does not exist
            return Dates(np.array(cells, "datetime64[D]"), np.zeros(len(cells), np.bool_))
    both = np.array([_readings(cell) for cell in cells], "datetime64[D]").reshape(-1, 2)
    readings = {"dmy": both[:, 0], "mdy": both[:, 1]}
    valid = {order: int((~np.isnat(days)).sum()) for order, days in readings.items()}
    order = context.options.date_order
    differing = np.flatnonzero((both[:, 0] != both[:, 1]) & ~np.isnat(both).any(axis=1))
    if order is None and valid["dmy"] != valid["mdy"]:
        order = context.date_order_proved = max(valid, key=lambda name: valid[name])
    elif order is None and len(differing):
        # Games cluster in time, and the wrong order scatters them over the year.
        order = min(readings, key=lambda name: np.nanmax(readings[name]) - np.nanmin(readings[name]))
        context.date_order_guessed = order
        context.warn(
            "date",
            f"the dates in column {quoted(column)}, such as {quoted(min(cells[i] for i in differing))}, "
            f"are ambiguous; they were read with the {'day' if order == 'dmy' else 'month'} first. "
            "Settle it with `--date-order dmy` or `--date-order mdy`",
        )
    days = readings[order or "dmy"]
    unreadable = np.isnat(days)
    for i in np.flatnonzero(unreadable):
        unreadable[i] = not (words.is_cell(cells[i], "missing", "unplayed") or "??" in cells[i])
    return Dates(days, unreadable)
