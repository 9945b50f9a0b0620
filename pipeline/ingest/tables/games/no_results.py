"""The games that were called off, or ended with `no result`. `markers` can make draws of those, as cricket does."""

import numpy as np

from ....core.numeric.arrays import Array
from ....core.text import counted, quoted
from ...doubts import as_flags
from ..reading import Reading
from ..rows import Rows
from ..table import Table
from .game_results import Results


def with_no_result(table: Table, reading: Reading) -> Reading:
    """Add an otherwise unused column in which some game has `no result`."""
    for column in table.free(reading.columns()):
        if any(table.words.is_cell(cell, "no_result") for cell in table[column].counts):
            return reading.assigned(remark=column)
    return reading


def outcome_columns(reading: Reading) -> list[int]:
    """List the columns in which a word may stand for a game's result."""
    roles = ("remark", "status", "result", "score", "home_score", "winner_score", "team_score")
    return [*(reading.roles[role] for role in roles if role in reading.roles), *reading.spans.get("decided", ())]


def settle_no_results(rows: Rows, reading: Reading, results: Results, among: Array) -> Results:
    """Make draws of the games whose remark or status `markers` calls one, and warn of the others with `no result`."""
    parser = rows.table.parser
    is_drawn, is_open = np.zeros(len(rows), np.bool_), among & np.isnan(results.result)
    if not is_open.any():
        return results
    for column in outcome_columns(reading):
        is_drawn |= is_open & rows.test(column, lambda cell: parser.outcome(cell) == 0)
        unsettled = rows.test(column, lambda cell: rows.words.is_cell(cell, "no_result") and not parser.declared(cell))
        if (unsettled := unsettled & is_open).any():
            cell = rows.text(int(unsettled.argmax()), column)
            leaving, sharing = (as_flags({"markers": {cell: meaning}}) for meaning in ("unranked", "draw"))
            games = counted(int(unsettled.sum()), "game")
            rows.context.warn(
                "marker",
                f"{quoted(cell)} in column {rows.table.label(column)} left out {games}, "
                f"with no points for either side. To confirm, add {leaving}; if they share the points, {sharing}",
                rows.line[unsettled.argmax()],
            )
            is_open &= ~unsettled
    has_scores = not np.isnan(results.figures).all()
    figures = np.where(is_drawn & has_scores, 0, results.figures)
    return results._replace(figures=figures, result=np.where(is_drawn, 0, results.result))


def called_off(rows: Rows, reading: Reading) -> Array:
    """Flag the rows of games that will never be played. A postponed game will."""
    flags = np.zeros(len(rows), np.bool_)
    for column in outcome_columns(reading):
        flags |= rows.test(column, lambda cell: rows.words.mentions(cell, "called_off"))
    return flags
