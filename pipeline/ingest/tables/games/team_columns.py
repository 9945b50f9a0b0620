"""Find the two columns that name a game's sides. They hold names rather than flags or figures, and share some."""

import itertools
from collections.abc import Iterator
from dataclasses import replace

from ...vocabulary.sides import FAMILIES, side_names
from ...vocabulary.words import key_of, words_of
from .. import signals
from ..profiles import Column, Kind
from ..reading import Reading
from ..table import Table
from .side_columns import TWINS, SidePair, side_pairs, twin_pairs, twins_of

LAYOUT = "game-rows"

_NAME_PARTS = {"team", "player", "name", "id"}
_SCORE_PARTS = {"score", "goals", "sets", "points", "wins"}
_NO_NAMES = (Kind.SCORES, Kind.DATES, Kind.TIMES)
_MOST_COLUMNS_TRIED = 12


def side_roles(reading: Reading) -> tuple[str, str]:
    return ("winner", "loser") if reading.family == "winner" else ("home", "away")


def sides_of(reading: Reading) -> list[int]:
    return [reading.roles[role] for role in side_roles(reading)]


def _reading(family: str, first: int, second: int) -> Reading:
    reading = Reading(LAYOUT, family=family)
    one, other = side_roles(reading)
    return reading.assigned(**{one: first, other: second})


def _holds_names(column: Column) -> bool:
    return column.kind not in (Kind.NUMBERS, Kind.MARKS, Kind.EMPTY) and not column.holds_flags


def _preference(table: Table, family: str, pair: SidePair) -> tuple[bool, ...]:
    """Sort names before ids and flags, and in chess the players before their teams."""
    columns = [table[column] for column in pair.columns]
    lesser = "team" if family == "chess" else "player"
    are_flags = all(column.holds_flags for column in columns)
    is_vague = bool(pair.parts) if family == "winner" else not pair.parts  # `Winner` before `Winner School`
    return are_flags, not all(map(_holds_names, columns)), "id" in pair.parts, lesser in pair.parts, is_vague


def _may_be_sides(table: Table, pair: SidePair) -> bool:
    """Tell whether a pair can name entrants. Numbers under a bare `1` and `2`, or `W` and `L`, cannot."""
    columns = [table[column] for column in pair.columns]
    if not pair.parts <= _NAME_PARTS or any(column.kind in _NO_NAMES for column in columns):
        return False
    is_terse = not pair.parts and (len(columns[0].key) < 3 or columns[1].is_named("games_lost"))
    return not is_terse or all(map(_holds_names, columns))


def _named_pairs(table: Table, family: str) -> list[SidePair]:
    pairs = [pair for pair in side_pairs(table, family) if _may_be_sides(table, pair)]
    return sorted(pairs, key=lambda pair: _preference(table, family, pair))


def _given(table: Table) -> Reading | None:
    """Return the sides that the user named. If one is missing, its column's name may tell."""
    for family, roles in (("venue", ("home", "away")), ("winner", ("winner", "loser"))):
        if not table.given.keys() & set(roles):
            continue
        first, second = (table.given.get(role) or _lone_side(table, family, side) for side, role in enumerate(roles))
        if not first or not second:
            return None
        names = [side_names(table[column].key, table.words) for column in (first[0], second[0])]
        own = next((each for each in FAMILIES if all(each in name for name in names)), "given")
        keeps_roles = (own == "winner") == (family == "winner")
        return _reading(own if keeps_roles else family, first[0], second[0]).with_signal(signals.SIDES_GIVEN)
    return None


def _lone_side(table: Table, family: str, side: int) -> list[int]:
    names = {column: side_names(table[column].key, table.words).get(family) for column in table.free()}
    return [column for column, name in names.items() if name and name.side == side and name.parts <= _NAME_PARTS]


def _by_names(table: Table) -> Iterator[Reading]:
    for family in FAMILIES:
        for pair in _named_pairs(table, family)[:2]:
            reading = _reading(family, pair.first, pair.second)
            columns = [table[column] for column in pair.columns]
            if all(column.holds_flags for column in columns):
                yield from [] if table.named_for("opponent") else [reading.with_signal(signals.SIDES_HOLD_FLAGS)]
            elif not any(map(_holds_names, columns)) and any(column.counts for column in columns):
                yield reading.with_signal(signals.SIDES_HOLD_NUMBERS)
            else:
                yield reading.with_signal(signals.SIDES_NAMED)
    if twice := table.twice("team"):
        yield _reading("order", *twice).with_signal(signals.TEAM_NAMED_TWICE)


def _by_twins(table: Table) -> Iterator[Reading]:
    """Yield team columns with parallel names, such as `team_i` and `team_j`, if score columns match them."""
    pairs = [pair for pair in twin_pairs(table) if _may_be_sides(table, pair)]
    for pair in sorted(pairs, key=lambda pair: (*_preference(table, TWINS, pair), -len(table.names[pair.first]))):
        one, other = (table[column] for column in pair.columns)
        has_scores = any(each.parts & _SCORE_PARTS for each in twins_of(table, pair.columns, pair.columns))
        if has_scores and never_equal(one, other) and one.counts:
            yield _reading(TWINS, *pair.columns).with_signal(signals.SIDES_NAMED_ALIKE)
            return


def _by_outcome(table: Table) -> Iterator[Reading]:
    """Yield two team columns whose headers, such as `Aff` and `Neg`, are the values of a result column."""
    for result in (table[column] for column in table.named_for("result")):
        keys = set(map(key_of, result.counts))
        sides = [each.index for each in table.columns if each is not result and each.key in keys and _holds_names(each)]
        if len(sides) == 2:
            yield _reading("unnamed", *sides).with_signal(signals.SIDES_IN_OUTCOME, table.label(result.index))
            return


def _by_values(table: Table) -> Iterator[Reading]:
    """Yield the two columns of text that share the most names, or the only two."""
    columns = [table[column] for column in table.free()[: 2 * _MOST_COLUMNS_TRIED]]
    texts = [column for column in columns if not _has_another_role(table, column) and column.kind is Kind.TEXT]
    pairs = [pair for pair in itertools.combinations(texts[:_MOST_COLUMNS_TRIED], 2) if never_equal(*pair)]
    if not pairs:
        return
    one, other = max(pairs, key=lambda pair: len(pair[0].names & pair[1].names))
    reading = _reading("unnamed", one.index, other.index)
    if one.names & other.names:
        yield reading.with_signal(signals.SHARED_NAMES)
    elif len(texts) == 2 and sum(column.kind is Kind.NUMBERS for column in columns) <= signals.NUMBERS_BESIDE_TEXTS:
        yield replace(reading.with_signal(signals.TWO_TEXT_COLUMNS), is_guess=True)


def _has_another_role(table: Table, column: Column) -> bool:
    is_opponent = column.suggests("opponent") or words_of(column.name)[:1] == ["opponent"]
    is_result = column.suggests("result") or table.words.mentions(column.name, "rank")
    return is_opponent or is_result or column.is_named_for_voter


def never_equal(one: Column, other: Column) -> bool:
    """Tell whether two columns hardly ever have the same name in a row."""
    n_equal = sum(bool(a) and a == b for a, b in zip(one.cells, other.cells, strict=True))
    return n_equal <= signals.SIDES_AGREE * len(one.cells)


def _are_the_same_entrants(table: Table, one: Reading, other: Reading) -> bool:
    """Tell whether two pairs of columns name the same entrants, perhaps in other words."""
    first, second = (set().union(*(table[column].names for column in sides_of(each))) for each in (one, other))
    return bool(first & second) or abs(len(first) - len(second)) <= signals.POOLS_DIFFER * len(first)


def _as_second_pair(table: Table, reading: Reading, best: Reading) -> Reading:
    """Penalise a second pair of team columns, unless it was found by its values alone and so scores lower."""
    holds_names = all(_holds_names(table[column]) for column in sides_of(reading))
    if not holds_names or _are_the_same_entrants(table, best, reading):
        return reading.with_signal(signals.SIDES_REPEATED)
    return reading if reading.family == "unnamed" else reading.with_signal(signals.SECOND_SIDES)


def team_readings(table: Table) -> list[Reading]:
    """Return a reading for each plausible pair of sides. Only one with other entrants can rival the first."""
    if table.given.keys() & {"home", "away", "winner", "loser"}:
        return [given] if (given := _given(table)) else []
    readings = list(_by_names(table))
    if all(reading.score < signals.SIDES_NAMED.points for reading in readings):
        readings += list(_by_twins(table)) or list(_by_outcome(table)) or _by_values(table)
    if not readings:
        return []
    best = max(readings, key=lambda reading: reading.score)
    return [best, *(_as_second_pair(table, other, best) for other in readings if other is not best)]
