"""A row for each game: two teams, and two scores, one score like `2-1`, or just the outcome."""

import math
from dataclasses import replace

import numpy as np

from ....core import limits
from ....core.contest import Decided
from ....core.numeric.arrays import Array
from ....core.option_parsers import WIN_PERCENTAGE
from ....core.options import Given
from ....core.text import counted, listed, quoted
from ...parsed import CHESS_RULES, Parsed
from ...values import numbers
from ...vocabulary.words import key_of
from .. import signals
from ..grouping import Groups
from ..identities import id_columns, warn_of_ids
from ..profiles import Kind
from ..reading import Reading
from ..rows import Rows
from ..table import Table
from . import fixtures, outcomes
from .bonus_points import read_bonus, with_bonus
from .forfeits import read_forfeits, with_forfeits
from .game_results import Results, Statements, scored_results, stated_results
from .game_weights import read_weights, with_weight
from .later_periods import with_later_periods
from .mark_columns import read_marks
from .no_results import settle_no_results, with_no_result
from .score_cells import Scores, order_choices, read_scores, set_scores
from .score_columns import result_readings
from .side_columns import TWINS
from .stated_winners import stated_beside_scores
from .statuses import unplayed_rows
from .team_columns import side_roles, sides_of, team_readings
from .unused_game_columns import with_unused_remarks

_SPORT_FAMILIES = ("venue", "chess")  # the others may be comparisons, in which an entrant can meet itself


def _score_columns(reading: Reading) -> dict[str, list[int]]:
    """Return the columns of the score by their roles. There are none in a log of outcomes."""
    if "sets" in reading.spans:
        return {"sets": reading.spans["sets"]}
    roles = [*(f"{side}_score" for side in side_roles(reading)), "score"]
    return {role: [reading.roles[role]] for role in roles if role in reading.roles}


def _with_venue_of_first(table: Table, reading: Reading) -> Reading:
    """Add the column in which the first of two objects says whether it is at home."""
    path = table.names[sides_of(reading)[0]].partition(".1.")[0] + ".1."
    own = (table[c] for c in table.free(reading.columns()) if table.names[c].startswith(path) and table[c].counts)
    venues = [column for column in own if key_of(column.name.removeprefix(path)) in table.words.roles["venue"]]
    sound = [column for column in venues if column.share(lambda cell: table.words.is_cell(cell, "home", "away")) == 1]
    return reading.assigned(venue=sound[0].index) if sound else reading


def _with_other_roles(table: Table, reading: Reading) -> Reading:
    if "count" in table.given or not _score_columns(reading):  # outcomes may have been added up
        reading = reading.completed(
            table, "count", test=lambda column: len(column.key) > 1 and column.kind is Kind.NUMBERS
        )
    reading = reading.completed(table, *(role for role in ("venue", "game") if role in table.given))
    if reading.family == "winner":
        marker = [c for c in table.free(reading.columns()) if not table.names[c] and "@" in table[c].counts]
        reading = reading.assigned(venue=marker[0]) if marker else reading
        reading = reading.completed(
            table, "venue", test=lambda column: column.share(lambda cell: len(cell) <= signals.LONGEST_VENUE) == 1
        )
    if reading.family == TWINS:
        reading = _with_venue_of_first(table, reading)
    is_scored = bool(_score_columns(reading))
    reading = with_weight(table, fixtures.with_context_roles(table, reading), is_scored=is_scored)
    reading = with_later_periods(table, with_forfeits(table, reading), is_scored=is_scored)
    reading = with_no_result(table, with_bonus(table, reading))
    reading = replace(reading, checked=id_columns(table, reading, list(side_roles(reading))))
    return with_unused_remarks(table, reading, sides_of(reading))


def _has_partners(table: Table, reading: Reading) -> bool:
    """Tell whether two more columns hold the sides' names, so that a guess might set partners against each other."""
    if not reading.is_guess and (reading.family not in ("unnamed", TWINS) or "home_score" not in reading.roles):
        return False
    names = table[sides_of(reading)[0]].names
    others = [table[column] for column in table.free(reading.columns())]
    return sum(column.kind is Kind.TEXT and bool(column.names & names) for column in others) > 1


def _with_results(table: Table, sides: Reading) -> list[Reading]:
    """Yield a reading for each plausible result column. Guessed sides need one to confirm them."""
    readings = result_readings(table, sides)
    if not sides.is_guess:
        return readings
    evidence = sides.with_signal(signals.RESULT_BESIDE_TEXTS).evidence
    return [reading if reading.faults else replace(reading, evidence=evidence) for reading in readings]


def propose(table: Table) -> list[Reading]:
    """Return a reading for each plausible pair of sides, with each plausible source of the result."""
    if table.given.keys() & {"candidates", "ranks", "ranking", "ballots"}:
        return []
    readings = [reading for sides in team_readings(table) for reading in _with_results(table, sides)]
    # Two columns of names alone are too common to be worth a message, or to stand against other layouts.
    readings = [reading for reading in readings if not (reading.faults and reading.score < signals.WORTH_A_MESSAGE)]
    readings = [reading for reading in readings if not _has_partners(table, reading)]
    return [reading if reading.faults else _with_other_roles(table, reading) for reading in readings]


def _in_side_order(rows: Rows, reading: Reading, score: Scores) -> Scores:
    """Give each side its number from a cell like `2-1`, where the second side's column stands first."""
    first, second = sides_of(reading)
    if first < second or reading.family == "winner":
        return score
    table, order = rows.table, rows.context.options.score_order
    if order is None and "result" in reading.roles:
        stated = outcomes.read_outcomes(rows, reading.roles["result"], [first, second], np.zeros(len(rows), np.bool_))
        if agreement := np.nansum(stated * score.result()):
            order = "home-first" if agreement > 0 else "columns"
    if order is None:
        has_no_order = not table.line and table.names == sorted(table.names)  # as the keys of JSON often have
        order, other = (
            ("columns", "home-first") if reading.family == "venue" and not has_no_order else ("home-first", "columns")
        )
        choices = order_choices(f"the score of {table.label(second)}")
        finding = f"column {table.label(second)} stands before {table.label(first)}, so a score may be in either order"
        rows.context.doubt("score-order", finding, choices[order], choices[other], table.line or None)
    return score.turned(True) if order == "columns" else score


def _without_points(reading: Reading, found: Scores) -> Scores:
    """Take 0-0 in chess, where the scores are points, as a double forfeit."""
    total = found.figures.sum(axis=0)
    if reading.family != "chess" or (total > 1).any():
        return found
    return found._replace(decided=np.where(total == 0, Decided.DOUBLE_FORFEIT, found.decided).astype(np.int8))


def _scored_results(rows: Rows, reading: Reading, due: Array) -> Results:
    columns, sides = _score_columns(reading), sides_of(reading)
    read = set_scores if "sets" in columns else read_scores
    found = read(rows, [column for each in columns.values() for column in each], due)
    if columns.keys() & {"score", "sets"}:
        found = _in_side_order(rows, reading, found)
    found = _without_points(reading, found)
    forfeits = read_forfeits(rows, reading, sides, due, found.result())
    marks = np.maximum(read_marks(rows, reading) * due, forfeits.decided)
    outcome, winner = stated_beside_scores(rows, reading, found, next(iter(columns.values()))[0], due, marks)
    said = Statements(outcome, winner, marks, forfeits.winner)
    results = scored_results(rows, reading, found, said, columns)
    if reading.family == "winner":
        rows.reject(results.result < 0, lambda _: "the loser has the higher score")
    return results


def _stated_results(rows: Rows, reading: Reading, due: Array) -> Results:
    sides, outcome = sides_of(reading), np.where(due, np.float32(1), math.nan)
    if "result" in reading.roles:
        outcomes.doubt_codes(rows, reading.roles["result"], sides)
        outcome *= outcomes.read_outcomes(rows, reading.roles["result"], sides, due)
    forfeits = read_forfeits(rows, reading, sides, due, outcome)
    decided = np.maximum(read_marks(rows, reading) * due, forfeits.decided)
    return stated_results(rows, reading, Statements(outcome, np.zeros(len(rows), np.int8), decided, forfeits.winner))


def _implied(reading: Reading) -> Given:
    if reading.family == "chess":
        return CHESS_RULES if _score_columns(reading) else {"points": CHESS_RULES["points"]}
    if _score_columns(reading):
        return {}
    return {"points": "3,1,0" if reading.family in ("venue", "given") else WIN_PERCENTAGE}


def _words(table: Table, reading: Reading) -> str:
    weighted = f", weighted by {table.label(reading.roles['weight'])}" if "weight" in reading.roles else ""
    if scores := _score_columns(reading):
        labels = [table.label(column) for columns in scores.values() for column in columns]
        return f"games, scored by {listed(labels)}{weighted}"
    return f"games, won as {table.label(reading.roles.get('result', sides_of(reading)[0]))} says{weighted}"


def _leave_out(rows: Rows, flags: Array, reason: str) -> None:
    if flags.any():
        rows.context.note(
            "left-out", f"{counted(int(flags.sum()), 'row')} {reason} passed over", rows.line[flags.argmax()]
        )
        rows.leave_out(flags, reason)


def _times(rows: Rows, reading: Reading) -> Array | None:
    """Return how many games each row stands for, if a column says."""
    if "count" not in reading.roles:
        return None
    columns = [reading.roles["count"]]
    times: Array = rows.parse(columns, rows.with_number_style(columns, numbers.count, whole=True), 0, np.int64)[0]
    if times.sum(dtype=np.float64) > limits.COUNTED_GAMES:
        raise rows.context.error(
            f"the counts add up to more than {limits.COUNTED_GAMES:,} games, the limit", code="too-large"
        )
    return times


def read(rows: Rows, reading: Reading, groups: Groups) -> list[Parsed]:
    """Return the log."""
    sides = sides_of(reading)
    teams = fixtures.read_teams(rows, sides)
    home, away = teams.cells
    is_complete, due = (home >= 0) & (away >= 0), ~unplayed_rows(rows, reading)
    if _score_columns(reading):
        results = _scored_results(rows, reading, due & ((home >= 0) | (away >= 0)))
    else:
        results = _stated_results(rows, reading, due & is_complete)
    results = settle_no_results(rows, reading, results, is_complete)
    result = results.result
    if (lacking := ~is_complete & ~np.isnan(result)).any():
        is_empty = rows.empty(sides[:1]) | rows.empty(sides[1:])  # a bye has a word in the team's place
        rows.reject(lacking & is_empty, lambda _: "the game has a result, but a team is missing")
        fixtures.doubt_byes(rows, sides, teams, result)
    is_alone = is_complete & (teams.person[home] == teams.person[away])
    if _score_columns(reading) or reading.family in _SPORT_FAMILIES:
        rows.reject(is_alone & ~np.isnan(result), lambda row: f"{quoted(teams.names[away[row]])} plays itself")
    times = _times(rows, reading)
    weight = read_weights(rows, reading, is_complete & ~np.isnan(result))
    bonus = read_bonus(rows, reading, is_complete & ~np.isnan(result))
    good = rows.good()
    _leave_out(rows, good & ~is_complete, "without two teams")
    _leave_out(rows, good & is_alone, "with an entrant against itself")
    chosen = good & is_complete & ~is_alone
    if weight is not None:
        _leave_out(rows, chosen & (weight == 0), "of weight 0")
        chosen &= weight != 0
    if reading.checked:
        warn_of_ids(rows, groups, sides, list(reading.checked), chosen)
    games = fixtures.Fixtures.of(np.arange(len(rows)), home, away, results)
    if "venue" in reading.roles:
        is_away = fixtures.plays_away(rows, reading)
        games = games.turned(is_away)
        bonus = None if bonus is None else np.where(is_away, bonus[::-1], bonus)
    fixtures.account_for(rows, teams.names, games.take(chosen))
    games = games.take(chosen if times is None else chosen & (times > 0))
    words = _words(rows.table, reading)
    implied = _implied(reading)
    return [fixtures.game_log(rows, reading, groups, teams.names, games, implied, words, times, weight, bonus)]
