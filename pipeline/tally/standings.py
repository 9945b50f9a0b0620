"""The league table's rule: points, then score difference, then score."""

from typing import NamedTuple

import numpy as np

from ..core.numeric.arrays import Array, places
from ..core.option_parsers import WIN_PERCENTAGE

_DECIMALS = 9  # sums of floats are rounded here, so that 0.1 + 0.2 is level with 0.3


class Record(NamedTuple):
    """Each team's games, added up. The scores are NaN where the log has outcomes only."""

    won: Array
    drawn: Array
    lost: Array
    scored: Array
    conceded: Array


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

    def take(self, chosen: Array | slice) -> "Standings":
        return Standings._make(column[chosen] for column in self)


def league_table(record: Record, points: str, group: Array) -> Standings:
    """Award the points and order the teams. Each `group` is a table of its own."""
    played = record.won + record.drawn + record.lost
    if points == WIN_PERCENTAGE:
        earned = (record.won + record.drawn / 2) / np.maximum(played, 1)
    else:
        win, draw, loss = map(float, points.split(","))
        earned = (win * record.won + draw * record.drawn + loss * record.lost).round(_DECIMALS)
    scored, conceded = record.scored.round(_DECIMALS), record.conceded.round(_DECIMALS)
    difference = np.nan_to_num(scored - conceded).round(_DECIMALS)
    return Standings(
        played=played,
        won=record.won,
        drawn=record.drawn,
        lost=record.lost,
        scored=scored,
        conceded=conceded,
        points=earned,
        table_position=places(-earned, -difference, -np.nan_to_num(scored), group=group),
    )
