"""The league table's rule: points, then score difference, then score."""

import numpy as np

from beatpath.pipeline.core.numeric.arrays import Array, places
from beatpath.pipeline.core.option_parsers import WIN_PERCENTAGE

RECORD = ("won", "drawn", "lost", "scored", "conceded")
STANDINGS = ("played", *RECORD, "points", "table_position")
_DECIMALS = 9  # sums of floats are rounded here, so that 0.1 + 0.2 is level with 0.3


def league_table(record: Array, points: str, group: Array) -> Array:
    """Extend rows of RECORD to rows of STANDINGS. Each `group` is a table of its own."""
    won, drawn, lost, scored, conceded = record.round(_DECIMALS).T
    played = won + drawn + lost
    if points == WIN_PERCENTAGE:
        earned = (won + drawn / 2) / np.maximum(played, 1)
    else:
        win, draw, loss = map(float, points.split(","))
        earned = (win * won + draw * drawn + loss * lost).round(_DECIMALS)
    difference = np.nan_to_num(scored - conceded).round(_DECIMALS)
    position = places(-earned, -difference, -np.nan_to_num(scored), group=group)
    return np.column_stack([played, won, drawn, lost, scored, conceded, earned, position])
