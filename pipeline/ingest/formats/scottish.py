"""Scottish council elections as VoteKit has them: BLT with commas and no closing zeros, then `Candidate 1` rows."""

import csv
import re
from collections.abc import Iterator

from ...core.text import quoted
from ..context import BadValueError, Context
from ..parsed import Heading, Poll
from ..values.names import distinct_names
from .ballot_lines import Line, counted_line, parse_ballots, stated_seats
from .council_files import facts_in_name
from .decoding import text_lines
from .sheet import Row, Sheet, all_rows, first_cell

_LABEL = re.compile(r"(?i)Candidate\s(\d{1,9})")


def _filled(row: Row) -> list[str]:
    return [cell.removesuffix(".0") for cell in row.cells if cell]


def _first_row(sheet: Sheet) -> Row | None:
    """Return the row with the numbers of candidates and seats. Only text, such as a title, may stand above it."""
    first = next((row for row in sheet.head[:5] if first_cell(row)[:1].isdecimal()), Row(0, []))
    cells = _filled(first)
    return first if len(cells) == 2 and all(re.fullmatch("[0-9]{1,4}", cell) for cell in cells) else None


def recognises(sheet: Sheet) -> bool:
    """Recognise the format by its first rows of numbers, since the names come last and may be far below."""
    if (first := _first_row(sheet)) is None:
        return False
    rest = [_filled(row) for row in sheet.head if row.line > first.line]
    if (
        any(len(cells) > 1 and _LABEL.fullmatch(cells[0]) and not _LABEL.fullmatch(cells[1]) for cells in rest[1:])
        and rest[0][0].isdecimal()
    ):
        return True
    if first is not sheet.head[0]:  # a header over numbers makes a table
        return False
    m, seats = map(int, _filled(first))
    allowed = set(map(str, range(1, m + 1)))
    ballots = [cells[1:] for cells in rest if cells and cells[0].isdecimal()]
    is_sound = all(set(ballot) <= allowed and len(set(ballot)) == len(ballot) for ballot in ballots)
    return 0 < seats < m and len(ballots) == len(rest) and is_sound and len(set(map(len, ballots))) > 2


def _cells(text: str) -> list[str]:
    """Split a line. The published files leave the quotes within a name as they are."""
    try:
        return next(csv.reader([text], skipinitialspace=True, strict=True))
    except csv.Error:
        return re.split(r'" *, *"', text.rstrip(", ").strip('"'))


def _rows(sheet: Sheet, start: int, width: int, context: Context) -> Iterator[Row]:
    if sheet.separator != "comma":
        yield from all_rows(sheet, start, width)
        return
    for line, text in text_lines(context):
        if line >= start and not text.startswith(("# ", "```")):
            yield Row(line, [cell.strip() for cell in _cells(text)])


def read_sheet(sheet: Sheet, context: Context) -> list[Poll]:
    """Return the one election."""
    first = _first_row(sheet) or sheet.head[0]
    stated, seats = _filled(first)
    m = int(stated)
    width = max(len(row.cells) for row in sheet.head) + m + 3
    rows = [(row.line, _filled(row)) for row in _rows(sheet, first.line + 1, width, context) if any(row.cells)]
    end = next((i for i, (_, cells) in enumerate(rows) if _LABEL.fullmatch(cells[0])), len(rows))
    named = {int(found[1]): cells[1:] for _, cells in rows[end:] if (found := _LABEL.fullmatch(cells[0])) and cells[1:]}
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
    names = distinct_names([named[i + 1][0] for i in range(m)], number)
    parties = {name: named[i][1] for i, name in enumerate(names, 1) if named[i][1:]}
    heading = Heading(title=rest[0][1][0] if rest else None, facts=facts_in_name(context.file.plain_name.stem))
    seat_count = stated_seats(seats, first.line, context)
    return [
        Poll(
            heading,
            "scottish",
            names,
            ballots,
            reading="a Scottish council election",
            seats=seat_count,
            parties=parties,
        )
    ]
