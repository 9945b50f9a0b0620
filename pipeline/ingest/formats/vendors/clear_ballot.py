"""Clear Ballot's table. Each oval's column is called `Choice_ID:contest:rank:rule:candidate:party`."""

import re
from collections.abc import Iterator

import polars as pl

from ....core.text import quoted
from ...context import Context
from ...parsed import Poll
from ..sheet import Row, Sheet
from .ovals import Oval, body_under, count_ovals
from .races import note_left_out, polls_of
from .record_split import RecordSplit

_CHOICE = re.compile(r"(?i)Choice_\d+(_\d+)?(:[^:]*){4}")
_RANKED = re.compile(r"(?s)[^:]*:(?P<race>.+?):(?P<rank>\d{1,5}):(?P<rule>[^:]*):(?P<name>.*):(?P<party>[^:]*)")
_UNRANKED = re.compile(r"(?s)[^:]*:(?P<race>.+):(?P<rank>)(?P<rule>[^:]*):(?P<name>[^:]*):(?P<party>[^:]*)")
_SEATS = re.compile(r"(?i)(?:winners|vote for)\D{0,20}(\d{1,6})")


def _header(sheet: Sheet) -> Row | None:
    return next((row for row in sheet.head[:8] if sum(bool(_CHOICE.match(cell)) for cell in row.cells) > 1), None)


def recognises(sheet: Sheet) -> bool:
    return _header(sheet) is not None


def _ovals(header: Row, context: Context) -> Iterator[Oval]:
    for column, cell in enumerate(header.cells):
        if not _CHOICE.match(cell):
            continue
        if not (found := _RANKED.fullmatch(cell) or _UNRANKED.fullmatch(cell)):
            raise context.error(f"{quoted(cell)} is not like Choice_1_1:contest:rank:rule:candidate:party", header.line)
        seats = int(stated[1]) if (stated := _SEATS.search(found["rule"])) else 0
        rank = int(found["rank"]) if found["rank"] else None
        yield Oval(column, found["race"], seats or None, found["name"], rank, found["party"])


def _readable(chunks: Iterator[pl.DataFrame], header: Row, context: Context) -> Iterator[pl.DataFrame]:
    """Leave out the cards that were obstructed or overlapped, or were unreadable and not remade."""
    numbers = {
        name.lower(): pl.col(str(column)).str.strip_chars().cast(pl.Float64, strict=False).fill_null(0)
        for column, name in enumerate(header.cells)
    }
    status, remade = numbers.get("status", pl.lit(0)), numbers.get("remade", pl.lit(0))
    n_unreadable = 0
    for chunk in chunks:
        readable = chunk.filter((status == 0) | (remade == 1))
        n_unreadable += len(chunk) - len(readable)
        if len(readable):
            yield readable
    note_left_out({"that the scanner could not read": n_unreadable}, context)


def read_sheet(sheet: Sheet, context: Context) -> list[Poll]:
    """Return the ranked races."""
    header = _header(sheet) or sheet.head[0]
    chunks = _readable(body_under([header], sheet, context), header, context)
    split = RecordSplit(context, header=header)
    races = count_ovals(list(_ovals(header, context)), chunks, split, context)
    return polls_of(races, "clear-ballot", "a Clear Ballot table", split, context)
