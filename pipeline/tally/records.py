"""How each game ended for each side, and the teams' records and points that follow."""

import enum
from typing import NamedTuple

import numpy as np

from ..core.contest import Decided, Games
from ..core.numeric.arrays import Array
from ..core.option_parsers import CHESS_FORFEIT, CHESS_POINTS, WIN_PERCENTAGE
from ..core.options import Options

DECIMALS = 9  # sums of floats are rounded here, so that 0.1 + 0.2 is level with 0.3


class End(enum.IntEnum):
    """How a game ended for one side."""

    WIN = 0
    OVERTIME_WIN = 1
    SHOOTOUT_WIN = 2  # in a game that counts as a draw
    DRAW = 3
    SHOOTOUT_LOSS = 4
    OVERTIME_LOSS = 5
    LOSS = 6
    ABSENT = 7  # as was the opponent


SHARE_WON = np.array([1, 1, 0.5, 0.5, 0.5, 0, 0, 0])  # for each End


class Record(NamedTuple):
    """Each team's games, added up. The scores are NaN where the log has outcomes only."""

    ends: Array  # at [team, End]
    scored: Array
    conceded: Array
    scored_away: Array
    bonus: Array

    def difference(self) -> Array:
        difference: Array = np.nan_to_num(self.scored - self.conceded).round(DECIMALS)
        return difference


def is_chess(rules: Options) -> bool:
    """Tell whether a game's scores are each side's share of one point."""
    return rules.points == CHESS_POINTS or rules.forfeit_score == CHESS_FORFEIT


def game_ends(games: Games, rules: Options) -> tuple[Array, Array]:
    """Return how each game ended for the home side, and for the away side."""
    is_late = (games.decided == Decided.OVERTIME) | (games.decided == Decided.SHOOTOUT)
    steps = np.where(games.result == 0, games.shootout, games.result * (np.int8(3) - is_late))  # up from a draw
    both_absent = games.decided == Decided.DOUBLE_FORFEIT
    draw, absent = np.int8(End.DRAW), np.int8(End.ABSENT)
    home_end, away_end = np.where(both_absent, absent, draw - steps), np.where(both_absent, absent, draw + steps)
    if is_chess(rules):  # an arbiter's ½-0 is a draw for one side, and a loss for the other
        home_end[(games.home_score == 0.5) & (games.away_score == 0)] = draw
        away_end[(games.away_score == 0.5) & (games.home_score == 0)] = draw
    return home_end, away_end


def team_records(games: Games, home: Array, away: Array, size: int, rules: Options) -> Record:
    """Add each game to the records numbered `home` and `away`, of which there are `size`."""
    times = games.count.astype(np.float64)
    home, away = home.astype(np.intp), away.astype(np.intp)
    home_end, away_end = game_ends(games, rules)
    ends = np.bincount(home * len(End) + home_end, times, size * len(End))
    ends += np.bincount(away * len(End) + away_end, times, size * len(End))
    home_score, away_score = games.home_score * times, games.away_score * times
    is_unscored = np.isnan(home_score)
    if is_unscored.any() and not is_unscored.all():  # a forfeit without a score adds no goals
        is_forfeit = is_unscored & ~games.lacks_score()
        home_score[is_forfeit] = away_score[is_forfeit] = 0
    scored_away, bonus = np.bincount(away, away_score, size), np.zeros(size)
    for side, points in ((home, games.home_bonus), (away, games.away_bonus)):
        if points.any():
            bonus += np.bincount(side, points * times, size)
    return Record(
        ends=ends.astype(np.int64).reshape(size, len(End)),
        scored=np.bincount(home, home_score, size) + scored_away,
        conceded=np.bincount(home, away_score, size) + np.bincount(away, home_score, size),
        scored_away=scored_away,
        bonus=bonus,
    )


def point_values(points: str) -> Array:
    """Return the points for each End, from W,D,L or W,OTW,OTL,L or W,OTW,D,OTL,L."""
    values = [float(part) for part in points.split(",")]
    if len(values) == 3:
        win, draw, loss = values
        return np.array([win, win, draw, draw, draw, loss, loss, 0])
    win, late_win, late_loss, loss = *values[:2], *values[-2:]
    return np.array([win, late_win, late_win, values[2], late_loss, late_loss, loss, 0])


def earned_points(record: Record, points: str) -> Array:
    """Return each team's points from its games, or its share of wins."""
    if points == WIN_PERCENTAGE:
        shares: Array = record.ends @ SHARE_WON / np.maximum(record.ends.sum(axis=1), 1)
        return shares
    earned: Array = (record.ends @ point_values(points) + record.bonus).round(DECIMALS)
    return earned
