"""Find the winner that a row names beside its score, without taking a game that is still to come for a forfeit."""

import math

import numpy as np

from ....core.contest import Decided
from ....core.numeric.arrays import Array
from ....core.text import counted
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


def _days_since_last_score(rows: Rows, reading: Reading, result: Array) -> Array:
    """Return NaN for a row without a date."""
    days = rows.dates(reading.roles["date"]).days
    since: Array = (days - np.fmax.reduce(days[~np.isnan(result)], initial=np.datetime64("NaT"))) / np.timedelta64(
        1, "D"
    )
    return since


def _without_coming_games(rows: Rows, reading: Reading, winner: Array, result: Array, is_marked: Array) -> Array:
    """Take out the winners of the games after the last score. A spreadsheet's formula may have filled them in."""
    is_open = (winner != 0) & np.isnan(result) & ~is_marked
    if "date" not in reading.roles or not is_open.any():
        return winner
    is_coming = is_open & (_days_since_last_score(rows, reading, result) > 0)
    if is_coming.any():
        rows.context.warn(
            "forfeit",
            f"{counted(int(is_coming.sum()), 'game')} after the last score, with a winner but no score, counted as "
            "not played. For a forfeit, write w/o as the score",
            rows.line[is_coming.argmax()],
        )
    known: Array = winner * ~is_coming
    return known


def _first_side_has_won(rows: Rows, reading: Reading, result: Array, decided: Array) -> Array:
    """Flag the wins in a table of winners and losers.

    It has to list draws too, and may list the games that come after the last one with a score.
    """
    is_forfeit = decided >= Decided.FORFEIT
    name = rows.table.names[sides_of(reading)[0]]
    if any(len(word) > 2 and rows.words.is_cell(word, "draw") for word in words_of(name)):
        return is_forfeit | (result > 0)
    is_past = _days_since_last_score(rows, reading, result) < 0 if "date" in reading.roles else np.isnan(result)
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
        outcome, winner = stated_in_column(rows, reading.roles["result"], sides_of(reading), due)
        return outcome, _without_coming_games(rows, reading, winner, result, decided >= Decided.FORFEIT)
    has_won = due & _first_side_has_won(rows, reading, result, decided)
    return np.where(has_won, 1.0, math.nan), has_won.astype(np.int8)
