"""VoteKit's profiles: a preamble with the candidates' codes, then a ballot to a row, with `&` around its weight."""

import re

from ...core.text import quoted
from ..context import BadValueError, Context
from ..parsed import Heading, Poll
from ..values.names import distinct_names
from .ballot_lines import Line, counted_line, parse_ballots, quantity, tiers_by
from .sheet import Sheet, all_rows, filled, first_cell

_JOINT = "\x02"  # between the cells of a ballot, which no cell holds
_CANDIDATE = re.compile(r"(?s)\((?P<name>.*?)(?::(?:str|int|float))?:(?P<code>[^:]*)\)")
_CODE = re.compile(r"""\s*(?:'([^']*)'|"([^"]*)"|([^\s,'"]+))\s*(?:,|$)""")


def recognises(sheet: Sheet) -> bool:
    return any(re.fullmatch(r"(?i)vote[ _]?kit[ _]\w* ?profile", first_cell(row)) for row in sheet.head[:4])


def _codes(cell: str) -> list[str]:
    """Read a set such as `{'A', 'B'}`."""
    if not re.fullmatch(r"(\{.*\})?", cell) or _CODE.sub("", cell[1:-1]).strip():
        raise BadValueError(f"{quoted(cell)} is not a set of candidates like {{'A'}}")
    return ["".join(parts) for parts in _CODE.findall(cell[1:-1])]


def read_sheet(sheet: Sheet, context: Context) -> list[Poll]:
    """Return the one election. A profile of scores ranks the higher first, and takes 0 for unranked."""
    firsts = [first_cell(row) for row in sheet.head[:16]]
    header = next((row for row in sheet.head[:16] if {"&", "Weight"} <= set(row.cells)), None)
    if header is None or "Candidates" not in firsts[:-1]:
        raise context.error("the preamble of this VoteKit profile is incomplete", sheet.head[0].line)
    declaration = sheet.head[firsts.index("Candidates") + 1]
    declared = [found for cell in declaration.cells if (found := _CANDIDATE.fullmatch(cell))]
    number = {found["code"]: i for i, found in enumerate(declared)}
    if len(number) != filled(declaration):
        raise context.error("each candidate needs a code of its own, as in (Oak:0)", declaration.line)
    columns = [cell for cell in header.cells[: header.cells.index("&")] if cell]
    start = header.cells.index("&") - len(columns)
    are_ranks = all(column.startswith("Ranking_") for column in columns)

    def candidate(code: str) -> int:
        if code not in number:
            raise BadValueError(f"{quoted(code)} is not the code of a candidate")
        return number[code]

    def parse(text: str) -> Line:
        *cells, before, weight, after = text.split(_JOINT)
        if (before, after) != ("&", "&"):
            raise BadValueError("its weight does not stand between two &")
        if are_ranks:
            return counted_line([list(map(candidate, _codes(cell))) for cell in cells], weight)
        scores = {candidate(code): score(cell) for code, cell in zip(columns, cells, strict=True) if cell}
        scored = {entrant: -value for entrant, value in scores.items() if value}
        return counted_line(tiers_by(scored, scored.values()), weight)

    def score(cell: str) -> float:
        return quantity(cell, "score", whole=False)

    end = start + len(columns) + 3  # the voters that may follow are not read
    rows = all_rows(sheet, header.line + 1, end)
    ballots = parse_ballots(((row.line, _JOINT.join(row.cells[start:end])) for row in rows), parse, context)
    names = distinct_names([found["name"] for found in declared], number)
    return [Poll(Heading(), "votekit", names, ballots, reading="a VoteKit profile")]
