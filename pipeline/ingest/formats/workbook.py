"""Spreadsheets: xlsx, xls and ods. Every sheet that holds ballots or games is read."""

import dataclasses

import polars as pl

from beatpath.pipeline.core.errors import InputError
from beatpath.pipeline.core.text import fold, quoted, quoted_list
from beatpath.pipeline.ingest.context import Context
from beatpath.pipeline.ingest.formats.sheet import Row, Sheet, head_of
from beatpath.pipeline.ingest.formats.workbook_cells import load_sheets
from beatpath.pipeline.ingest.parsed import Found, Heading, Poll
from beatpath.pipeline.ingest.tables.detection import Table, detect, read_table


def _sheet(cells: pl.DataFrame, context: Context) -> Sheet:
    table = cells.rename({name: str(i) for i, name in enumerate(cells.columns)}).with_row_index("line", 1)
    rows = (Row(line, [cell or "" for cell in row]) for line, *row in table.iter_rows())
    return Sheet(head_of(rows, context), lambda start, width, merge_on: iter([table.filter(pl.col("line") >= start)]))


def _chosen_sheets(names: list[str], context: Context) -> list[str]:
    wanted = context.options.sheet
    if wanted is None:
        return names
    found = [name for name in names if fold(name) == fold(wanted)]
    found = found or [name for number, name in enumerate(names, 1) if str(number) == wanted]
    if not found:
        raise context.error(f"it has no sheet {quoted(wanted)}; its sheets are {quoted_list(names, 20)}")
    return found


def _tables(book: dict[str, pl.DataFrame], context: Context) -> dict[str, Table]:
    """Detect each sheet's layout. Where some have telling column names, mere numbers are passed over."""
    tables: dict[str, Table] = {}
    refusals: dict[str, tuple[int, InputError]] = {}
    names = _chosen_sheets(list(book), context)
    for name in names:
        context.sheet = quoted(name) if len(book) > 1 else None
        sheet = _sheet(book[name], context)
        try:
            tables[name] = detect(sheet, context)
        except InputError as refusal:
            if sheet.head:
                refusals[name] = sum(len(row.cells) for row in sheet.head), refusal
    context.sheet = None
    if not tables:
        raise max(refusals.values(), key=lambda each: each[0])[1] if refusals else context.error("it is empty")
    chosen = {name: table for name, table in tables.items() if not table.plan.by_values} or tables
    if others := [name for name in names if name not in chosen and (name in tables or name in refusals)]:
        context.warn(f"sheet {quoted_list(others)} was passed over; to read one, name it with --sheet")
    return chosen


def _within(sheet: str, found: Found) -> Found:
    def keyed(heading: Heading) -> Heading:
        return heading._replace(key=(sheet, *heading.key))

    if isinstance(found, Poll):
        return dataclasses.replace(found, heading=keyed(found.heading))
    return dataclasses.replace(found, headings=list(map(keyed, found.headings)))


def read(context: Context) -> list[Found]:
    """Return what the sheets hold. Several are separate contests, unless `combine` joins them."""
    book = load_sheets(context)
    tables = _tables(book, context)
    found: list[Found] = []
    context.describe("sheets read", quoted_list(tables, 30))
    for name, table in tables.items():
        context.sheet = quoted(name) if len(book) > 1 else None
        apart = len(tables) > 1 and not context.options.combine
        found += [_within(name, each) if apart else each for each in read_table(table)]
    context.sheet = None
    return found
