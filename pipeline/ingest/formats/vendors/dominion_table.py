"""Dominion's export as a table. Its header rows hold the election, the contests, `Name(rank)`, and the ids' names."""

import re

from ....core.text import quoted
from ...context import Context
from ...parsed import Poll
from ...vocabulary.words import key_of
from ..sheet import Row, Sheet, first_cell
from .ovals import Oval, body_under, count_ovals
from .races import polls_of
from .record_split import RecordSplit

_RULES = re.compile(r"(?is)(.*?)\s*\((?:Number of positions|Vote For) *= *(\d{1,6})(, *Number of ranks *= *\d+)?\)")
_RANKED = re.compile(r"(?s)(.*?)\s*\((\d{1,5})\)")


def _header(sheet: Sheet) -> list[Row] | None:
    for contests, candidates, ids in zip(sheet.head[:8], sheet.head[1:], sheet.head[2:], strict=False):
        names = {key_of(cell).replace(" ", "") for cell in ids.cells[:12]}
        if names.isdisjoint({"cvrnumber", "tabulatornum", "imprintedid", "ballottype"}):
            continue
        if any(map(_RULES.fullmatch, contests.cells)) or any(map(_RANKED.fullmatch, candidates.cells)):
            return [contests, candidates, ids]
    return None


def recognises(sheet: Sheet) -> bool:
    return _header(sheet) is not None


def read_sheet(sheet: Sheet, context: Context) -> list[Poll]:
    """Return the ranked races."""
    header = _header(sheet) or []
    contests, candidates, ids = header
    ovals, title = [], ""
    for column, candidate in enumerate(candidates.cells):
        title = contests.cell(column) or title  # a workbook may have merged a contest's cells
        if not candidate or not title:
            continue
        rules, ranked = _RULES.fullmatch(title), _RANKED.fullmatch(candidate)
        race, seats = (rules[1], int(rules[2]) or None) if rules else (title, None)
        if ranked:
            ovals.append(Oval(column, race, seats, ranked[1], int(ranked[2]), ids.cell(column)))
        elif rules and rules[3]:
            raise context.error(f"{quoted(candidate)} in {quoted(race)} is not a name and a rank", candidates.line)
        else:
            ovals.append(Oval(column, race, seats, candidate, None))
    split = RecordSplit(context, header=ids)
    races = count_ovals(ovals, body_under(header, sheet, context), split, context)
    election = first_cell(sheet.head[0]) if sheet.head[0].line < contests.line else ""
    return polls_of(races, "dominion-table", "a Dominion table", split, context, election=election)
