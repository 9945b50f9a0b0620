"""The league table, and the criteria that order level teams."""

from collections.abc import Sequence
from typing import NamedTuple, cast

import numpy as np

from ..core.contest import Contest, Games
from ..core.numeric.arrays import Array, combine_codes, places
from ..core.option_parsers import USUAL_TABLE_ORDER
from ..core.options import Options
from .opponent_points import Byes, opponent_points
from .records import DECIMALS, End, Record, earned_points, team_records

_WON = [End.WIN, End.OVERTIME_WIN]
_DRAWN = [End.SHOOTOUT_WIN, End.DRAW, End.SHOOTOUT_LOSS]
_LOST = [End.OVERTIME_LOSS, End.LOSS, End.ABSENT]
_AMONG_LEVEL = {"head-to-head": ("points", "difference"), "head-to-head-goals": ("points", "difference", "scored")}
_BY_OPPONENTS = {"sonneborn-berger", "buchholz"}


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
    buchholz: Array
    bonus: Array

    def take(self, chosen: Array | slice) -> "Standings":
        return Standings._make(column[chosen] for column in self)


def deducted_points(contests: Sequence[Contest]) -> Array:
    """Return the points taken off each team of some seasons, laid end to end."""
    taken = [(each.rules.deductions or {}, each.entrants) for each in contests]
    return np.array([deductions.get(team, 0) for deductions, teams in taken for team in teams], np.float64)


def _figures(record: Record, rules: Options) -> dict[str, Array]:
    """Return the criteria that the records alone give. The points are those before deductions."""
    return {
        "points": earned_points(record, cast(str, rules.points)),
        "difference": record.difference(),
        "scored": np.nan_to_num(record.scored).round(DECIMALS),
        "away-scored": np.nan_to_num(record.scored_away).round(DECIMALS),
        "wins": record.ends[:, _WON].sum(axis=1),
        "regulation-wins": record.ends[:, End.WIN],
    }


def _head_to_head(games: Games, rules: Options, level: Array) -> dict[str, Array]:
    """Return the figures of the games among the teams that share their `level`."""
    among = games.take(np.flatnonzero(level[games.home] == level[games.away]))
    return _figures(team_records(among, among.home, among.away, len(level), rules), rules)


def needs_games(rules: Options) -> bool:
    """Tell whether the table's order depends on who played whom, and not only on the records."""
    return not {*_AMONG_LEVEL, *_BY_OPPONENTS}.isdisjoint(rules.table_order or ())


def league_table(record: Record, games: Games, rules: Options, deducted: Array, byes: Byes, group: Array) -> Standings:
    """Award the points and order the teams. Each `group` is a table of its own."""
    order, figures = rules.table_order or USUAL_TABLE_ORDER, _figures(record, rules)
    if wanted := _BY_OPPONENTS.intersection(order):
        scores = opponent_points(games, figures["points"], byes, rules)
        figures |= {name: scores[name] for name in wanted}
    if deducted.any():
        figures["points"] = (figures["points"] - deducted).round(DECIMALS)

    keys = [np.zeros(len(group))]  # the lower, the better
    for criterion in order:
        if criterion in _AMONG_LEVEL:
            level = combine_codes(group, places(*keys, group=group))[1]
            among_level = _head_to_head(games, rules, level)
            keys += [-among_level[name] for name in _AMONG_LEVEL[criterion]]
        else:
            keys.append(-figures[criterion])
    unused = np.full(len(group), np.nan)
    return Standings(
        played=record.ends.sum(axis=1),
        won=figures["wins"],
        drawn=record.ends[:, _DRAWN].sum(axis=1),
        lost=record.ends[:, _LOST].sum(axis=1),
        scored=record.scored.round(DECIMALS),
        conceded=record.conceded.round(DECIMALS),
        points=figures["points"],
        table_position=places(*keys, group=group),
        overtime_won=record.ends[:, End.OVERTIME_WIN] + record.ends[:, End.SHOOTOUT_WIN],
        overtime_lost=record.ends[:, End.OVERTIME_LOSS] + record.ends[:, End.SHOOTOUT_LOSS],
        deducted=deducted,
        sonneborn_berger=figures.get("sonneborn-berger", unused),
        buchholz=figures.get("buchholz", unused),
        bonus=record.bonus,
    )
