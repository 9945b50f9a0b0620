"""Times and lengths of time as users write them, and the clock that they are measured by."""

import contextlib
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


def parse_moment(text: str, time_of_day: datetime.time) -> datetime.datetime:
    """Read an ISO date or time as UTC, without a zone. A date alone gets `time_of_day`."""
    with contextlib.suppress(ValueError):
        return datetime.datetime.combine(datetime.date.fromisoformat(text), time_of_day)
    try:
        moment = datetime.datetime.fromisoformat(text)
        return moment.astimezone(datetime.UTC).replace(tzinfo=None) if moment.tzinfo else moment
    except (ValueError, OverflowError):
        raise UsageError(f'{quoted(text)} is not a date like 2026-03-01, or a time like "2026-03-01 18:00"') from None


def utc_now() -> datetime.datetime:
    """Return the time as the table `runs` holds it: in UTC, without a zone."""
    return datetime.datetime.now(datetime.UTC).replace(tzinfo=None)
