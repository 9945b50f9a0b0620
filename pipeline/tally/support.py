"""What a tally produces, and how a query's rows become one matrix per contest."""

from typing import NamedTuple

import numpy as np

from ..core.numeric.arrays import Array, offsets
from .standings import Standings


class Ratings(NamedTuple):
    """Each entrant's rating and its 95% interval, or NaN if it has no game; and the season's home advantage."""

    rating: Array
    low: Array
    high: Array
    home_advantage: float
    is_connected: bool  # all entrants can be compared


class Tally(NamedTuple):
    """`support[i, j] / scale` is what entrant i earned against j. It is an exact integer array."""

    support: Array
    scale: int
    standings: Standings | None = None  # for a season
    ratings: Ratings | None = None  # under `expected`


def matrices(first_entrant: Array, *entries: tuple[Array, Array, Array]) -> list[Array]:
    """Scatter (entrant, opponent, value) columns, numbered across a batch, into square matrices."""
    sizes = np.diff(first_entrant)
    starts = offsets(sizes * sizes)
    first = np.repeat(first_entrant[:-1], sizes)
    row_start = np.repeat(starts[:-1], sizes) + (np.arange(len(first)) - first) * np.repeat(sizes, sizes)
    row_start -= first
    fits = all(value.max(initial=0) < 2**31 for _, _, value in entries)
    cells = np.zeros(starts[-1], np.int32 if fits else np.int64)
    for entrant, opponent, value in entries:
        cells[row_start[entrant] + opponent] = value
    bounds = zip(starts.tolist(), sizes.tolist(), strict=False)
    return [cells[start : start + size * size].reshape(size, size) for start, size in bounds]
