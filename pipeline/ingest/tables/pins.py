"""Work out the options that make a table be read in a given way."""

from ...core.option_parsers import RACE_ROLES, ROLES
from ...core.options import Given
from ...core.registry import LAYOUTS
from ...core.text import listed
from ..doubts import Choice
from .reading import Reading
from .table import JOINED_ROLES, SIDE_ROLES, Table

_ROLE_WORDS = {"candidates": "a candidate", "ballots": "a ballot", "ranks": "a rank"}
_OPTIONAL_ROLES = {"date", "round", "status", "venue", "neutral", "election", "league", "division", "season"}


def _assignment(table: Table, reading: Reading) -> dict[str, list[int]]:
    """Return the columns of each role that `columns` can set. Several races are found by their headers."""
    roles = {role: [column, *table.partners(role)] for role, column in reading.roles.items()} | reading.spans
    has_named_races = any(any(races) for races in table.given_races.values())
    if (
        len(reading.races) == 1
        and not has_named_races
        and reading.races[0].last_choice is None
        and reading.form.race_role
    ):
        roles[reading.form.race_role] = reading.races[0].columns
    return {role: columns for role, columns in roles.items() if role in ROLES}


def column_option(table: Table, **roles: list[int]) -> Given:
    """Return the `columns` option for some roles."""
    named = {role: [table.reference(column) for column in columns] for role, columns in roles.items() if columns}
    joined = {role: ["+".join(names)] if role in (*JOINED_ROLES, "date") else names for role, names in named.items()}
    return {"columns": joined} if joined else {}


def numbered_columns(table: Table, reading: Reading) -> Given:
    """Return the `columns` option for a reading, by numbers, as a table without a header needs it."""
    roles = _assignment(table, reading) | {role: each for role, each in table.given.items() if role not in RACE_ROLES}
    numbers = {role: [str(column + 1) for column in columns] for role, columns in roles.items()}
    return {"columns": {role: ["+".join(each)] if role in SIDE_ROLES else each for role, each in numbers.items()}}


def _scale(reading: Reading) -> Given:
    """Return the options that settle what a ballot's numbers mean, where all its races agree."""
    options: Given = {"markers": reading.markers} if reading.markers else {}
    numeric = [race for race in reading.races if LAYOUTS[race.layout].has_numbers]
    if numeric and all(race.ratings for race in numeric):
        return options | {"ratings": True}
    if reading.form.has_numbers and not reading.form.implies_ranks:
        return options | {"layout": reading.layout, "ratings": False}
    if not reading.ratings and all(race.layout == reading.layout for race in reading.races):
        return options | {"layout": reading.layout}
    return options


def pin(table: Table, reading: Reading, dividers: list[int], voter: list[int]) -> Given:
    """Return the options that fix this reading, and silence doubts about unused columns."""
    unused = [column for column in table.free(reading.columns()) if any(table[column].cells)]
    ignored = [*table.given.get("ignore", ()), *(unused if reading.races else dividers)]
    ignored = [column for column in ignored if column not in voter and column not in table.cast_at]
    roles = _assignment(table, reading) | ({"voter": voter, "date": table.cast_at} if voter else {})
    options = _scale(reading) | column_option(table, **roles, ignore=ignored)
    if len(reading.races) == 1:
        options["layout"] = reading.layout
    return options


def offer(table: Table, reading: Reading) -> Choice:
    """Return the layout and its required columns."""
    roles = {role: columns for role, columns in _assignment(table, reading).items() if role not in _OPTIONAL_ROLES}
    if reading.form.finds_columns:
        roles = {}
    words = f"as {reading.form.words}" + (", with ratings" if reading.ratings else "")
    return Choice(words, {"layout": reading.layout} | _scale(reading) | column_option(table, **roles))


def _labels(table: Table, columns: list[int]) -> str:
    return listed([table.label(column) for column in columns], 4)


def choice(table: Table, reading: Reading, other: Reading) -> Choice:
    """Return what sets a reading apart from another, in words and as options."""
    if reading.layout != other.layout:
        return offer(table, reading)
    own, theirs = _assignment(table, reading), _assignment(table, other)
    words: list[str] = []
    roles = {}
    for role, columns in own.items():
        if added := [column for column in columns if column not in theirs.get(role, ())]:
            roles[role] = columns
            words.append(
                f"{'' if words else 'with '}{_labels(table, added)} as {_ROLE_WORDS.get(role, role.replace('_', ' '))}"
            )
    dropped = [column for column in other.columns() if column not in reading.columns()]
    if dropped and not roles:
        roles["ignore"] = dropped
        words.append(f"without {_labels(table, dropped)}")
    options = column_option(table, **roles)
    if (reading.ratings, reading.markers) != (other.ratings, other.markers):
        options |= _scale(reading)
        words.append("as ratings, where higher is better" if reading.ratings else "as ranks, where lower is better")
        words += [f"with {cell} as {meaning}" for cell, meaning in reading.markers.items()]
    return Choice(listed(words), options)
