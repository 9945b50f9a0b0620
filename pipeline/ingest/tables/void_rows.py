"""Warn where a column that is not used seems to say that some rows do not count."""

import re

from ...core.text import quoted
from ..doubts import as_flags
from ..values.dates import is_date
from ..vocabulary.words import key_of
from .pins import column_option
from .profiles import Column
from .reading import Reading
from .table import Table

_RESULT_ROLES = ("score", "home_score", "winner_score", "team_score", "result")
_LONGEST, _MOST_COLUMNS_TRIED = 20, 60  # a longer cell is a comment


def _voiding_cells(table: Table, column: Column) -> set[str]:
    words = table.words
    if words.mentions(column.name, "void") or words.mentions(column.name, "spoilt"):
        is_moment = bool(re.search(r"[_ ](at|on)$|[a-z]At$", column.name))  # as `deleted_at` is
        return {
            cell for cell in column.counts if cell == "1" or words.is_cell(cell, "won") or (is_moment and is_date(cell))
        }
    if column.key in map(key_of, words.words["valid"]):
        return {cell for cell in column.counts if cell == "0" or words.is_cell(cell, "lost")}
    short = [cell for cell in column.counts if 3 < len(cell) <= _LONGEST] if len(column.counts) < 10 else []
    return {cell for cell in short if words.mentions(cell, "void") or words.mentions(cell, "spoilt")}


def warn_of_void_rows(table: Table, reading: Reading) -> None:
    results = [table[reading.roles[role]] for role in _RESULT_ROLES if role in reading.roles][:1]
    for column in (table[each] for each in table.free(reading.columns())[:_MOST_COLUMNS_TRIED]):
        if not (cells := _voiding_cells(table, column)):
            continue
        for row, cell in enumerate(column.cells):
            is_unplayed = any(table.words.is_cell(each.cells[row], "missing", "unplayed") for each in results)
            if cell in cells and not is_unplayed:
                advice = as_flags(column_option(table, ignore=[column.index]))
                message = (
                    f"a row with {quoted(cell)} in column {table.label(column.index)} was counted. "
                    f"To confirm, add {advice}; to leave such rows out, use --where"
                )
                table.context.warn("unused-column", message, table.sample[row].line)
                break
