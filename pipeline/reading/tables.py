"""Find a sheet's header and layout, and read it."""

import importlib
from collections.abc import Iterator
from types import ModuleType
from typing import NamedTuple

from beatpath.pipeline.errors import InputError
from beatpath.pipeline.reading import cells, selection
from beatpath.pipeline.reading.context import Context
from beatpath.pipeline.reading.found import Found
from beatpath.pipeline.reading.header import Header
from beatpath.pipeline.reading.layouts.plan import Plan
from beatpath.pipeline.reading.loading import load_rows
from beatpath.pipeline.reading.registry import LAYOUTS
from beatpath.pipeline.reading.sheet import Row, Sheet
from beatpath.pipeline.text import counted, fold, listed

_MOST_TITLE_ROWS = 25
_BY_NAMES = ("game-rows", "team-rows", "mark-rows", "rank-columns")
_ADVICE = (
    "no known layout of ballots or games fits. Name the columns with --columns, as in "
    "home=A,away=B,score=C or ranks=A,B,C or candidates=A,B,C"
)


class Table(NamedTuple):
    sheet: Sheet
    header: Header
    plan: Plan


def _module(name: str) -> ModuleType:
    return importlib.import_module(f"beatpath.pipeline.reading.layouts.{name}")


def _filled(row: Row) -> int:
    return sum(map(bool, row.cells))


def _starts_with_data(head: list[Row], context: Context) -> bool:
    """Tell whether the first row is like those below it, and so no header."""
    first = head[0].cells
    if all(map(cells.is_number, first)) and len(first) > 1:  # a bare matrix, unless candidates are numbered
        diagonal = [row.cells[i : i + 1] for i, row in enumerate(head)]
        return len(head) <= len(first) and all(
            cell and cells.is_number(cell[0]) and not cells.number(cell[0]) for cell in diagonal
        )

    def texts(rows: list[Row]) -> set[str]:
        parts = (part for row in rows for cell in row.cells for part in cell.replace("=", ">").split(">"))
        return {fold(part) for part in parts if not cells.is_mark(part)}

    chosen = context.options.layout or context.options.columns
    below = [row for row in head[1:] if row.cells != first]
    if chosen and context.options.layout not in ("grid", "matrix", "candidate-columns"):
        return 2 * len(texts(head[:1]) & texts(below)) >= max(1, len(texts(head[:1])))
    return any(">" in cell for cell in first) and (not below or bool(texts(head[:1]) & texts(below)))


def _headers(sheet: Sheet, context: Context) -> Iterator[tuple[Header, bool]]:
    """Yield each row that could be the header, and whether it is the first that is wide enough."""
    head = sheet.head
    if sheet.named:
        yield Header(head[0], head[1:], context), True
        return
    if _starts_with_data(head, context):
        yield Header(Row(0, [""] * max(len(row.cells) for row in head)), head, context), True
        return
    usual = sorted(map(_filled, head))[len(head) // 2]
    likeliest = next(i for i, row in enumerate(head) if _filled(row) + 1 >= usual and _filled(row) >= min(2, usual))
    for i, row in enumerate(head[:_MOST_TITLE_ROWS]):
        is_title = _filled(row) == 1 < usual or (row.cells[0].startswith("# ") and _filled(row) < usual)
        is_data = i > likeliest and 2 * sum(bool(cell) and cells.is_mark(cell) for cell in row.cells) >= _filled(row)
        if i == likeliest or not (is_title or is_data):
            yield Header(row, head[i + 1 :], context), i == likeliest


def _plan(header: Header) -> Plan | None:
    header.assign_roles()
    for name in [LAYOUTS[header.layout]] if header.layout else dict.fromkeys(LAYOUTS.values()):
        plan: Plan | None = _module(name).detect(header)
        if plan:
            return plan
    return None


def detect(sheet: Sheet, context: Context) -> Table:
    """Return the first header row that a layout fits, or refuse with the columns that were seen."""
    if not sheet.head or not sheet.head[0].cells:
        raise context.error("it is empty")
    layout, refusal = context.options.layout, context.error(_ADVICE)
    is_unsure = False
    for header, is_likeliest in _headers(sheet, context):
        try:
            plan = _plan(header)
        except InputError as error:
            if is_likeliest:
                refusal, is_unsure = error, True
            continue
        # Under a row that may be the header, only telling column names can make another row the header.
        is_guess = plan is not None and (plan.by_values or (is_unsure and plan.layout not in _BY_NAMES))
        if plan and not (is_guess and _follows_full_row(header, sheet)):
            return Table(sheet, header, plan)
        if is_likeliest:
            missing = f"the columns of layout {layout} are not all there; name them with --columns"
            refusal = header.unsure(missing if layout else _ADVICE if header.sample else "it has only one row")
    raise refusal


def _follows_full_row(header: Header, sheet: Sheet) -> bool:
    """A guess from values alone could take any row of data for the header, so it may not stand under one."""
    above = [row for row in sheet.head if row.line < header.line]
    return any(
        row.line == header.line - distance and _filled(row) >= sum(map(bool, header.names))
        for distance, row in enumerate(reversed(above), 1)
    )


def _describe(table: Table, splits: list[selection.Split], used: list[int]) -> None:
    sheet, header, plan = table
    context = header.context
    context.describe("layout", plan.layout)
    if not sheet.named:
        context.describe("header", f"line {header.line}" if header.line else "none")
    if above := [row for row in sheet.head if row.line < header.line]:
        context.note(f"{counted(len(above), 'line')} above the header passed over", above[0].line)
    for role, column in plan.roles.items():
        context.describe(f"column for {role}", header.label(column))
    for race in plan.races:
        role = f"{race.layout} for {race.name}" if race.name else race.layout
        context.describe(role, listed([header.label(column) for column in race.columns], 30))
    if splits:
        context.describe(
            "split by", listed([("year of " if s.by_year else "") + header.label(s.column) for s in splits])
        )
    ignored = [c for c in sorted(set(range(len(header.names))) - set(used)) if header.names[c] or header.values(c)]
    context.describe("ignored columns", listed([header.label(column) for column in ignored], 30) or "none")
    for warning in plan.warnings:
        context.warn(warning, header.line or None)


def read_table(table: Table) -> list[Found]:
    """Read all rows in the layout that was detected."""
    sheet, header, plan = table
    splits = selection.splits(header, plan.roles)
    filtered = selection.filter_columns(header, plan.roles).values()
    used = list(dict.fromkeys([*plan.columns(), *(split.column for split in splits), *filtered]))
    _describe(table, splits, used)
    rows = load_rows(sheet, header, used, merge=bool(plan.races), strict=not plan.ragged)
    selection.apply_filter(rows, plan.roles)
    if not len(rows):
        return []
    found: list[Found] = _module(LAYOUTS[plan.layout]).read(rows, plan, selection.group_rows(rows, splits))
    return found


def read_sheet(sheet: Sheet, context: Context) -> list[Found]:
    """Detect and read."""
    return read_table(detect(sheet, context))
