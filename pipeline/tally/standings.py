"""The league table: each team's record, its points, and the criteria that order level teams."""

import enum
from collections.abc import Sequence
from typing import NamedTuple, cast

import numpy as np

from ..core.contest import Contest, Decided, Games
from ..core.numeric.arrays import Array, combine_codes, places
from ..core.option_parsers import USUAL_TABLE_ORDER, WIN_PERCENTAGE
from ..core.options import Options

_DECIMALS = 9  # sums of floats are rounded here, so that 0.1 + 0.2 is level with 0.3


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


_WON = [End.WIN, End.OVERTIME_WIN]
_DRAWN = [End.SHOOTOUT_WIN, End.DRAW, End.SHOOTOUT_LOSS]
_LOST = [End.OVERTIME_LOSS, End.LOSS, End.ABSENT]
_SHARE_WON = np.array([1, 1, 0.5, 0.5, 0.5, 0, 0, 0])


class Record(NamedTuple):
    """Each team's games, added up. The scores are NaN where the log has outcomes only."""

    ends: Array  # at [team, End]
    scored: Array
    conceded: Array

    def difference(self) -> Array:
        difference: Array = np.nan_to_num(self.scored - self.conceded).round(_DECIMALS)
        return difference


class Standings(NamedTuple):
    """The columns of the `standings` table, with one item per team."""

    played: Array
    won: Array
    drawn: Array
    lost: Array
    scored: Array
    conceded: Array
    points: Array
    table_position: Array
    overtime_won: Array
    overtime_lost: Array
    deducted: Array
    sonneborn_berger: Array

    def take(self, chosen: Array | slice) -> "Standings":
        return Standings._make(column[chosen] for column in self)


def _ends(games: Games) -> tuple[Array, Array]:
    """Return how each game ended for the home side, and for the away side."""
    is_late = (games.decided == Decided.OVERTIME) | (games.decided == Decided.SHOOTOUT)
    steps = np.where(games.result == 0, games.shootout, games.result * (np.int8(3) - is_late))  # up from a draw
    both_absent = games.decided == Decided.DOUBLE_FORFEIT
    draw, absent = np.int8(End.DRAW), np.int8(End.ABSENT)
    return np.where(both_absent, absent, draw - steps), np.where(both_absent, absent, draw + steps)


def team_records(games: Games, home: Array, away: Array, size: int) -> Record:
    """Add each game to the records numbered `home` and `away`, of which there are `size`."""
    times = games.count.astype(np.float64)
    home, away = home.astype(np.intp), away.astype(np.intp)
    home_end, away_end = _ends(games)
    ends = np.bincount(home * len(End) + home_end, times, size * len(End))
    ends += np.bincount(away * len(End) + away_end, times, size * len(End))
    home_score, away_score = games.home_score * times, games.away_score * times
    is_unscored = np.isnan(home_score)
    if is_unscored.any() and not is_unscored.all():  # a forfeit without a score adds no goals
        is_forfeit = is_unscored & ~games.lacks_score()
        home_score[is_forfeit] = away_score[is_forfeit] = 0
    return Record(
        ends=ends.astype(np.int64).reshape(size, len(End)),
        scored=np.bincount(home, home_score, size) + np.bincount(away, away_score, size),
        conceded=np.bincount(home, away_score, size) + np.bincount(away, home_score, size),
    )


def point_values(points: str) -> Array:
    """Return the points for each End, from W,D,L or W,OTW,OTL,L or W,OTW,D,OTL,L."""
    values = [float(part) for part in points.split(",")]
    if len(values) == 3:
        win, draw, loss = values
        return np.array([win, win, draw, draw, draw, loss, loss, 0])
    win, late_win, late_loss, loss = *values[:2], *values[-2:]
    return np.array([win, late_win, late_win, values[2], late_loss, late_loss, loss, 0])


def _earned(record: Record, points: str) -> Array:
    if points == WIN_PERCENTAGE:
        shares: Array = record.ends @ _SHARE_WON / np.maximum(record.ends.sum(axis=1), 1)
        return shares
    earned: Array = (record.ends @ point_values(points)).round(_DECIMALS)
    return earned


def deducted_points(contests: Sequence[Contest]) -> Array:
    """Return the points taken off each team of some seasons, laid end to end."""
    taken = [(each.rules.deductions or {}, each.entrants) for each in contests]
    return np.array([deductions.get(team, 0) for deductions, teams in taken for team in teams], np.float64)


def _sonneborn_berger(games: Games, earned: Array) -> Array:
    """Add up the points of the opponents that each team beat, and half of those that it drew with."""
    home_end, away_end = _ends(games)
    total = np.bincount(games.home, _SHARE_WON[home_end] * earned[games.away] * games.count, len(earned))
    total += np.bincount(games.away, _SHARE_WON[away_end] * earned[games.home] * games.count, len(earned))
    return total.round(_DECIMALS)


def _head_to_head(games: Games, points: str, level: Array) -> list[Array]:
    """Return the points and the difference in the games among the teams that share their `level`."""
    among = games.take(np.flatnonzero(level[games.home] == level[games.away]))
    record = team_records(among, among.home, among.away, len(level))
    return [_earned(record, points), record.difference()]


def needs_games(rules: Options) -> bool:
    """Tell whether the table's order depends on who played whom, and not only on the records."""
    return not {"head-to-head", "sonneborn-berger"}.isdisjoint(rules.table_order or ())


def league_table(record: Record, games: Games, rules: Options, deducted: Array, group: Array) -> Standings:
    """Award the points and order the teams. Each `group` is a table of its own."""
    order, scheme = rules.table_order or USUAL_TABLE_ORDER, cast(str, rules.points)
    earned = _earned(record, scheme)
    points = (earned - deducted).round(_DECIMALS) if deducted.any() else earned
    won, scored = record.ends[:, _WON].sum(axis=1), record.scored.round(_DECIMALS)
    figures = {"points": points, "difference": record.difference(), "scored": np.nan_to_num(scored), "wins": won}
    if "sonneborn-berger" in order:
        figures["sonneborn-berger"] = _sonneborn_berger(games, earned)

    keys = [np.zeros(len(group))]  # the lower, the better
    for criterion in order:
        if criterion == "head-to-head":
            level = combine_codes(group, places(*keys, group=group))[1]
            keys += [-figure for figure in _head_to_head(games, scheme, level)]
        else:
            keys.append(-figures[criterion])
    return Standings(
        played=record.ends.sum(axis=1),
        won=won,
        drawn=record.ends[:, _DRAWN].sum(axis=1),
        lost=record.ends[:, _LOST].sum(axis=1),
        scored=scored,
        conceded=record.conceded.round(_DECIMALS),
        points=points,
        table_position=places(*keys, group=group),
        overtime_won=record.ends[:, End.OVERTIME_WIN] + record.ends[:, End.SHOOTOUT_WIN],
        overtime_lost=record.ends[:, End.OVERTIME_LOSS] + record.ends[:, End.SHOOTOUT_LOSS],
        deducted=deducted,
        sonneborn_berger=figures.get("sonneborn-berger", np.full(len(group), np.nan)),
    )
