"""The columns that tell of extra time and shoot-outs. The first is part of the result, and the second is not."""

import functools
import math
from dataclasses import replace

import numpy as np

from ....core.contest import Decided
from ....core.numeric.arrays import Array
from ....core.option_parsers import has_overtime_points
from ....core.options import Options
from ....core.text import counted
from ...doubts import Choice
from ...values import scores
from ...values.numbers import is_number, number
from ..pins import column_option
from ..profiles import Column, Kind
from ..reading import Reading
from ..rows import Rows
from ..table import Table
from .score_cells import Scores
from .score_columns import pairs_with

_ROLES = ("extra_time", "shootout")
_RESULT_ROLES = {"score", "home_score", "winner_score", "team_score", "result"}
_MOST_MARKS, _LONGEST_MARK, _MOST_WORDS = 12, 50, 3
_MOST_COLUMNS_TRIED = 60


def asks_for_shootouts(options: Options) -> bool:
    """Tell whether the user has said how shoot-outs count, for some season at least."""
    rules = [vars(options), *(options.season_rules or {}).values()]
    return any(each.get("shootouts") or has_overtime_points(each.get("points")) for each in rules)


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


def _is_yes(table: Table, cell: str) -> bool:
    """Tell a flag that is set, or a number of overtimes."""
    return table.words.is_cell(cell, "won") or cell.lower() == "x" or (is_number(cell) and number(cell) > 0)


def _decision(table: Table, column: Column, cell: str) -> Decided:
    """Return what one cell of a column of marks says of its game."""
    if _says_shootout(table, column, cell):
        return Decided.SHOOTOUT
    if _is_yes(table, cell):
        means_overtime = column.suggests("overtime", "extra_time") or column.index in table.given.get("decided", ())
        return Decided.OVERTIME if means_overtime and not column.suggests("decided") else Decided.REGULAR
    return scores.decision(cell, table.words) if 1 < len(cell) < _LONGEST_MARK else Decided.REGULAR


def _marks_decisions(table: Table, column: Column) -> bool:
    """Tell a column of marks such as `OT` and `forfeit`, by its name or because it holds nothing else."""
    if column.suggests("decided", "overtime") or (column.suggests("extra_time") and column.holds_flags):
        return column.kind is not Kind.SCORES
    if not 0 < len(column.counts) <= _MOST_MARKS or column.kind is not Kind.TEXT:
        return False
    words = table.words
    marks = {cell for cell in column.counts if len(cell.split()) <= _MOST_WORDS and _decision(table, column, cell)}
    others = [cell for cell in column.counts if cell not in marks and not words.is_cell(cell, "missing")]
    is_constant = len(column.cells) > 3 and len(set(column.cells)) == 1  # as the time zone ET is
    are_regular = all(words.mentions(cell, "regular") or words.mentions(cell, "played") for cell in others)
    return bool(marks) and are_regular and not is_constant


def is_result_given(table: Table) -> bool:
    """Tell whether the user has said which columns decide a game."""
    return not _RESULT_ROLES.isdisjoint(table.context.options.columns or {})


def _find(table: Table, reading: Reading, role: str, is_scored: bool) -> list[int] | None:
    if role in table.given:
        return table.given[role]
    if is_result_given(table) and not asks_for_shootouts(table.context.options):
        return None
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
    """Add the columns of extra time and of shoot-outs, and those that say how a game was decided."""
    for role in _ROLES:
        if columns := _find(table, reading, role, is_scored):
            reading = replace(reading, spans=reading.spans | {role: columns})
    free = table.free(reading.columns())[:_MOST_COLUMNS_TRIED]
    marking = [column for column in free if _marks_decisions(table, table[column])]
    if not is_scored:  # set scores are passed over, but `W/O` stands among them
        marking += [column for column in free if table[column].suggests("score") and table[column].kind is Kind.SCORES]
    marking = table.given.get("decided", marking)
    return replace(reading, spans=reading.spans | {"decided": marking}) if marking else reading


def mark_columns(reading: Reading) -> list[int]:
    """List the columns that may say in a word how a game was decided."""
    single = [reading.spans[role][0] for role in _ROLES if len(reading.spans.get(role, ())) == 1]
    status = [reading.roles["status"]] if "status" in reading.roles else []
    return list(dict.fromkeys([*reversed(single), *reading.spans.get("decided", ()), *status]))


def read_marks(rows: Rows, reading: Reading) -> Array:
    """Return how each row's game was decided, as far as a column of marks says."""
    decided = np.zeros(len(rows), np.int8)
    for column in (rows.table[each] for each in mark_columns(reading)):
        parse = functools.partial(_decision, rows.table, column)
        decided = np.maximum(decided, rows.parse([column.index], parse, 0, np.int8)[0])
    return decided


def _figures(rows: Rows, columns: list[int]) -> Array:
    """Return both sides' figures at [side, row], with NaN for anything else."""
    nowhere = np.zeros(len(rows), np.bool_)
    if len(columns) == 2:
        return rows.parse(columns, lambda cell: scores.side_score(cell, rows.words).figure, among=nowhere)
    nothing = (math.nan, math.nan)
    figures: Array = rows.parse(columns, lambda cell: scores.score_pair(cell, rows.words), nothing, among=nowhere)[0].T
    return figures


def _at_least(found: Scores, flags: Array, decided: Decided) -> Scores:
    return found._replace(decided=np.maximum(found.decided, flags * np.int8(decided)))


def _with_extra_time(found: Scores, extra: Array) -> Scores:
    """Apply figures that are the score after extra time, or else only its goals."""
    score = found.figures
    has_extra = ~np.isnan(extra + score).any(axis=0) & (np.nansum(extra, axis=0) > 0)
    if (extra >= score)[:, has_extra].all():
        after = np.where(has_extra, extra, score)
        is_repeated = (extra == score).all(axis=0)[has_extra].all() and has_extra.sum() > max(3, len(has_extra) / 2)
        has_extra &= not is_repeated  # such a column has the final score of every game
    else:
        after = np.where(has_extra & (score[0] == score[1]), score + extra, score)  # or the score has them already
    return _at_least(found._replace(figures=after), has_extra, Decided.OVERTIME)


def _is_asked(table: Table) -> bool:
    return bool(table.given.keys() & {"shootout", "decided"}) or asks_for_shootouts(table.context.options)


def doubt_draws(rows: Rows, reading: Reading, changed: Array) -> None:
    """Doubt that the flagged games are draws, unless an option says how shoot-outs count."""
    table = rows.table
    if _is_asked(table) or not changed.any():
        return
    row = int(changed.argmax())
    marking = [c for c in mark_columns(reading) if _says_shootout(table, table[c], rows.text(row, c))]
    if columns := marking[:1] or reading.spans.get("shootout"):
        rows.context.doubt(
            "contradiction",
            f"column {table.label(columns[0])} shows that a shoot-out decided {counted(int(changed.sum()), 'game')}",
            Choice("with such games as draws", {"shootouts": "draw"}),
            Choice("with the results as they stand", column_option(table, ignore=columns)),
            rows.line[row],
        )


def _with_kicks(found: Scores, kicks: Array) -> Scores:
    """Take the figures of shoot-outs out of the scores that include them, and keep their winners."""
    score, by_kicks = found.figures, np.nan_to_num(np.sign(kicks[0] - kicks[1])).astype(np.int8)
    had_one, rest = by_kicks != 0, score - kicks
    is_included = had_one & (rest[0] == rest[1]) & (rest[0] >= 0)
    fits = is_included | (score[0] == score[1])
    if 4 * np.count_nonzero(had_one & ~fits) <= np.count_nonzero(had_one):  # or these are penalties during play
        found = found._replace(figures=np.where(is_included, rest, score))
    settled = had_one & (found.result() == 0)
    return _at_least(found._replace(winner=np.where(settled, by_kicks, found.winner)), settled, Decided.SHOOTOUT)


def _without_deciding_goals(found: Scores) -> Scores:
    """Take out the one goal that ice hockey and others give the winner of a shoot-out."""
    score = found.figures
    has_one = (found.decided == Decided.SHOOTOUT) & (np.abs(score[0] - score[1]) == 1)
    winner = np.where(has_one, found.result(), found.winner).astype(np.int8)
    return found._replace(figures=np.where(has_one, score.min(axis=0), score), winner=winner)


def keeps_results(rows: Rows) -> bool:
    """Tell whether the result stands as the user's columns have it, whatever a mark says of a shoot-out."""
    return is_result_given(rows.table) and not _is_asked(rows.table)


def apply_later_periods(rows: Rows, reading: Reading, found: Scores) -> Scores:
    """Return the scores after extra time and before any shoot-out."""
    if "extra_time" in reading.spans:
        found = _with_extra_time(found, _figures(rows, reading.spans["extra_time"]))
    if "shootout" not in reading.spans and not (found.decided == Decided.SHOOTOUT).any():
        return found
    before = found.figures
    if "shootout" in reading.spans:
        found = _with_kicks(found, _figures(rows, reading.spans["shootout"]))
    if not keeps_results(rows):
        found = _without_deciding_goals(found)
    doubt_draws(rows, reading, np.abs(found.figures - before).sum(axis=0) > 0)
    return found
