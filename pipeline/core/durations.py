"""Lengths of time as users write them, and the clock that they are measured by."""

import datetime
import re

from .errors import UsageError
from .text import quoted

_SECONDS = {"": 1, "s": 1, "m": 60, "h": 3600, "d": 86400, "w": 604800}


def parse_duration(text: str) -> datetime.timedelta:
    """Read seconds, or a number with a unit."""
    found = re.fullmatch(r"(\d{1,7}(?:\.\d+)?) ?([smhdw]?)", text.strip())
    if not found or not float(found[1]):
        raise UsageError(f"{quoted(text)} is not an interval like 90, 15m, 6h or 1d")
    return datetime.timedelta(seconds=float(found[1]) * _SECONDS[found[2]])


def utc_now() -> datetime.datetime:
    """Return the time as the table `runs` holds it: in UTC, without a zone."""
    return datetime.datetime.now(datetime.UTC).replace(tzinfo=None)
