"""A row for each team in each game."""

import math
import re
from dataclasses import replace

import numpy as np

from ....core.contest import Decided
from ....core.numeric.arrays import Array
from ....core.option_parsers import WIN_PERCENTAGE
from ....core.text import counted
from ...context import BadValueError
from ...parsed import Parsed
from ...values.scores import Score, own_result, read_score
from ...vocabulary.language import Vocabulary
from .. import signals
from ..grouping import GROUP_ROLES, Groups
from ..identities import id_columns, warn_of_ids
from ..profiles import Column, Kind
from ..reading import Reading
from ..rows import Rows
from ..table import Table
from . import fixtures
from .fixtures import Fixtures
from .forfeits import read_forfeits, with_forfeits
from .game_results import Results, Statements, scored_results, stated_results
from .later_periods import with_later_periods
from .mark_columns import read_marks
from .no_results import settle_no_results
from .outcomes import outcome_share, read_outcomes
from .pairing import Paired, pair_rows
from .score_cells import Scores, cell_scores, order_choices, read_scores, side_scores
from .score_columns import SECOND_SCORE
from .stated_winners import stated_in_column
from .statuses import unplayed_rows
from .unused_game_columns import with_unused_remarks

LAYOUT = "team-rows"

_LETTERED = re.compile(r"([WLDT]),? *(\d.*)")
_LEAGUE_POINTS = {0, 1, 2, 3}


def _own_score(cell: str, words: Vocabulary) -> Score:
    """Read `3-1`, or `L 3-1`, where the letter tells which number is the team's own."""
    found = _LETTERED.fullmatch(cell)
    score = read_score(found[2] if found else cell, words)
    if not found or found[1] not in "WL":
        return score
    winner = 1 if found[1] == "W" else -1
    if score.first == score.second:
        return score._replace(decided=max(score.decided, Decided.SHOOTOUT), winner=winner)
    own, other = sorted((score.first, score.second), reverse=winner > 0)
    return score._replace(first=own, second=other)


def _holds_own_scores(table: Table, column: Column) -> bool:
    def is_own_score(cell: str) -> bool:
        try:
            _own_score(cell, table.words)
        except BadValueError:
            return False
        return True

    has_figures = any(map(str.isdecimal, "".join(column.counts)))  # `V` alone is a win in French, and no fixture
    return has_figures and column.share(is_own_score) >= signals.HOLDS_KIND


def _holds_numbers(column: Column) -> bool:
    return column.kind in (Kind.NUMBERS, Kind.MARKS, Kind.EMPTY)


def _is_second_score(column: Column) -> bool:
    """Tell whether a further column with a score's name could be the score, and is not league points or `G`."""
    values = set(column.numbers[~np.isnan(column.numbers)].tolist())
    return len(column.key) > 2 and not values <= _LEAGUE_POINTS


def _with_scores(table: Table, reading: Reading) -> list[Reading]:
    """Return the reading with its score, and a rival for a second column that could be the score."""
    has_opponent = "opponent" in reading.roles
    if "result" in table.given and not table.given.keys() & {"score", "team_score"}:
        return [reading]
    if has_opponent and "team_score" not in table.given:
        reading = reading.completed(table, "score", test=lambda column: _holds_own_scores(table, column))
    own = [
        column
        for column in table.named_for("team_score", reading.columns())
        if "team_score" in table.given or _holds_numbers(table[column])
    ]
    if "score" in reading.roles or not own:
        return [reading]
    first = reading.assigned(team_score=own[0])
    if has_opponent:
        first = first.completed(table, "opponent_score", test=_holds_numbers)
    seconds = [column for column in own[1:] if "opponent_score" not in first.roles and _is_second_score(table[column])]
    rivals = [reading.assigned(team_score=column).with_signal(signals.LESS_LIKELY, SECOND_SCORE) for column in seconds]
    return [first, *rivals[:1]]


def _with_other_roles(table: Table, reading: Reading) -> Reading:
    sides = _sides(reading)
    is_scored = bool(reading.roles.keys() & {"team_score", "score"})
    least = 1 if is_scored else signals.HOLDS_KIND
    reading = reading.completed(table, "result", test=lambda column: outcome_share(table, column.index, sides) >= least)
    if not is_scored and "result" not in reading.roles:
        return reading.faulted("it seems to have a row for each team in each game, but no score or outcome")

    def is_venue(cell: str) -> bool:
        return table.words.is_cell(cell, "home", "away", "neutral") or " @ " in cell or " vs" in cell

    reading = reading.completed(table, "venue", test=lambda column: column.share(is_venue) > signals.NEARLY_ALL)
    reading = fixtures.with_context_roles(table, reading)
    reading = with_later_periods(table, with_forfeits(table, reading), is_scored=is_scored)
    reading = replace(reading, checked=id_columns(table, reading, ["team"]))
    return with_unused_remarks(table, reading, sides) if len(sides) == 2 else reading


def _sides(reading: Reading) -> list[int]:
    return [reading.roles[role] for role in ("team", "opponent") if role in reading.roles]


def _with_own_club(table: Table, reading: Reading) -> Reading:
    """In one club's own log, take the column before the opponent's as the team if it hardly varies."""
    column = table[reading.roles["opponent"] - 1]
    is_club = (
        column.kind is Kind.TEXT
        and len(table.sample) >= signals.ROWS_FOR_OWN_CLUB
        and column.counts.most_common(1)[0][1] > len(table.sample) / 2
    )
    is_venue = column.share(lambda cell: len(cell) < 3 or table.words.is_cell(cell, "home", "away", "neutral")) > 0
    has_role = column.suggests("venue", "round", *GROUP_ROLES) or column.is_named("game_dividers")
    return reading.assigned(team=column.index) if is_club and not is_venue and not has_role else reading


def propose(table: Table) -> list[Reading]:
    """Find the team, its score or outcome, and the game's id or the opponent."""
    reading = Reading(LAYOUT).completed(table, "team", "opponent", test=lambda column: column.kind is Kind.TEXT)
    reading = reading.completed(table, "team", "opponent")
    has_opponent = "opponent" in reading.roles
    if has_opponent and "team" not in reading.roles:
        reading = _with_own_club(table, reading)
    if has_opponent and "team" not in reading.roles:  # players report their own games
        opponents = table[reading.roles["opponent"]].names
        named = (c for c in table.free(reading.columns()) if table[c].is_named_for_voter and table[c].names & opponents)
        reading = reading.assigned(team=column) if (column := next(named, None)) is not None else reading
    reading = reading.completed(
        table,
        "game",
        test=lambda column: not has_opponent or len(column.counts) > signals.DISTINCT_GAME_IDS * column.counts.total(),
    )
    if "team" not in reading.roles or len(reading.roles) < 2:
        return []
    reading = reading.with_signal(signals.TEAM_ROWS_NAMED)
    if table[reading.roles["team"]].kind is not Kind.TEXT and not table.given.keys() & {"team"}:
        reading = reading.with_signal(signals.TEAMS_ARE_NUMBERS)
    return [_with_other_roles(table, each) for each in _with_scores(table, reading)]


def _in_own_order(rows: Rows, reading: Reading, found: Scores, stated: Array) -> Scores:
    """Put the team's own number first. A log may have the winner's or the home side's first instead."""
    column, order = reading.roles["score"], rows.context.options.score_order
    is_settled = (np.abs(stated) == 1) | rows.test(column, lambda cell: bool(_LETTERED.fullmatch(cell)))
    has_winner = (np.abs(found.result()) > 0) | (found.winner != 0)
    in_doubt = fixtures.plays_away(rows, reading) & ~is_settled & has_winner
    if order is None and in_doubt.any():
        choices = order_choices("the team's own score")
        finding = f"in an away game, the score in column {rows.table.label(column)} may be in either order"
        rows.context.doubt(
            "score-order", finding, choices["columns"], choices["home-first"], rows.line[in_doubt.argmax()]
        )
    return found.turned((stated * found.result() < 0) | (in_doubt & (order == "home-first")))


def _score_columns(reading: Reading) -> dict[str, list[int]]:
    return {role: [reading.roles[role]] for role in ("team_score", "opponent_score", "score") if role in reading.roles}


def _own_scores(rows: Rows, reading: Reading, due: Array, stated: Array) -> Scores:
    roles = reading.roles
    if "score" in roles:
        found = cell_scores(rows, roles["score"], due, lambda cell: _own_score(cell, rows.words))
        return _in_own_order(rows, reading, found, stated)
    if "opponent_score" in roles:
        return read_scores(rows, [roles["team_score"], roles["opponent_score"]], due)
    if "team_score" in roles:
        return side_scores(rows, [roles["team_score"]], due)
    return Scores.of(np.full((2, len(rows)), math.nan))


def _marks_in_results(rows: Rows, column: int, outcome: Array) -> Array:
    """Return how each game was decided, as far as a result such as `W (OT)` says."""

    def said(cell: str) -> tuple[int, Decided]:
        return own_result(cell, rows.words) or (0, Decided.REGULAR)

    result, decided = rows.parse([column], said, (0, 0), np.int8)[0].T
    marks: Array = decided * (result == outcome)  # in another language, the letter may be a plain result
    return marks


def _own_rows(rows: Rows, reading: Reading, due: Array) -> tuple[Scores, Statements]:
    """Read each row from its team's side. What only the other row knows is NaN."""
    sides, decided = _sides(reading), read_marks(rows, reading)
    outcome, winner = np.full(len(rows), math.nan), np.zeros(len(rows), np.int8)
    if (column := reading.roles.get("result")) is not None:
        if _score_columns(reading):
            outcome, winner = stated_in_column(rows, column, sides, due)
        else:
            outcome = np.where(due, read_outcomes(rows, column, sides, due), math.nan)
        decided = np.maximum(decided, _marks_in_results(rows, column, outcome))
    found = _own_scores(rows, reading, due, outcome)
    forfeits = read_forfeits(rows, reading, sides, due, np.where(np.isnan(outcome), found.result(), outcome))
    return found, Statements(outcome, winner, np.maximum(decided * due, forfeits.decided), forfeits.winner)


def _settled(rows: Rows, reading: Reading, paired: Paired, found: Scores, said: Statements) -> Results:
    """Settle each game from what both its rows say. The results stand in the games' first rows."""
    games, other = paired
    one, is_pair = games.row, paired.other_row != games.row

    def in_first_rows(values: Array, fill: float = 0) -> Array:
        spread = np.full(len(rows), fill, values.dtype)
        spread[one] = values
        return spread

    def winner(own: Array) -> Array:
        return in_first_rows(np.sign(own[one] - own[other] * is_pair))

    def latest(decided: Array) -> Array:
        return in_first_rows(np.maximum(decided[one], decided[other]))

    # A forfeit that only one of the two rows marks is that team's, unless something else tells.
    gave_up = (said.decided == Decided.FORFEIT).astype(np.int8) * ("forfeit" in reading.spans)
    by_flag = in_first_rows((gave_up[other] - gave_up[one]) * ~(np.abs(games.result) == 1))
    is_scored, decided = bool(_score_columns(reading)), latest(np.maximum(said.decided, found.decided))
    has_lost = (said.outcome < 0) | (found.winner < 0)
    are_absent = in_first_rows(is_pair & has_lost[one] & has_lost[other]) & (decided == Decided.FORFEIT)
    said = Statements(
        outcome=in_first_rows(said.outcome[one] if is_scored else games.result, math.nan),
        winner=winner(said.winner),
        decided=np.maximum(latest(said.decided), are_absent * np.int8(Decided.DOUBLE_FORFEIT)),
        awarded=winner(said.awarded),
    )
    said = said._replace(awarded=np.where((said.awarded == 0) & (said.winner == 0), by_flag, said.awarded))
    if not is_scored:
        return stated_results(rows, reading, said)
    said = said._replace(outcome=np.where(said.winner != 0, said.winner, said.outcome))
    figures = np.stack([in_first_rows(games.home_score, math.nan), in_first_rows(games.away_score, math.nan)])
    found = Scores(figures, latest(found.decided), winner(found.winner), winner(found.presumed))
    return scored_results(rows, reading, found, said, _score_columns(reading))


def read(rows: Rows, reading: Reading, groups: Groups) -> list[Parsed]:
    """Return the log."""
    teams = fixtures.read_teams(rows, _sides(reading))
    is_listed = np.logical_and.reduce(teams.cells >= 0)
    found, said = _own_rows(rows, reading, is_listed & ~unplayed_rows(rows, reading))
    is_scored = bool(_score_columns(reading))
    opponent = teams.cells[1] if len(teams.cells) > 1 else np.full(len(rows), -1)
    rows.reject(rows.empty(_sides(reading)[:1]) & (opponent >= 0), lambda _: "the team is missing")
    as_told = Results(
        found.figures,
        found.result() if is_scored else said.outcome,
        np.maximum(found.decided, said.decided),
        found.winner,
    )
    own = Fixtures.of(np.arange(len(rows)), teams.cells[0], opponent, as_told).take(is_listed)
    if not is_listed.all():
        reason = "without a team or an opponent"
        rows.context.note(
            "left-out", f"{counted(int((~is_listed).sum()), 'row')} {reason} passed over", rows.line[is_listed.argmin()]
        )
        rows.leave_out(~is_listed, reason)
    if not len(own.row):
        rows.good()
        return []
    paired = pair_rows(rows, reading, own, groups.code, teams.person)
    games, other_row = paired
    by_row = settle_no_results(rows, reading, _settled(rows, reading, paired, found, said), rows.flag(games.row))
    settled = Results._make(column[..., games.row] for column in by_row)
    games = Fixtures.of(games.row, games.home, games.away, settled)
    good = rows.good()
    if reading.checked:
        warn_of_ids(rows, groups, [reading.roles["team"]], list(reading.checked), good & is_listed)
    is_away = fixtures.plays_away(rows, reading)
    games = games.turned(is_away[games.row] & ~(is_away[other_row] & (other_row != games.row)))
    is_good = good[games.row] & good[other_row]
    for row in (games.row, other_row):
        rows.leave_out(rows.flag(row[~is_good]), "bad")
        fixtures.account_for(rows, teams.names, games._replace(row=row).take(is_good))
    games = games.take(is_good)
    source = next(reading.roles[role] for role in ("team_score", "score", "result") if role in reading.roles)
    words = f"a row for each team in each game, decided by {rows.table.label(source)}"
    implied = {} if is_scored else {"points": WIN_PERCENTAGE}
    return [fixtures.game_log(rows, reading, groups, teams.names, games.take(np.argsort(games.row)), implied, words)]
