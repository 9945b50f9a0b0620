"""Find a sheet's header and layout, and read it."""

import importlib
from types import ModuleType
from typing import NamedTuple

from ...core.errors import InputError
from ...core.registry import LAYOUTS
from ...core.text import counted, listed
from ..context import Context
from ..formats.sheet import Sheet
from ..parsed import Parsed
from . import selection
from .header import Header
from .header_search import filled, follows_full_row, headers
from .loading import load_rows
from .plan import Plan

_BY_NAMES = ("game-rows", "team-rows", "mark-rows")
_ADVICE = (
    "no known layout of ballots or games fits. Name the columns with --columns, as in "
    "home=A,away=B,score=C or ranks=A,B,C or candidates=A,B,C"
)


class Table(NamedTuple):
    sheet: Sheet
    header: Header
    plan: Plan


def _module(name: str) -> ModuleType:
    return importlib.import_module(f".{name}", __package__)


def _plan(header: Header) -> Plan | None:
    header.assign_roles()
    for name in [LAYOUTS[header.layout]] if header.layout else dict.fromkeys(LAYOUTS.values()):
        plan: Plan | None = _module(name).detect(header)
        if plan:
            used = {*plan.columns(), *header.given.get("ignore", ())}
            for role in (
                role for role in header.context.options.columns or () if not used.issuperset(header.given[role])
            ):
                raise header.unsure(f"the role {role} in --columns has no use in the layout {plan.layout}")
            return plan
    return None


def detect(sheet: Sheet, context: Context) -> Table:
    """Return the first header row that a layout fits, or refuse with the columns that were seen."""
    if not sheet.head or not sheet.head[0].cells:
        raise context.error("it is empty")
    layout, refusal = context.options.layout, context.error(_ADVICE)
    is_unsure = False
    for header, is_likeliest in headers(sheet, context):
        try:
            plan = _plan(header)
        except InputError as error:
            if is_likeliest:
                refusal, is_unsure = error, True
            continue
        # Under a row that may be the header, only telling column names can make another row the header.
        is_guess = plan is not None and (plan.by_values or (is_unsure and plan.layout not in _BY_NAMES))
        if plan and not (is_guess and follows_full_row(header, sheet)):
            return Table(sheet, header, plan)
        if is_likeliest:
            missing = f"the columns of layout {layout} are not all there; name them with --columns"
            refusal = header.unsure(missing if layout else _ADVICE if header.sample else "it has only one row")
    raise refusal


def _describe(table: Table, splits: list[selection.Split], used: list[int]) -> None:
    sheet, header, plan = table
    context = header.context
    context.describe("layout", plan.layout)
    if not sheet.named:
        context.describe("header", f"line {header.line}" if header.line else "none")
    if above := [row for row in sheet.head if row.line < header.line]:
        like_data = sum(filled(row) >= sum(map(bool, header.names)) for row in above) > 2
        message = f"{counted(len(above), 'line')} above the header passed over"
        (context.warn if like_data else context.note)("left-out", message, above[0].line)
    for role, column in plan.roles.items():
        context.describe(f"column for {role}", header.label(column))
    for race in plan.races:
        role = f"columns for {race.name or 'the ballot'}"
        context.describe(role, listed([header.label(column) for column in race.columns], 30))
    if splits:
        context.describe(
            "split by", listed([("year of " if s.by_year else "") + header.label(s.column) for s in splits])
        )
    ignored = [c for c in sorted(set(range(len(header.names))) - set(used)) if header.names[c] or header.values(c)]
    context.describe("ignored columns", listed([header.label(column) for column in ignored], 30) or "none")
    for warning in plan.warnings:
        context.warn("rival-reading", warning, header.line or None)


def read_table(table: Table) -> list[Parsed]:
    """Read all rows in the layout that was detected."""
    sheet, header, plan = table
    splits = selection.splits(header, plan.roles)
    filtered = selection.filter_columns(header, plan.roles).values()
    used = list(dict.fromkeys([*plan.columns(), *(split.column for split in splits), *filtered]))
    _describe(table, splits, used)
    doubtful = selection.possible_splits(header, used, plan.layout in ("game-rows", "team-rows"))
    rows = load_rows(sheet, header, used + doubtful, merge=bool(plan.races), strict=not plan.ragged)
    selection.apply_filter(rows, plan.roles)
    if not len(rows):
        return []
    groups = selection.group_rows(rows, splits)
    selection.warn_mixed(rows, doubtful, groups)
    found: list[Parsed] = _module(LAYOUTS[plan.layout]).read(rows, plan, groups)
    return found
