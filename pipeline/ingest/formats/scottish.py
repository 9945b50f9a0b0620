"""Scottish council elections as VoteKit has them: BLT with commas and no closing zeros, then `Candidate 1` rows."""

import csv
import re
from collections.abc import Iterator

from ...core.text import quoted
from ..context import BadValueError, Context
from ..parsed import Heading, Poll
from ..values.names import distinct_names
from .ballot_lines import Line, counted_line, parse_ballots, stated_seats
from .decoding import text_lines
from .sheet import Row, Sheet, all_rows

_LABEL = re.compile(r"Candidate (\d{1,9})")
_ALL_QUOTED = re.compile(r'"+(.*?)"+[, ]*')


def _filled(row: Row) -> list[str]:
    return [cell.removesuffix(".0") for cell in row.cells if cell]


def recognises(sheet: Sheet) -> bool:
    """The names come last, perhaps far below. So this goes by the numbers: two, then counts and distinct candidates."""
    first, *rest = [_filled(row) for row in sheet.head] or [[]]
    if len(first) != 2 or not all(cell.isascii() and cell.isdecimal() and len(cell) < 5 for cell in first):
        return False
    if any(cells and _LABEL.fullmatch(cells[0]) for cells in rest):
        return True
    m, seats = map(int, first)
    allowed = set(map(str, range(1, m + 1)))
    ballots = [cells[1:] for cells in rest if cells and cells[0].isdecimal()]
    is_sound = all(set(ballot) <= allowed and len(set(ballot)) == len(ballot) for ballot in ballots)
    return 0 < seats < m and len(ballots) == len(rest) and is_sound and len(set(map(len, ballots))) > 2


def _rows(sheet: Sheet, width: int, context: Context) -> Iterator[Row]:
    """Yield the rows after the first. The published files leave quotes within names as they are."""
    start = sheet.head[0].line + 1
    if sheet.separator != "comma":
        yield from all_rows(sheet, start, width)
        return
    for line, text in text_lines(context):
        if line >= start and not text.startswith(("# ", "```")):
            quoted_cells = _ALL_QUOTED.fullmatch(text)
            cells = (
                re.split(r'" *, *"', quoted_cells[1])
                if quoted_cells
                else next(csv.reader([text], skipinitialspace=True))
            )
            yield Row(line, [cell.strip().replace('""', '"') for cell in cells])


def read_sheet(sheet: Sheet, context: Context) -> list[Poll]:
    """Return the one election."""
    first = sheet.head[0]
    stated, seats = _filled(first)
    m = int(stated)
    width = max(len(row.cells) for row in sheet.head) + m + 3
    rows = [(row.line, _filled(row)) for row in _rows(sheet, width, context) if any(row.cells)]
    end = next((i for i, (_, cells) in enumerate(rows) if _LABEL.fullmatch(cells[0])), len(rows))
    named = {int(found[1]): cells[1] for _, cells in rows[end:] if (found := _LABEL.fullmatch(cells[0])) and cells[1:]}
    if named.keys() != set(range(1, m + 1)):
        message = f"the first line promises {m} candidates, but {len(named)} names follow. Is the file cut short?"
        raise context.error(message, rows[-1][0] if rows else first.line)
    rest = [(line, cells) for line, cells in rows[end:] if not _LABEL.fullmatch(cells[0])]
    if len(rest) > 1:
        raise context.error("only the ward's name may follow the candidates", rest[1][0])
    number = {str(i + 1): i for i in range(m)}

    def parse(text: str) -> Line:
        count, *choices = text.split(",")
        if strangers := [choice for choice in choices if choice not in number]:
            raise BadValueError(f"{quoted(strangers[0])} is not one of the candidates 1 to {m}")
        return counted_line([[number[choice]] for choice in choices], count)

    ballots = parse_ballots(((line, ",".join(cells)) for line, cells in rows[:end]), parse, context)
    names = distinct_names([named[i + 1] for i in range(m)], number)
    heading = Heading(title=rest[0][1][0] if rest else None)
    seat_count = stated_seats(seats, first.line, context)
    return [Poll(heading, "scottish", names, ballots, reading="a Scottish council election", seats=seat_count)]
