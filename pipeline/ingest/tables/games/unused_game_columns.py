"""Warn of the columns that a log of games does not use, where they affect the result. Statistics do not."""

import re

from ....core.text import listed
from ...doubts import as_flags
from ...vocabulary.sides import side_names
from ...vocabulary.words import words_of
from .. import signals
from ..pins import column_option
from ..profiles import Column, Kind
from ..reading import Reading
from ..table import Table
from .score_columns import pairs_with

_MOST_COLUMNS_TRIED = 40
_RESHAPE = "to weigh the games, make a row of each with --select"


def _is_partner(column: Column, sides: list[Column]) -> bool:
    """Recognise a column with further players of each game: the sides' names, but never those of its own row."""
    if not column.name or column.is_named("officials") or column.suggests("result"):
        return False
    stems = {re.sub(r"\d+", "#", each.key) for each in sides}
    is_numbered_alike = "#" in "".join(stems) and re.sub(r"\d+", "#", column.key) in stems
    is_familiar = 2 * len(column.names & set().union(*(side.names for side in sides))) > len(column.names)
    if not (is_numbered_alike or is_familiar) or column.kind is not sides[0].kind or column.kind is Kind.EMPTY:
        return False
    if column.kind is Kind.NUMBERS and not is_numbered_alike:
        return False
    rows = zip(column.cells, *(side.cells for side in sides), strict=True)
    return sum(bool(cell) and cell in own for cell, *own in rows) <= signals.PARTNER_IS_A_SIDE * len(column.cells)


def _remarked(table: Table, reading: Reading, columns: list[int], what: str, remedy: str) -> Reading:
    if not columns:
        return reading
    labels = listed([table.label(column) for column in columns], 4)
    advice = as_flags(column_option(table, ignore=columns))
    return reading.remarked(
        "unused-column", f"column {labels} may hold {what}, but was not used. To confirm, add {advice}; {remedy}"
    )


def with_unused_remarks(table: Table, reading: Reading, sides: list[int]) -> Reading:
    """Add a warning for each kind of unused column that could change the result."""
    free = [table[column] for column in table.free(reading.columns())]
    side_columns = [table[column] for column in sides]
    partners = [column.index for column in free[:_MOST_COLUMNS_TRIED] if _is_partner(column, side_columns)]
    reading = _remarked(table, reading, partners, "further players", "to rank pairs, give --columns home=A+B,away=C+D")
    weights = [
        column.index
        for column in free
        if column.suggests("weight", "count")
        and len(column.key) > 1
        and column.kind is Kind.NUMBERS
        and len(column.counts) > 1
    ]
    remedy = "--columns weight=NAME weighs each game by it, and count=NAME repeats it"
    reading = _remarked(table, reading, weights, "weights", _RESHAPE if "team" in reading.roles else remedy)
    bonuses = [
        column.index
        for column in free
        if column.kind is Kind.NUMBERS and table.words.mentions(" ".join(words_of(column.name)), "bonus")
        if "bonus" in column.key or reading.family != "winner"  # in tennis, BP are break points
    ]
    remedy = "add them with --deductions" if "team" in reading.roles else "give --columns home_bonus=A,away_bonus=B"
    reading = _remarked(table, reading, bonuses, "bonus points", f"to count them, {remedy}")
    if "home_score" in reading.roles and "home_score" not in table.given:
        names = side_names(table[reading.roles["home_score"]].key, table.words).values()
        if any("goals" in name.parts for name in names):
            pieces = [column for pair in pairs_with(table, reading, "piece") for column in pair]
            reading = _remarked(table, reading, pieces, "a part of the score", "to add the parts up, use --select")
    return reading
