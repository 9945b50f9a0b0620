"""Choose among all the readings of a sheet, or refuse it."""

import importlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from types import ModuleType
from typing import NamedTuple

from ...core.errors import InputError
from ...core.registry import LAYOUTS
from ..context import Context
from ..doubts import Choice
from ..formats.sheet import Sheet
from .checks.misreadings import checked
from .checks.repeats import with_parting_column
from .header_search import candidate_tables, follows_full_row, has_second_header
from .pins import choice, offer
from .reading import Reading
from .signals import CLOSE, NAMED
from .table import Table

_MOST_OFFERS = 3


class UndecidedError(InputError):
    """No reading of a table is sound and ahead. `advice.py` words the refusal, once it has tried the `offers`."""

    def __init__(
        self, sheet: Sheet, table: Table, finding: str, offers: Sequence[Choice] = (), *, is_named: bool = False
    ) -> None:
        error = table.refusal("ambiguous" if offers else "no-layout", finding or "no known layout fits")
        super().__init__(error.source, error.message, error.line, error.code)
        self.sheet, self.table, self.finding, self.offers = sheet, table, finding, offers
        self.sheet_label = table.context.sheet
        self.is_named = is_named  # the columns' names say what the table holds, and only a detail is open
        self.is_in_other_list = False  # than the one that a JSON document is read by without `records`


class Resolution(NamedTuple):
    """The chosen reading of a sheet, and the others, the best first."""

    sheet: Sheet
    table: Table
    reading: Reading
    others: list[Reading]

    @property
    def rivals(self) -> list[Reading]:
        """The readings that keep their invariants, and are not clearly behind."""
        sound = [other for other in self.others if not other.faults and not other.is_guess]
        return [other for other in sound if self.reading.score - other.score <= CLOSE]


def layout_module(layout: str) -> ModuleType:
    return importlib.import_module(f".{LAYOUTS[layout].module}", __package__)


def _as_asked(table: Table, reading: Reading) -> Reading:
    """Give each side its partners, and fault a reading that has no use for a role that was given."""
    reading = replace(reading, partners=[column for role in reading.roles for column in table.partners(role)])
    used = set(reading.columns())
    for role, columns in table.given.items():
        if role != "ignore" and not used.issuperset(columns):
            return reading.faulted(f"the role {role} in --columns has no use in the layout {reading.layout}")
    return reading


def _readings(table: Table) -> list[Reading]:
    """Ask every layout for its readings, and return them with the best first."""
    table.assign_roles()
    modules = dict.fromkeys(map(layout_module, [table.layout] if table.layout else LAYOUTS))
    proposed = [reading for module in modules for reading in module.propose(table)]
    readings = [checked(table, with_parting_column(table, _as_asked(table, reading))) for reading in proposed]
    return sorted(readings, key=lambda reading: (bool(reading.faults), -reading.score, not reading.is_guess))


def distinctions(one: Reading, other: Reading) -> str:
    """Say what evidence sets two readings apart."""
    own, theirs = ([each.reason for each in reading.evidence] for reading in (one, other))
    differing = [reason for reason in dict.fromkeys(own + theirs) if (reason in own) != (reason in theirs)]
    shared_last = [reason for reason in own[-1:] if not differing]
    return "; ".join(differing + shared_last)


def _check_clear(sheet: Sheet, table: Table, readings: list[Reading]) -> None:
    """Refuse a table unless its best reading is sound, and ahead of all others."""
    if not readings:
        if table.layout:
            raise UndecidedError(sheet, table, f"the columns of layout {table.layout} are not all there")
        raise UndecidedError(sheet, table, "" if table.sample else "it has only one row")
    best, *others = readings
    broken = next((reading for reading in readings if reading.faults), None)
    # A table whose names say what it is, but which breaks that layout's rules, is not some other thing by its values.
    if broken and (broken is best or broken.score >= NAMED > best.score + 1):
        raise UndecidedError(sheet, table, broken.faults[0])
    level = [other for other in others if not other.faults and other.score == best.score][: _MOST_OFFERS - 1]
    if best.is_guess:
        offers = [offer(table, reading) for reading in [best, *level]]
        raise UndecidedError(sheet, table, "the columns' names do not settle how to read it", offers)
    if level:
        choices = [choice(table, best, level[0]), *(choice(table, other, best) for other in level)]
        choices += [offer(table, other) for other in others if other.is_guess and other not in level][:1]
        raise UndecidedError(sheet, table, distinctions(best, level[0]), choices, is_named=best.score >= NAMED)


def _attempts(sheet: Sheet, context: Context) -> Iterator[Resolution | InputError]:
    """Resolve the table under each possible header."""
    for number, table in enumerate(candidate_tables(sheet, context)):
        try:
            readings = _readings(table)
            _check_clear(sheet, table, readings)
        except InputError as refusal:
            yield refusal
            continue
        # Directly under a row that could be the header, it takes telling names to be the header instead.
        if number == 0 or readings[0].score >= NAMED or not follows_full_row(table, sheet):
            yield Resolution(sheet, table, readings[0], readings[1:])


def resolve(sheet: Sheet, context: Context) -> Resolution:
    """Return the best reading under any header, or raise the refusal for the likeliest header."""
    if not sheet.head or not sheet.head[0].cells:
        raise context.error("it is empty")
    resolved, refusals = [], []
    for attempt in _attempts(sheet, context):
        if isinstance(attempt, InputError):
            refusals.append(attempt)
        elif attempt.reading.score >= NAMED and not has_second_header(attempt.table):
            return attempt
        else:
            resolved.append(attempt)
    if not resolved:
        raise next((refusal for refusal in refusals if refusal.code == "ambiguous"), refusals[0])
    return max(resolved, key=lambda each: (each.reading.score, each.table.line))  # titles come before headers
