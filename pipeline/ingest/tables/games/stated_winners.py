"""Find the winner that a row names beside its score, without taking a game that is still to come for a forfeit."""

import math

import numpy as np

from ....core.contest import Decided
from ....core.numeric.arrays import Array
from ...vocabulary.sides import side_names
from ...vocabulary.words import cell_key, words_of
from ..reading import Reading
from ..rows import Rows
from .later_periods import asks_for_shootouts
from .outcomes import is_zero_or_one, read_outcomes
from .score_cells import Scores
from .team_columns import sides_of

_DENIALS = {"false", "no", "n"}  # a side that has not won may have drawn, or not have played yet


def stated_in_column(rows: Rows, column: int, sides: list[int], due: Array) -> tuple[Array, Array]:
    """Return each row's outcome; and the same where it names a winner, or else 0."""
    if is_zero_or_one(rows, column):  # 0 may be a draw as well, and 1 either side's win
        is_own = rows.table[column].is_named("games_won") or "venue" in side_names(rows.table[column].key, rows.words)
        has_won = due & rows.test(column, lambda cell: cell.startswith("1")) & is_own
        return np.where(has_won, 1.0, math.nan), has_won.astype(np.int8)
    outcome = np.where(due, read_outcomes(rows, column, sides, np.zeros(len(rows), np.bool_)), math.nan)
    is_denial = rows.test(column, lambda cell: cell_key(cell) in _DENIALS)
    return outcome, (np.nan_to_num(outcome) * ~is_denial).astype(np.int8)


def _first_side_has_won(rows: Rows, reading: Reading, result: Array, decided: Array) -> Array:
    """Flag the wins in a table of winners and losers.

    It has to list draws too, and may list the games that come after the last one with a score.
    """
    is_forfeit = decided >= Decided.FORFEIT
    name = rows.table.names[sides_of(reading)[0]]
    if any(len(word) > 2 and rows.words.is_cell(word, "draw") for word in words_of(name)):
        return is_forfeit | (result > 0)
    is_past = np.ones(len(rows), np.bool_)
    if "date" in reading.roles:
        days = rows.dates(reading.roles["date"]).days
        is_past = days < np.fmax.reduce(days[~np.isnan(result)], initial=np.datetime64("NaT"))
    is_settled = (result == 0) & ((decided == Decided.SHOOTOUT) | asks_for_shootouts(rows.context.options))
    flags: Array = is_forfeit | (result > 0) | is_settled | (is_past & np.isnan(result))
    return flags


def stated_beside_scores(
    rows: Rows, reading: Reading, found: Scores, score_column: int, due: Array, marks: Array
) -> tuple[Array, Array]:
    """Return what `stated_in_column` does, for a log with a row for each game. `marks` are each row's Decided."""
    if "result" not in reading.roles and reading.family != "winner":
        return np.broadcast_to(math.nan, len(rows)), np.zeros(len(rows), np.int8)
    result, decided = found.result(), np.maximum(found.decided, marks)
    has_word = rows.test(score_column, lambda cell: not rows.words.is_cell(cell, "missing"))  # such as `postponed`
    due = due & ~(has_word & np.isnan(result) & (decided < Decided.FORFEIT))
    if reading.family != "winner":
        return stated_in_column(rows, reading.roles["result"], sides_of(reading), due)
    has_won = due & _first_side_has_won(rows, reading, result, decided)
    return np.where(has_won, 1.0, math.nan), has_won.astype(np.int8)
