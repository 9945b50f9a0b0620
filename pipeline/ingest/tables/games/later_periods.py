"""Extra time and shoot-outs that have columns of their own. The first is part of the result, and the second is not."""

from dataclasses import replace

import numpy as np

from ....core.numeric.arrays import Array
from ....core.text import counted
from ...doubts import Choice
from ...values import scores
from ..pins import column_option
from ..profiles import Column, Kind
from ..reading import Reading
from ..rows import Rows
from ..table import Table
from .score_columns import pairs_with

_ROLES = ("extra_time", "shootout")
_RESULT_ROLES = {"score", "home_score", "winner_score", "team_score", "result"}
_MOST_MARKS, _LONGEST_MARK = 12, 50


def _says_shootout(table: Table, column: Column, cell: str) -> bool:
    """Tell whether a cell marks a shoot-out: by a word such as `SO`, or as a yes under such a name."""
    if column.suggests("shootout") and (table.words.is_cell(cell, "won") or cell == "1"):
        return True
    return 1 < len(cell) < _LONGEST_MARK and table.words.mentions(cell, "shootout")


def _marks_shootouts(table: Table, reading: Reading, column: Column) -> bool:
    """Tell a column that says how each game was decided. The games that it marks are level, or won by one."""
    if not 0 < len(column.counts) <= _MOST_MARKS or (column.kind is Kind.NUMBERS and not column.holds_flags):
        return False
    marks = {cell for cell in column.counts if _says_shootout(table, column, cell)}
    if not marks:
        return column.suggests("shootout") and len(column.key) > 1 and column.kind is not Kind.NUMBERS
    pairs = [("home_score", "away_score"), ("winner_score", "loser_score"), ("team_score", "opponent_score")]
    for pair in (pair for pair in pairs if reading.roles.keys() >= set(pair)):
        one, other = (table[reading.roles[role]].numbers[[cell in marks for cell in column.cells]] for role in pair)
        return bool((np.abs(one - other) > 1).mean() < 0.25)
    return column.suggests("shootout", "status") or column.share(marks.__contains__) < 0.5


def _find(table: Table, reading: Reading, role: str, is_scored: bool) -> list[int] | None:
    if role in table.given:
        return table.given[role]
    if (table.context.options.columns or {}).keys() & _RESULT_ROLES:
        return None  # the user has said what decides a game
    if is_scored and "team" not in reading.roles and (pair := next(pairs_with(table, reading, role), None)):
        return pair
    column = table.find(role, reading.columns(), lambda each: is_scored and each.kind is Kind.SCORES)
    if column is None and role == "shootout":
        free = table.free(column for column in reading.columns() if column != reading.roles.get("status"))
        marking = [each for each in free if _marks_shootouts(table, reading, table[each])]
        column = max(marking, key=lambda each: table[each].suggests("shootout"), default=None)
    if column is None:  # the sample may end before the first such game
        column = table.find(role, reading.columns(), lambda each: is_scored and each.kind is Kind.EMPTY)
    return None if column is None else [column]


def with_later_periods(table: Table, reading: Reading, *, is_scored: bool) -> Reading:
    """Add the columns of extra time and of shoot-outs."""
    for role in _ROLES:
        if columns := _find(table, reading, role, is_scored):
            reading = replace(reading, spans=reading.spans | {role: columns})
    return reading


def _figures(rows: Rows, columns: list[int]) -> Array:
    """Return both sides' figures at [side, row], with NaN for anything else."""
    nowhere = np.zeros(len(rows), np.bool_)
    if len(columns) == 2:
        return rows.parse(columns, lambda cell: scores.score(cell, rows.words), among=nowhere)
    figures: Array = rows.parse(
        columns, lambda cell: scores.score_pair(cell, rows.words), scores.UNPLAYED, among=nowhere
    )[0].T
    return figures


def _with_extra_time(score: Array, extra: Array) -> Array:
    """Apply figures that are the score after extra time, or else only its goals."""
    has_extra = ~np.isnan(extra + score).any(axis=0) & (np.nansum(extra, axis=0) > 0)
    if (extra >= score)[:, has_extra].all():
        return np.where(has_extra, extra, score)
    return np.where(has_extra & (score[0] == score[1]), score + extra, score)  # or the score has them already


def _marked(rows: Rows, column: int) -> Array:
    return rows.test(column, lambda cell: _says_shootout(rows.table, rows.table[column], cell))


def _doubt_draws(rows: Rows, columns: list[int], changed: Array) -> None:
    if changed.any() and "shootout" not in rows.table.given:
        games = counted(int(changed.sum()), "game")
        rows.context.doubt(
            "contradiction",
            f"column {rows.table.label(columns[0])} shows that a shoot-out decided {games}",
            Choice("with such games as draws", column_option(rows.table, shootout=columns)),
            Choice("with the results as they stand", column_option(rows.table, ignore=columns)),
            rows.line[changed.argmax()],
        )


def _without_shootouts(rows: Rows, score: Array, columns: list[int]) -> tuple[Array, Array]:
    """Return the score without what a shoot-out added to it, and flag the games that had one."""
    kicks = _figures(rows, columns)
    if len(columns) == 1 and np.isnan(kicks).all():
        had_one = _marked(rows, columns[0])
        return np.where(had_one & (np.abs(score[0] - score[1]) == 1), score.min(axis=0), score), had_one
    had_one = np.abs(kicks[0] - kicks[1]) > 0
    rest = score - kicks
    is_included = had_one & (rest[0] == rest[1]) & (rest[0] >= 0)
    fits = is_included | (score[0] == score[1])
    if 4 * np.count_nonzero(had_one & ~fits) > np.count_nonzero(had_one):
        return score, had_one & (score[0] == score[1])  # these are penalties during play
    return np.where(is_included, rest, score), had_one


def apply_later_periods(rows: Rows, reading: Reading, score: Array) -> tuple[Array, Array]:
    """Return the scores at [side, row] after extra time and before any shoot-out, and flag the shoot-outs."""
    if "extra_time" in reading.spans:
        score = _with_extra_time(score, _figures(rows, reading.spans["extra_time"]))
    if "shootout" not in reading.spans:
        return score, np.zeros(len(rows), np.bool_)
    columns = reading.spans["shootout"]
    level, had_one = _without_shootouts(rows, score, columns)
    _doubt_draws(rows, columns, np.abs(level - score).sum(axis=0) > 0)
    return level, had_one


def draw_shootouts(rows: Rows, reading: Reading, result: Array) -> Array:
    """Make a draw of each game that a shoot-out decided, in a log without scores."""
    if "shootout" not in reading.spans:
        return result
    columns = reading.spans["shootout"]
    changed = _marked(rows, columns[0]) & (np.abs(result) == 1)
    _doubt_draws(rows, columns, changed)
    return np.where(changed, 0, result)
