"""Choose the sheets of a file that hold ballots or games, and read them."""

import dataclasses

from ...core.errors import InputError
from ...core.text import quoted, quoted_list
from ..context import Context
from ..formats.sheet import Sheet
from ..parsed import Heading, Parsed, Poll
from .detection import Table, detect, read_table


def _tables(sheets: list[Sheet], context: Context) -> dict[str, Table]:
    """Detect each sheet's layout. Where some have telling column names, mere numbers are passed over."""
    tables: dict[str, Table] = {}
    refusals: dict[str, tuple[int, InputError]] = {}
    for sheet in sheets:
        context.sheet = quoted(sheet.name) if sheet.name else None
        try:
            if sheet.name not in tables:
                tables[sheet.name] = detect(sheet, context)
        except InputError as refusal:
            if sheet.head:
                refusals.setdefault(sheet.name, (sum(len(row.cells) for row in sheet.head), refusal))
    context.sheet = None
    if not tables:
        raise max(refusals.values(), key=lambda each: each[0])[1] if refusals else context.error("it is empty")
    chosen = {name: table for name, table in tables.items() if not table.plan.by_values} or tables
    if others := [sheet.name for sheet in sheets if sheet.head and sheet.name not in chosen]:
        context.warn("rival-reading", f"sheet {quoted_list(others)} was passed over; to read one, name it with --sheet")
    return chosen


def _within(sheet: str, found: Parsed) -> Parsed:
    def keyed(heading: Heading) -> Heading:
        return heading._replace(key=(sheet, *heading.key))

    if isinstance(found, Poll):
        return dataclasses.replace(found, heading=keyed(found.heading))
    return dataclasses.replace(found, headings=list(map(keyed, found.headings)))


def read_sheets(sheets: list[Sheet], context: Context) -> list[Parsed]:
    """Return what the sheets hold. Several are separate contests, unless `combine` joins them."""
    tables = _tables(sheets, context)
    found: list[Parsed] = []
    if any(tables):
        context.describe("sheets read", quoted_list(tables, 30))
    for name, table in tables.items():
        context.sheet = quoted(name) if name else None
        if table.sheet.separator:
            context.describe("separator", table.sheet.separator)
        apart = len(tables) > 1 and not context.options.combine
        found += [_within(name, each) if apart else each for each in read_table(table)]
    context.sheet = None
    return found
