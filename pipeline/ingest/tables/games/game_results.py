"""Settle each game's result from all that its row says: the score, a stated winner, and marks such as `SO` or `w/o`."""

import math
from typing import NamedTuple

import numpy as np

from ....core.contest import Decided
from ....core.numeric.arrays import Array
from ....core.text import counted, quoted
from ...doubts import Choice
from ..pins import column_option
from ..reading import Reading
from ..rows import Rows
from .later_periods import apply_later_periods, asks_for_shootouts, doubt_draws, is_result_given, keeps_results
from .score_cells import Scores

_FEW_FORFEITS, _SHARE_OF_FORFEITS = 1, 0.2  # beyond both, it is likelier that scores are missing


class Statements(NamedTuple):
    """What the columns beside the score say of each row's game. 1 is a win for the first side, and -1 a loss."""

    outcome: Array  # float: as the outcome column has it, with 0 for a draw and NaN for nothing
    winner: Array  # int8: the same, but only where it names a winner. `home_win = false` names none
    decided: Array  # int8
    awarded: Array  # int8: who was given a forfeited game


class Results(NamedTuple):
    """Each row's game. `result` is NaN if it was not played."""

    figures: Array  # at [side, row]
    result: Array
    decided: Array
    shootout: Array


def _first_known(*winners: Array) -> Array:
    known = winners[0]
    for winner in winners[1:]:
        known = np.where(known != 0, known, winner)
    return known


def _games(flags: Array) -> str:
    return counted(int(flags.sum()), "game")


def _doubt_walkovers(rows: Rows, score_columns: list[int], is_presumed: Array) -> None:
    row = int(is_presumed.argmax())
    cell = next(text for column in score_columns if rows.words.is_cell(text := rows.text(row, column), "walkover"))
    if not rows.table.parser.declared(cell):
        whose = "the first side" if len(score_columns) == 1 else "the side that has it"
        taken = Choice(f"as a win for {whose}", {"markers": {cell: "literal"}})
        rival = Choice("as not played", {"markers": {cell: "unranked"}})
        finding = f"{quoted(cell)} does not say who won {_games(is_presumed)}"
        rows.context.doubt("marker", finding, taken, rival, rows.line[row])


def _with_forfeits(results: Results, is_forfeit: Array, winner: Array) -> Results:
    """Give each forfeit to its winner. A score that says otherwise, or 0-0, was not the forfeit's."""
    is_double = results.decided == Decided.DOUBLE_FORFEIT
    is_forfeit = is_forfeit & ~is_double
    is_overturned = (is_forfeit & (results.result != winner)) | (is_double & (results.figures != 0).any(axis=0))
    return Results(
        figures=np.where(is_overturned, math.nan, results.figures),
        result=np.select([is_double, is_forfeit], [0, winner], results.result),
        decided=np.where(is_forfeit, Decided.FORFEIT, results.decided).astype(np.int8),
        shootout=results.shootout * ~(is_forfeit | is_double),
    )


def _without_open_forfeits(rows: Rows, results: Results, is_open: Array) -> Results:
    """Keep the result of each game that is marked as a forfeit but has no winner."""
    if not is_open.any():
        return results
    rows.context.warn(
        "forfeit",
        f"nothing says who won {_games(is_open)} marked as forfeited or awarded. A level score was counted as a draw, "
        "and a game without a score was left out. Give the winner or a score",
        rows.line[is_open.argmax()],
    )
    return results._replace(decided=results.decided * ~is_open)


def _check_outcomes(rows: Rows, reading: Reading, said: Statements, result: Array, by_scores: Choice) -> None:
    """Doubt the scores where the outcome column disagrees with them, or has games that they lack."""
    column = reading.roles["result"]
    label = rows.table.label(column)
    by_outcomes = Choice(f"by column {label}", column_option(rows.table, result=[column]))
    is_marked = said.decided >= Decided.FORFEIT
    if (contrary := (said.outcome * result < 0) & ~is_marked).any():
        message = f"column {label} contradicts the score in {_games(contrary)}"
        rows.context.doubt("contradiction", message, by_scores, by_outcomes, rows.line[contrary.argmax()])
    unscored = (said.winner != 0) & np.isnan(result) & ~is_marked
    are_many = unscored.sum() > max(_FEW_FORFEITS, _SHARE_OF_FORFEITS * np.count_nonzero(~np.isnan(result)))
    if unscored.any() and not rows.context.options.forfeit_score:
        message = f"column {label} says who won {_games(unscored)} without a score"
        taken = by_scores._replace(words="by the scores, with those as forfeits")
        left_out = Choice("with those as not played", column_option(rows.table, ignore=[column]))
        for rival in [left_out, by_outcomes] if are_many else [left_out]:
            rows.context.doubt("contradiction", message, taken, rival, rows.line[unscored.argmax()])


def _doubt_level_games(rows: Rows, reading: Reading, is_level: Array) -> None:
    is_settled = asks_for_shootouts(rows.context.options) or is_result_given(rows.table)
    if "result" in reading.roles and is_level.any() and not is_settled:
        label = rows.table.label(reading.roles["result"])
        rows.context.doubt(
            "contradiction",
            f"column {label} says who won {_games(is_level)} with a level score",
            Choice("with such games as draws", {"shootouts": "draw"}),
            Choice("with them as wins", {"shootouts": "win"}),
            rows.line[is_level.argmax()],
        )


def _report_unscored(rows: Rows, reading: Reading, is_unscored: Array) -> None:
    if not is_unscored.any():
        return
    message = f"{_games(is_unscored)} with a winner but no score counted as won by forfeit"
    if reading.family == "winner" and not rows.context.options.forfeit_score:  # such a table lists cancelled games so
        advice = ". To confirm, give --forfeit-score; to leave such games out, use --where"
        rows.context.warn("forfeit", message + advice, rows.line[is_unscored.argmax()])
    else:
        rows.context.note("forfeit", message, rows.line[is_unscored.argmax()])


def scored_results(
    rows: Rows, reading: Reading, found: Scores, said: Statements, score_columns: dict[str, list[int]]
) -> Results:
    """Settle the games of a log with scores. `score_columns` has the columns of the score by their roles."""
    in_cells = found.decided
    found = apply_later_periods(rows, reading, found._replace(decided=np.maximum(in_cells, said.decided)))
    result = found.result()
    says_more = found.decided.any() or ((np.abs(said.outcome) == 1) & (said.outcome != result)).any()
    if not says_more:
        return Results(found.figures, result, found.decided, found.winner)
    is_chosen = is_result_given(rows.table) and "result" not in rows.table.given
    if "result" in reading.roles and not is_chosen:
        by_scores = Choice("by the scores", column_option(rows.table, **score_columns | reading.spans))
        _check_outcomes(rows, reading, said._replace(decided=found.decided), result, by_scores)

    is_marked = found.decided == Decided.FORFEIT
    is_level = (result == 0) & (found.decided < Decided.FORFEIT)
    _doubt_level_games(rows, reading, is_level & (said.winner != 0) & (found.winner == 0))
    shootout = _first_known(said.winner, found.winner) * is_level
    is_plain = (shootout != 0) & (found.decided == Decided.REGULAR)
    results = Results(found.figures, result, np.where(is_plain, Decided.SHOOTOUT, found.decided), shootout)

    is_unscored = np.isnan(result) & (said.winner != 0) & (found.decided < Decided.FORFEIT)
    _report_unscored(rows, reading, is_unscored)
    winner = _first_known(said.awarded, said.winner, found.winner, np.nan_to_num(result))
    if (is_at_odds := (said.awarded * said.winner < 0) & (said.winner != result)).any():
        message = f"the forfeit column and the stated winner disagree in {_games(is_at_odds)}. The former was followed"
        rows.context.warn("contradiction", message, rows.line[is_at_odds.argmax()])
    if (is_presumed := is_marked & (winner == 0) & (found.presumed != 0)).any():
        _doubt_walkovers(rows, [column for each in score_columns.values() for column in each], is_presumed)
        winner = _first_known(winner, found.presumed)
    is_open = is_marked & (winner == 0)
    is_bad = is_open & (in_cells == Decided.FORFEIT) & np.isnan(result)
    rows.reject(is_bad, lambda _: "the game was forfeited, but nothing says who won it")
    results = _without_open_forfeits(rows, results, is_open & ~is_bad)
    return _with_forfeits(results, (is_marked | is_unscored) & ~is_open, winner)


def stated_results(rows: Rows, reading: Reading, said: Statements) -> Results:
    """Settle the games of a log that has only outcomes."""
    nothing = np.zeros(len(rows), np.int8)
    results = Results(np.broadcast_to(math.nan, (2, len(rows))), said.outcome, said.decided, nothing)
    if not said.decided.any():
        return results
    won = np.nan_to_num(said.outcome).astype(np.int8)
    if not keeps_results(rows):
        is_shootout = (said.decided == Decided.SHOOTOUT) & (won != 0)
        doubt_draws(rows, reading, is_shootout)
        results = results._replace(result=np.where(is_shootout, 0, said.outcome), shootout=won * is_shootout)
    winner, is_marked = _first_known(said.awarded, won), said.decided == Decided.FORFEIT
    results = _without_open_forfeits(rows, results, is_marked & (winner == 0))
    return _with_forfeits(results, is_marked & (winner != 0), winner)
