"""Lay out the ratings with their intervals."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

Row = Mapping[str, Any]

WIDTH = 320
_MOST_ROWS, _MOST_TICKS = 200, 7


class RatingChart(NamedTuple):
    """A value lies at `zero + value * unit_width`."""

    rows: Sequence[Row]
    ticks: list[float]
    zero: float
    unit_width: float
    unit: str  # of a margin
    width: int = WIDTH


def rating_chart(rankings: Sequence[Row], unit: str) -> RatingChart:
    """Scale the intervals of the first entrants to the chart's width, with ticks at round numbers."""
    rows = rankings[:_MOST_ROWS]
    low, high = min(0, *(row["rating_low"] for row in rows)), max(0, *(row["rating_high"] for row in rows))
    span = high - low or 1
    power = 10 ** math.floor(math.log10(span / _MOST_TICKS))
    step = next(power * factor for factor in (1, 2, 5, 10) if span / (power * factor) <= _MOST_TICKS)
    ticks = [number * step for number in range(math.ceil(low / step), math.floor(high / step) + 1)]
    return RatingChart(rows, ticks, -low * WIDTH / span, WIDTH / span, unit)
