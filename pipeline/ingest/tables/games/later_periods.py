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


def _marks_shootouts(table: Table, column: Column) -> bool:
    """Tell a column such as `OT`/`SO`, which says how each game was decided."""
    if not 0 < len(column.counts) <= 8 or column.kind is not Kind.TEXT:
        return False
    known = {"reg", *(word for kind in (*_ROLES, "played") for word in table.words.words[kind])}
    return column.names <= known and "so" in column.names


def _find(table: Table, reading: Reading, role: str) -> list[int] | None:
    if role in table.given:
        return table.given[role]
    if (table.context.options.columns or {}).keys() & {"score", "home_score", "winner_score", "team_score"}:
        return None  # the user has said what the score is
    if "team" not in reading.roles and (pair := next(pairs_with(table, reading, role), None)):
        return pair
    cell = table.find(
        role, reading.columns(), lambda column: column.kind in (Kind.SCORES, Kind.EMPTY) and len(column.key) > 1
    )
    if cell is None and role == "shootout":
        cell = next(
            (column for column in table.free(reading.columns()) if _marks_shootouts(table, table[column])), None
        )
    return None if cell is None else [cell]


def with_later_periods(table: Table, reading: Reading) -> Reading:
    """Add the columns of extra time and of shoot-outs to a reading that has scores."""
    for role in _ROLES:
        if columns := _find(table, reading, role):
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


def _without_shootouts(rows: Rows, score: Array, columns: list[int]) -> tuple[Array, Array]:
    """Return the score without what a shoot-out added to it, and flag the games that had one."""
    kicks = _figures(rows, columns)
    if len(columns) == 1 and np.isnan(kicks).all():
        had_one = rows.test(columns[0], lambda cell: rows.words.mentions(cell, "shootout"))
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
    changed = np.abs(level - score).sum(axis=0) > 0
    if changed.any() and "shootout" not in rows.table.given:
        rows.context.doubt(
            "contradiction",
            f"the score includes a shoot-out in {counted(int(changed.sum()), 'game')}, "
            f"going by column {rows.table.label(columns[0])}",
            Choice("with such games as draws", column_option(rows.table, shootout=columns)),
            Choice("with the scores as they stand", column_option(rows.table, ignore=columns)),
            rows.line[changed.argmax()],
        )
    return level, had_one
