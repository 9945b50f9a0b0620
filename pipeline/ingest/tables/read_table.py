"""Read a table in the way that was chosen, and report how: its doubts, its columns and its rows."""

from ...core.text import counted, listed
from ..doubts import as_flags, with_options
from ..formats.sheet import filled
from ..parsed import Parsed
from . import grouping, queries
from .loading import load_rows
from .pins import choice, offer, pin
from .reading import Reading
from .resolver import Resolution, distinctions, layout_module
from .void_rows import warn_of_void_rows

_MOST_SHOWN = 5


def _report_doubts(resolution: Resolution) -> None:
    sheet, table, reading, _ = resolution
    context, line = table.context, table.line or None
    if above := [row for row in sheet.head if row.line < table.line]:
        is_like_data = sum(filled(row) >= sum(map(bool, table.names)) for row in above) > 1
        report = context.warn if is_like_data else context.note
        report("left-out", f"{counted(len(above), 'line')} above the header passed over", above[0].line)
    for remark in reading.remarks:
        context.warn(remark.code, remark.message, line)
    warn_of_void_rows(table, reading)
    for rival in resolution.rivals:
        is_direction = rival.layout == reading.layout and rival.ratings != reading.ratings
        taken, other = choice(table, reading, rival), choice(table, rival, reading)
        context.doubt(
            "direction" if is_direction else "rival-reading", distinctions(reading, rival), taken, other, line
        )


def _verdict(resolution: Resolution, other: Reading) -> str:
    """Say what became of a reading that was not chosen."""
    table, reading = resolution.table, resolution.reading
    if other.faults:
        return f"{offer(table, other).words}: ruled out, as {other.faults[0]}"
    words, options = choice(table, other, reading)
    fate = "a close rival" if other in resolution.rivals else "clearly behind"
    return f"{words}: {fate}, with evidence {other.score} to {reading.score}. {as_flags(options)} chooses it"


def _describe(resolution: Resolution, splits: list[grouping.Split], used: list[int]) -> None:
    sheet, table, reading, others = resolution
    describe = table.context.describe

    def labels(columns: list[int]) -> str:
        return listed([table.label(column) for column in columns], 30)

    if sheet.separator:
        describe("separator", sheet.separator)
    if not sheet.named:
        describe("header", f"line {table.line}" if table.line else "none")
    if table.publisher.name:
        describe("publisher", table.publisher.name)
    describe("language", table.words.name)
    describe("layout", reading.layout)
    describe("evidence", "; ".join(each.reason for each in reading.evidence if each.points > 0))
    for number, other in enumerate(others[:_MOST_SHOWN], 1):
        describe(f"other reading {number}", _verdict(resolution, other))
    for role, column in reading.roles.items():
        describe(f"column for {role}", table.label(column))
    for role, columns in reading.spans.items():
        describe(f"columns for {role}", labels(columns))
    for race in reading.races:
        if race.columns:
            describe(f"columns for {race.name or 'the ballot'}", labels(race.columns))
    if reading.checked and not reading.races:
        describe("checked against", labels(list(reading.checked)))
    if splits:
        describe("split by", listed([("year of " if s.by_year else "") + table.label(s.column) for s in splits]))
    unused = [
        column.index for column in table.columns if column.index not in used and (column.name or any(column.cells))
    ]
    describe("ignored columns", labels(unused) or "none")


def _note_roles(resolution: Resolution) -> None:
    """Record the columns that the result rests on, so that a later run can tell if they are others."""
    table, reading = resolution.table, resolution.reading
    roles = [(role, [column]) for role, column in reading.roles.items()] + list(reading.spans.items())
    for race in reading.races:
        roles.append(("ratings" if race.ratings else "ranks", race.columns or roles[0][1]))
    for role, columns in roles:
        table.context.trace.columns.setdefault(role, []).extend(map(table.label, columns))


def _pin(resolution: Resolution, dividers: list[int], first_doubt: int) -> None:
    """Record the options that repeat this reading, with every doubt settled as it was taken."""
    sheet, table, reading, _ = resolution
    context = table.context
    options = pin(table, reading, dividers)
    if sheet.separator:
        options["separator"] = sheet.separator
    if context.date_order_guessed:
        options["date_order"] = context.date_order_guessed
    for doubt in context.doubts[first_doubt:]:
        options = with_options(options, doubt.taken.options)
    context.trace.pins.append(options)


def read_table(resolution: Resolution) -> list[Parsed]:
    """Read all rows of a table."""
    sheet, table, reading, _ = resolution
    context, are_games = table.context, reading.form.row == "game"
    splits = grouping.splits(table, reading.roles)
    filtered = queries.filter_columns(table, reading.roles).values()
    used = [*reading.columns(), *reading.checked, *(split.column for split in splits), *filtered]
    dividers = grouping.possible_splits(table, used, are_games, reading.roles.get("game"))
    _report_doubts(resolution)
    _describe(resolution, splits, [column for column in used if not (reading.races and column in reading.checked)])
    first_doubt = len(context.doubts)
    rows = load_rows(sheet, table, used + dividers, are_ballots=reading.form.row == "ballot", are_games=are_games)
    context.trace.has_rows |= len(rows) > 0
    queries.apply_filter(rows, reading.roles)
    parsed: list[Parsed] = []
    if len(rows):
        groups = grouping.group_rows(rows, splits)
        if reading.form.row == "ballot" and "count" not in reading.roles:
            grouping.warn_of_single_ballots(rows, splits, groups)
        grouping.warn_mixed(rows, dividers, splits, groups)
        parsed = layout_module(reading.layout).read(rows, reading, groups)
    rows.close()
    context.describe("rows", str(rows.ledger))
    _note_roles(resolution)
    _pin(resolution, dividers, first_doubt)
    return parsed
