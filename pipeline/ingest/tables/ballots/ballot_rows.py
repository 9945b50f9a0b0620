"""A row for each ballot, with one race or several side by side."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ....core.registry import LAYOUTS
from ....core.text import fold, quoted_list
from ...doubts import as_flags
from ...parsed import Parsed
from .. import signals
from ..grouping import GROUP_ROLES, Groups, split_columns
from ..profiles import Kind
from ..reading import Race, Reading
from ..rows import Rows
from ..signals import NAMED
from ..table import Table
from . import candidate_columns, rank_columns, ranking_text
from .direction import Scale, directed
from .multipliers import multiplier_words, read_multipliers, with_multipliers
from .polls import Papers, split_polls
from .unused_columns import LEAGUE_TABLE, is_league_table, with_unused_remarks
from .voter_columns import voters_of

_READERS = {module.LAYOUT: module.read for module in (rank_columns, candidate_columns, ranking_text)}
_RACE_FINDERS = (
    (rank_columns.LAYOUT, "ranks", rank_columns.races),
    (candidate_columns.LAYOUT, "", candidate_columns.question_races),
    (ranking_text.LAYOUT, "ranking", ranking_text.races),
)
_RACE_ROLES = {LAYOUTS[layout].race_role for layout in _READERS}
_OWN_ROLES = {*_RACE_ROLES, *GROUP_ROLES, "count", "weight", "ignore"}


def _named_races(table: Table, free: list[int]) -> list[Race]:
    """Find the races that column names, or the user, point out."""
    chosen = _RACE_ROLES & table.given.keys()
    if table.layout:  # it may take any column, so these are set aside first
        free = [c for c in free if len(table[c].key) < 2 or not table[c].suggests("count", "weight", *GROUP_ROLES)]
    races: list[Race] = []
    for layout, role, find in _RACE_FINDERS:
        if role in chosen or (not chosen and table.layout in (None, layout)):
            taken = {column for race in races for column in race.columns}
            races += find(table, [column for column in free if column not in taken])
    if "candidates" in chosen:
        races += candidate_columns.plain_readings(table, free)[0].races
    return sorted(races, key=lambda race: race.columns[0])


def _without_side_questions(table: Table, reading: Reading) -> Reading:
    """Leave out the grids of a survey that are not rankings, if it has others that are."""

    def is_side_question(race: Race) -> bool:
        if race.layout != candidate_columns.LAYOUT:
            return False
        is_graded = any(table[column].kind is Kind.GRADES for column in race.columns)
        return is_graded or candidate_columns.direction(table, race).scale in (
            Scale.UNCLEAR,
            Scale.PROBABLY_RATINGS,
        )

    aside = [race for race in reading.races if len(reading.races) > 1 and is_side_question(race)]
    if not aside or len(aside) == len(reading.races):
        return reading
    message = f"{quoted_list(race.name for race in aside)} was passed over, as its answers are not ranks"
    return replace(
        reading.remarked("unused-column", f"{message}. To count one, list its columns with --columns candidates=A,B,C"),
        races=[race for race in reading.races if race not in aside],
        checked=[column for race in aside for column in race.columns],
    )


def _named_reading(table: Table, races: list[Race]) -> Reading:
    reading = _without_side_questions(table, Reading("", races=races))
    reading = replace(reading, layout=reading.races[0].layout)
    if table.layout or _RACE_ROLES & table.given.keys():
        return reading.with_signal(signals.RACES_GIVEN)
    if all(race.layout == rank_columns.LAYOUT and rank_columns.holds_numbers(table, race) for race in reading.races):
        is_alone = len(reading.columns()) == 1
        return reading.with_signal(signals.ONE_RANK_HOLDS_NUMBERS if is_alone else signals.RANKS_HOLD_NUMBERS)
    if all(race.layout == rank_columns.LAYOUT and rank_columns.may_be_players(table, race) for race in reading.races):
        return reading.with_signal(signals.TWO_NUMBERED_NAMES)
    if all(race.layout == ranking_text.LAYOUT for race in reading.races):
        if any(ranking_text.asks_for_order(table, table[race.columns[0]]) for race in reading.races):
            return reading.with_signal(signals.RANKING_NAMED)
        return reading.with_signal(signals.RANKINGS_IN_CELLS)
    return reading.with_signal(signals.RACES_NAMED)


def _with_races(table: Table) -> Iterator[Reading]:
    """Yield each plausible choice of races."""
    free = table.free(split_columns(table))
    races = _named_races(table, free)
    if races:
        yield _named_reading(table, races)
    is_settled = _RACE_ROLES & table.given.keys() or (table.layout and races)
    if not is_settled and table.layout in (None, candidate_columns.LAYOUT):
        in_grids = {column for race in races if race.layout == candidate_columns.LAYOUT for column in race.columns}
        yield from candidate_columns.plain_readings(table, [column for column in free if column not in in_grids])


def _checked(table: Table, reading: Reading) -> Reading:
    """Add the faults of each race, and the warnings about what is left."""
    for race in reading.races:
        faults = (
            rank_columns.faults(table, race) if race.layout == rank_columns.LAYOUT else candidate_columns.faults(race)
        )
        reading = replace(reading, faults=[*reading.faults, *faults])
    if _RACE_ROLES & table.given.keys():
        is_by_example = bool(table.context.options.example)  # which says nothing of a weight or a count
        return with_unused_remarks(table, reading, split_columns(table)) if is_by_example else reading
    in_rank_columns = [race for race in reading.races if race.layout == rank_columns.LAYOUT and not table.layout]
    if any(rank_columns.lacks_recurring_names(table, race) for race in in_rank_columns):
        message = "the columns were read as ranks, though hardly a name in them appears twice"
        advice = as_flags({"layout": rank_columns.LAYOUT})
        reading = reading.remarked("rival-reading", f"{message}. To confirm, add {advice}")
    if reading.score < NAMED and not table.layout and is_league_table(table):
        return reading.faulted(LEAGUE_TABLE)
    return with_unused_remarks(table, reading, split_columns(table))


def _is_mostly_other_columns(table: Table, reading: Reading) -> bool:
    """Recognise a table of something else that has a few columns of numbers, such as a year and a price."""
    others = [table[column] for column in table.free(reading.columns())]
    n_texts = sum(column.kind in (Kind.TEXT, Kind.SCORES) and not column.is_named_for_voter for column in others)
    return not table.given.keys() & _RACE_ROLES and n_texts > len(reading.columns())


def propose(table: Table) -> list[Reading]:
    """Return each way to read the rows as ballots: its races, then its multipliers, then its direction."""
    if not table.given.keys() <= _OWN_ROLES:
        return []
    readings = []
    for with_races in _with_races(table):
        directions = {
            index: candidate_columns.direction(table, race)
            for index, race in enumerate(with_races.races)
            if race.layout == candidate_columns.LAYOUT
        }
        is_unclear = any(each.scale is Scale.UNCLEAR for each in directions.values())
        if is_unclear and with_races.score < NAMED and _is_mostly_other_columns(table, with_races):
            continue
        for reading in with_multipliers(table, with_races.completed(table, *GROUP_ROLES)):
            readings += directed(_checked(table, reading), directions)
    return readings


def read(rows: Rows, reading: Reading, groups: Groups) -> list[Parsed]:
    """Return a poll for each race and group."""
    count, weight = read_multipliers(rows, reading)
    marked = [_READERS[race.layout](rows, reading, race) for race in reading.races]
    good, voters = rows.good(), voters_of(rows)
    names = [race.name or f"race {i}" for i, race in enumerate(reading.races, 1)]
    keys = [fold(name) for name in names]
    is_counted = np.zeros(len(rows), np.bool_)
    polls: list[Parsed] = []
    for i, (race, marks) in enumerate(zip(reading.races, marked, strict=True)):
        absent = marks.absent
        headings = [heading._replace(title=race.name) for heading in groups.headings]
        if len(reading.races) > 1:
            absent = rows.empty(race.columns)
            name = names[i] if keys.count(keys[i]) == 1 else f"{names[i]} ({i + 1})"
            headings = [
                heading._replace(key=(*heading.key, name)).with_facts([("race", name)]) for heading in groups.headings
            ]
        is_cast = good if absent is None else good & ~absent
        is_counted |= is_cast
        papers = Papers(
            count * rows.repeat if "count" in reading.roles else rows.repeat,
            weight,
            np.where(is_cast, groups.code, -1),
            rows.line,
            voters,
        )
        marks = marks._replace(reading=marks.reading + multiplier_words(rows.table, reading))
        polls += split_polls(marks, papers, headings, race.layout)
    rows.leave_out(~is_counted, "without any of the races")
    return polls
