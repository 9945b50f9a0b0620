"""Read timestamps, so far as to put them in order."""

import math
import re

import numpy as np

from ...core.numeric.arrays import Array
from ..context import Context
from ..vocabulary.language import vocabulary
from .dates import parse_dates

_DAY = 86_400
_NUMBER = re.compile(r"\d+([.,]\d+)?")
_CLOCK = re.compile(
    r"(?<![\d.:+-])(?P<hour>\d\d?)(?P<mark>[:.h])(?P<minute>\d\d)(?:(?P=mark)(?P<second>[0-5]\d(?:\.\d+)?))?(?![\d.])"
    r"\s*(?P<half>[ap](?=\.? ?m\b))?(?:\.? ?m\.?)?"
    r"\s*(?:gmt|utc)?(?:(?P<sign>[+-])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?"
)
_HALF_BEFORE = {"午前": "a", "上午": "a", "午後": "p", "下午": "p"}


def has_clock(cell: str) -> bool:
    return bool(_CLOCK.search(cell.lower()))


def _seconds(cell: str) -> float:
    """Return the time of day in seconds, less its offset from UTC; or NaN if the cell has none."""
    clocks = list(_CLOCK.finditer(cell.lower()))
    if not clocks:
        return math.nan
    found = clocks[-1]  # a date with dots may look like one too
    hour = int(found["hour"])
    if half := found["half"] or next((half for word, half in _HALF_BEFORE.items() if word in cell), None):
        hour = hour % 12 + 12 * (half == "p")
    offset = 3600 * int(found["hours"] or 0) + 60 * int(found["minutes"] or 0)
    seconds = 3600 * hour + 60 * int(found["minute"]) + float(found["second"] or 0)
    return seconds + offset if found["sign"] == "-" else seconds - offset


def parse_moments(cells: list[str], column: str, context: Context) -> Array:
    """Return a number for each cell that grows with its time, or NaN where it has none."""
    if all(_NUMBER.fullmatch(cell) for cell in cells if cell):  # as a spreadsheet or Unix counts
        return np.array([float(cell.replace(",", ".") or "nan") for cell in cells])
    days = parse_dates(cells, column, vocabulary(), context).days
    seconds = np.array(list(map(_seconds, cells)))
    if np.isnat(days).all():
        return seconds
    return np.where(np.isnat(days), np.nan, days.astype(np.int64) * _DAY + np.nan_to_num(seconds))
