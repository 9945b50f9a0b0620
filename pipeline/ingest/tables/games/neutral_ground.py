"""Recognise the games in which neither side is at home."""

import functools

import numpy as np

from ....core.numeric.arrays import Array
from ...vocabulary.sides import side_names
from ..profiles import Column
from ..reading import Reading
from ..rows import Rows
from ..table import Table
from .mark_columns import is_yes

_WITHOUT_HOME = ("letters", "hands", "corners", "winner")  # families of sides


def with_neutral(table: Table, reading: Reading) -> Reading:
    """Add a column of flags for neutral ground, or one that says `Home` or `Neutral`."""

    def holds_grounds(column: Column) -> bool:
        return bool(column.counts) and column.share(lambda cell: table.words.is_cell(cell, "home", "neutral")) == 1

    reading = reading.completed(table, "neutral")
    if reading.roles.keys() & {"neutral", "venue"}:
        return reading
    grounds = table.find("venue", reading.columns(), lambda column: holds_grounds(column) and not column.holds_flags)
    return reading if grounds is None else reading.assigned(neutral=grounds)


def _has_home_side(table: Table, reading: Reading) -> bool:
    """Tell whether a log names the home side first. `Team 1` is taken as such, and `Player 1` is not."""
    if "venue" in reading.roles or "neutral" in reading.roles:
        return reading.family != "winner" or "venue" in reading.roles
    if reading.family == "numbers":
        return "team" in side_names(table[reading.roles["home"]].key, table.words)["numbers"].parts
    return reading.layout == "grid" or (reading.layout == "game-rows" and reading.family not in _WITHOUT_HOME)


def _says_neutral(table: Table, column: Column, cell: str) -> bool:
    """In a column of flags, `N` is no. In one of grounds, it is neutral."""
    has_flags = column.suggests("neutral") or (column.holds_flags and column.index in table.given.get("neutral", ()))
    if has_flags and (len(cell) == 1 or not table.words.is_cell(cell, "neutral")):
        return is_yes(cell, table.words)
    return table.words.is_cell(cell, "neutral")


def on_neutral_ground(rows: Rows, reading: Reading) -> Array:
    """Flag the rows of games without a home side."""
    table = rows.table
    flags = np.full(len(rows), not _has_home_side(table, reading))
    for column in (reading.roles[role] for role in ("venue", "neutral") if role in reading.roles):
        flags |= rows.test(column, functools.partial(_says_neutral, table, table[column]))
    return flags
