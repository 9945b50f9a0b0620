"""The columns that tell of extra time and shoot-outs. The first is part of the result, and the second is not."""

import math
import re
from dataclasses import replace

import numpy as np

from ....core.contest import Decided
from ....core.numeric.arrays import Array
from ....core.option_parsers import has_overtime_points
from ....core.options import Options
from ....core.text import counted
from ...doubts import Choice
from ...values import scores
from ...vocabulary.words import cell_key, whole_words
from ..pins import column_option
from ..profiles import Kind
from ..reading import Reading
from ..rows import Rows
from ..table import Table
from .mark_columns import decision_in, mark_columns, marks_decisions, marks_shootouts
from .score_cells import Scores
from .score_columns import pairs_with

_ROLES = ("extra_time", "shootout")
_RESULT_ROLES = {"score", "home_score", "winner_score", "team_score", "result"}
_MOST_COLUMNS_TRIED = 60


def asks_for_shootouts(options: Options) -> bool:
    """Tell whether the user has said how shoot-outs count, for some season at least."""
    rules = [vars(options), *(options.season_rules or {}).values()]
    return any(each.get("shootouts") or has_overtime_points(each.get("points")) for each in rules)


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
        marking = [each for each in free if marks_shootouts(table, reading, table[each])]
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
    marking = [column for column in free if marks_decisions(table, table[column])]
    if not is_scored:  # set scores are passed over, but `W/O` stands among them
        marking += [column for column in free if table[column].suggests("score") and table[column].kind is Kind.SCORES]
    if asks_for_shootouts(table.context.options):  # a schedule may leave a column without a name for the marks to come
        scored = [column for role, column in reading.roles.items() if role.endswith("_score")]
        marking += [c for c in free[:-1] if c - 1 in scored and not table.names[c] and not table[c].counts]
    marking = table.given.get("decided", marking)
    return replace(reading, spans=reading.spans | {"decided": marking}) if marking else reading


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
    marking = [c for c in mark_columns(reading) if decision_in(table, table[c], rows.text(row, c)) is Decided.SHOOTOUT]
    if columns := marking[:1] or reading.spans.get("shootout"):
        rows.context.doubt(
            "contradiction",
            f"column {table.label(columns[0])} shows that a shoot-out decided {counted(int(changed.sum()), 'game')}",
            Choice("with such games as draws", {"shootouts": "draw"}),
            Choice("with the results as they stand", column_option(table, ignore=columns)),
            rows.line[row],
        )


def _are_second_legs(rows: Rows, reading: Reading, lead: Array, chosen: Array) -> bool:
    """Tell whether each chosen game has a return game that its winner lost by as much, so that the tie was level."""
    if not reading.roles.keys() >= {"home", "away"}:
        return False
    _, (home, away) = rows.cells([reading.roles["home"], reading.roles["away"]])
    is_close = np.abs(lead) == 1
    games = set(zip(home[is_close].tolist(), away[is_close].tolist(), lead[is_close].tolist(), strict=True))
    return all((away[row], home[row], lead[row]) in games for row in np.flatnonzero(chosen))


def _with_kicks(rows: Rows, reading: Reading, found: Scores) -> Scores:
    """Take the figures of shoot-outs out of the scores that include them, and keep their winners."""
    kicks = _figures(rows, reading.spans["shootout"])
    score, by_kicks = found.figures, np.nan_to_num(np.sign(kicks[0] - kicks[1])).astype(np.int8)
    had_one, rest = by_kicks != 0, score - kicks
    is_included = had_one & (rest[0] == rest[1]) & (rest[0] >= 0)
    fits = is_included | (score[0] == score[1])
    if 4 * np.count_nonzero(had_one & ~fits) <= np.count_nonzero(had_one):  # or these are penalties during play
        found = found._replace(figures=np.where(is_included, rest, score))
    lead = found.figures[0] - found.figures[1]
    has_deciding_goal = had_one & (lead == by_kicks) & asks_for_shootouts(rows.context.options)
    is_custom = not (had_one & (lead == 0)).any()  # a log that adds such a goal adds it after every shoot-out
    if has_deciding_goal.any() and (not is_custom or _are_second_legs(rows, reading, lead, has_deciding_goal)):
        has_deciding_goal[:] = False
    settled = had_one & ((found.result() == 0) | has_deciding_goal)
    return _at_least(found._replace(winner=np.where(settled, by_kicks, found.winner)), settled, Decided.SHOOTOUT)


def _with_named_winners(rows: Rows, reading: Reading, found: Scores) -> Scores:
    """Take a shoot-out's winner from a cell that names one side, as `4-3 Elm` does."""
    sides = [reading.roles[role] for role in ("home", "away", "team", "opponent") if role in reading.roles]
    columns = reading.spans.get("shootout", [])[:1] or [
        reading.roles[role] for role in reading.roles.keys() & {"score"}
    ]
    if len(sides) < 2 or not columns:
        return found
    winner = found.winner.copy()
    is_open = (found.result() == 0) & (winner == 0) & rows.test(columns[0], lambda cell: any(map(str.isalpha, cell)))
    for row in np.flatnonzero(is_open).tolist():
        text = cell_key(rows.text(row, columns[0]))
        first, second = (bool(re.search(whole_words([cell_key(rows.text(row, side))]), text)) for side in sides)
        winner[row] = 0 if rows.words.mentions(text, "losing") else first - second
    return _at_least(found._replace(winner=winner), is_open & (winner != 0), Decided.SHOOTOUT)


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
        found = _with_kicks(rows, reading, found)
    found = _with_named_winners(rows, reading, found)
    if not keeps_results(rows):
        found = _without_deciding_goals(found)
    doubt_draws(rows, reading, np.abs(found.figures - before).sum(axis=0) > 0)
    return found
