"""Read a table in the way that was chosen, and report how: its doubts, its columns and its rows."""

from typing import NamedTuple

from ...core.option_parsers import NO_HEADER
from ...core.text import listed
from ..doubts import as_flags, with_options
from ..formats.json_paths import DOCUMENT
from ..formats.sheet import row_in_words
from ..parsed import Parsed
from . import grouping, queries, signals
from .ballots.voter_columns import find_time, find_voter
from .checks.lost_lines import check_lines_above
from .checks.repeats import check_repeats
from .checks.tallies import drop_tally
from .checks.void_rows import check_void_rows
from .loading import load_rows
from .pins import choice, offer, pin
from .reading import Reading
from .resolver import Resolution, distinctions, layout_module, resolve
from .rows import Rows
from .survey import Survey
from .table import Table

_MOST_SHOWN = 5


def _check(resolution: Resolution, unused: list[int], splits: list[grouping.Split]) -> None:
    """Report the reading's remarks, and what the lines and columns that it does not use have to say."""
    sheet, table, reading, _ = resolution
    columns = [table[column] for column in unused[: signals.MOST_COLUMNS_CHECKED]]
    check_lines_above(sheet, table, reading)
    for code, message, choices in reading.remarks:
        if choices:
            table.context.doubt(code, message, *choices, table.line or None)
        else:
            table.context.warn(code, message, table.line or None)
    check_void_rows(table, reading, columns)
    check_repeats(table, reading, columns, splits, find_voter(table, reading))


def _report_rivals(resolution: Resolution) -> None:
    _, table, reading, _ = resolution
    context, line = table.context, table.line or None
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
    if sheet.records:
        describe("records", sheet.records)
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
    if voter := find_voter(table, reading):
        describe("column for voter", labels(voter))
        used = [*used, *voter]
    if splits:
        describe("split by", listed([("year of " if s.by_year else "") + table.label(s.column) for s in splits]))
    unused = [
        column.index for column in table.columns if column.index not in used and (column.name or any(column.cells))
    ]
    describe("ignored columns", labels(unused) or "none")


def _note_roles(resolution: Resolution) -> None:
    """Record the columns that the result rests on, so that a later run can tell if they are others."""
    table, reading = resolution.table, resolution.reading
    roles = [(role, [column]) for role, column in reading.roles.items()]
    roles += [(role, columns) for role, columns in reading.spans.items() if role != "ballots"]  # those are voters
    for race in reading.races:
        roles.append(("ratings" if race.ratings else "ranks", race.columns or roles[0][1]))
    for role, columns in roles:
        table.context.trace.columns.setdefault(role, []).extend(map(table.label, columns))


def _note_public_names(table: Table, reading: Reading) -> None:
    """Record what a stored finding may quote. Where each column is a ballot, its name may be its voter's."""
    trace = table.context.trace
    trace.has_games |= reading.form.kind == "games"
    trace.has_public_header = "ballots" not in reading.spans
    if trace.has_public_header:
        trace.public_names += [*table.names, *(race.name for race in reading.races)]
    else:
        trace.public_names += [table.names[column] for column in reading.roles.values()]


def _pin(resolution: Resolution, dividers: list[int], first_doubt: int) -> None:
    """Record the options that repeat this reading, with every doubt settled as it was taken."""
    sheet, table, reading, _ = resolution
    context = table.context
    options = pin(table, reading, dividers, find_voter(table, reading))
    if sheet.separator:
        options["separator"] = sheet.separator
    if sheet.records not in ("", DOCUMENT):
        options["records"] = sheet.records
    if not any(table.names):
        options["header"] = NO_HEADER
    if context.date_order_guessed:
        options["date_order"] = context.date_order_guessed
    for doubt in context.doubts[first_doubt:]:
        options = with_options(options, doubt.taken.options)
    context.trace.pins.append(options)


class _Needs(NamedTuple):
    """The columns that a reading has to load."""

    used: list[int]
    dividers: list[int]  # unused, but named as if they told contests apart
    row: str  # what each row is about


def _needs(resolution: Resolution) -> _Needs:
    table, reading = resolution.table, resolution.reading
    splits = [split.column for split in grouping.splits(table, reading.roles)]
    filtered = queries.filter_columns(table, reading.roles).values()
    used = [*reading.columns(), *reading.checked, *splits, *filtered]
    dividers = grouping.possible_splits(table, used, reading.form.row == "game", reading.roles.get("game"))
    return _Needs(used, dividers, reading.form.row)


def _load(resolution: Resolution, survey: Survey | None = None, *, with_voters: bool) -> Rows:
    """Voters are loaded only on demand, since equal ballots then cannot be merged."""
    used, dividers, row = _needs(resolution)
    sheet, table, reading, _ = resolution
    voter = find_voter(table, reading) if with_voters else []
    cast_at = find_time(table, reading) if voter else []
    columns = [*used, *dividers, *voter, *cast_at]
    rows = load_rows(sheet, table, columns, row, merge=row == "ballot" and not voter, survey=survey)
    rows.voter, rows.cast_at = voter, cast_at
    return rows


def _load_and_reconsider(first: Resolution) -> tuple[Resolution, Rows]:
    """Load the rows. If the later ones show something that the sample did not, choose the reading again."""
    sheet, table, reading, _ = first
    context, voter = table.context, find_voter(table, reading)
    options, problems = context.options, dict(context.problems)
    has_own_ballots = reading.form.row == "mark" and voter != [reading.roles.get("ballot")]
    with_voters = bool(options.roll or options.combine or options.repeats != "count" or has_own_ballots)
    survey = Survey(table, reading, voter if reading.form.row == "ballot" and not with_voters else [])
    rows = _load(first, survey, with_voters=with_voters)
    further = survey.further_rows(sheet)
    second = resolve(sheet._replace(head=[*sheet.head, *further]), context) if further else first
    is_same = _needs(second) == _needs(first) and (second.table.line, second.table.words) == (table.line, table.words)
    if is_same and not survey.has_repeated_voter():
        rows.table = second.table
        return second, rows
    del rows
    context.problems = problems
    return second, _load(second, with_voters=with_voters or survey.has_repeated_voter())


def read_table(resolution: Resolution) -> list[Parsed]:
    """Read all rows of a table."""
    _note_public_names(resolution.table, resolution.reading)
    resolution, rows = _load_and_reconsider(resolution)
    _, table, reading, _ = resolution
    context, splits = table.context, grouping.splits(table, reading.roles)
    used, dividers, _ = _needs(resolution)
    _report_rivals(resolution)
    _describe(resolution, splits, [column for column in used if not (reading.races and column in reading.checked)])
    first_doubt = len(context.doubts)
    _check(resolution, table.free([*used, *dividers]), splits)
    context.trace.has_rows |= len(rows) > 0
    context.trace.first_rows = context.trace.first_rows or list(map(row_in_words, resolution.sheet.head[:_MOST_SHOWN]))
    queries.apply_filter(rows, reading.roles)
    drop_tally(rows, reading)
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
