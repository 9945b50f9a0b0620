"""Doubt the rows that an unused column sets apart: by a word such as `spoiled`, or with no known word at all."""

import re
from collections import Counter

import numpy as np

from ....core.numeric.arrays import Array
from ....core.text import quoted, quoted_list
from ...doubts import Choice, as_flags
from ...values.dates import is_date
from ...values.scores import is_score_pair, score_pair
from ...vocabulary.words import cell_key, key_of
from .. import signals
from ..pins import column_option
from ..profiles import Column, Kind
from ..queries import without_cells
from ..reading import Reading
from ..table import Table

_RESULT_ROLES = ("score", "home_score", "winner_score", "team_score", "result")
_SCORE_ROLES = ("home_score", "away_score", "winner_score", "loser_score", "team_score", "opponent_score", "score")
_LONGEST = 20  # a longer cell is a comment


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


def _counted_rows(table: Table, reading: Reading) -> Array:
    """Flag the sampled rows that are not already left out as games without a result."""
    results = [table[reading.roles[role]] for role in _RESULT_ROLES if role in reading.roles][:1]
    unplayed = {cell for each in results for cell in {*each.cells} if table.words.is_cell(cell, "missing", "unplayed")}
    if not results:
        return np.ones(len(table.sample), np.bool_)
    return np.array([cell not in unplayed for cell in results[0].cells], np.bool_)


def _goalless_rows(table: Table, reading: Reading) -> Array:
    """Flag the sampled games that ended 0-0."""
    columns = [table[reading.roles[role]] for role in _SCORE_ROLES if role in reading.roles]
    if "score" in reading.roles:
        cells = [cell for cell in columns[0].counts if is_score_pair(cell, table.words)]
        return np.isin(columns[0].cells, [cell for cell in cells if score_pair(cell, table.words) == (0, 0)])
    if len(columns) < 2:
        return np.zeros(len(table.sample), np.bool_)
    flags: Array = (columns[0].numbers == 0) & (columns[1].numbers == 0)
    return flags


def _is_flag(column: Column) -> bool:
    """Recognise a column with a few words, or with 0 and 1."""
    is_worded = column.kind in (Kind.TEXT, Kind.EMPTY) or column.holds_flags
    return is_worded and 1 < len(set(column.cells)) <= signals.MOST_VALUES_IN_A_FLAG


def _cells_of_goalless(column: Column, counted: Array, is_goalless: Array) -> set[str]:
    """Return the cell that only games without a goal have.

    If all of them have it, it may just say that nobody scored, unless the column has only one other value.
    """
    cells = np.array(column.cells, object)
    times = Counter(cells[is_goalless])
    others = set(cells[counted & ~is_goalless])
    own = {cell for cell in times.keys() - others if times[cell] > 1 and (not cell or _is_flag(column))}
    follows_from_score = len(times) == 1 and len(others) > 1
    return set() if follows_from_score or not others else own


def _only_describes(column: Column, reading: Reading) -> bool:
    """Recognise a column that is known to say something else. Logs have many flags, as for play-offs and replays."""
    if reading.form.kind == "ballots":
        return column.is_named_for_voter and not column.suggests("status")
    return column.holds_flags or column.suggests("venue", "round") or column.is_named("officials", "game_dividers")


def _rare_cells(table: Table, column: Column, reading: Reading, counted: Array) -> set[str]:
    """Return the rare words of a column in which all other rows have the same value."""
    if reading.form.row == "entrant" or not _is_flag(column) or _only_describes(column, reading):
        return set()
    entrants = {cell_key(name) for race in reading.races for name in race.candidates}
    if column.names & entrants.union(*(table[each].names for each in reading.name_columns())):
        return set()
    (_, usual), *others = Counter(np.array(column.cells, object)[counted]).most_common()
    if counted.sum() - usual > signals.FEW_MARKED_ROWS * counted.sum():
        return set()
    return {cell for cell, _ in others if 0 < len(cell) <= _LONGEST}


def _report(table: Table, column: Column, cells: set[str], counted: Array, finding: str, *, if_winner: bool) -> None:
    rows = np.flatnonzero(np.isin(np.array(column.cells, object), list(cells)) & counted)
    if not len(rows):
        return
    line, confirm = table.sample[rows[0]].line, column_option(table, ignore=[column.index])
    if without := without_cells(table, column.index, cells):
        choices = Choice("with them", confirm), Choice("without them", without)
        table.context.doubt("unused-column", finding, *choices, line, only_for_winner=if_winner)
    elif not if_winner:
        advice = f"To confirm, add {as_flags(confirm)}; to leave them out, use --select"
        table.context.warn("unused-column", f"{finding}. {advice}", line)


def check_void_rows(table: Table, reading: Reading, unused: list[Column]) -> None:
    """Report each of some unused columns that seems to say that some rows do not count."""
    counted, is_goalless = _counted_rows(table, reading), _goalless_rows(table, reading)
    if not counted.any():
        return
    for column in unused:
        label = table.label(column.index)
        if cells := _voiding_cells(table, column):
            finding = f"the rows with {quoted_list(sorted(cells), 3)} in column {label} may be void"
            _report(table, column, cells, counted, finding, if_winner=False)
        elif is_goalless.any() and (cells := _cells_of_goalless(column, counted, is_goalless)):
            shown = quoted(max(cells)) if max(cells) else "nothing"
            finding = f"the games with {shown} in column {label} are all 0-0, and may not have been played"
            _report(table, column, cells, counted, finding, if_winner=False)
        elif cells := _rare_cells(table, column, reading, counted):
            finding = f"{quoted_list(sorted(cells))} in column {label} sets a few rows apart"
            _report(table, column, cells, counted, finding, if_winner=True)
