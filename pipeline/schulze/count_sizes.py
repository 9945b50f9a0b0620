"""Tell beforehand whether a proportional count is within the limits."""

import math

from ..core import limits
from .subsets import count_subsets


def _figure(number: int) -> str:
    return f"{number:,}" if number < 10**15 else f"about 10^{round(math.log10(number))}"


def place_excess(m: int, n_placed: int) -> str | None:
    """Say why the next place of a proportional ranking is out of reach, or return None."""
    subsets = 2**n_placed * (m - n_placed + 1)
    if subsets <= limits.SUBSETS or m - n_placed == 1:
        return None
    return f"place {n_placed + 1:,} takes {_figure(subsets)} sets of candidates, and the limit is {limits.SUBSETS:,}"


def ranking_excess(m: int, seats: int) -> str | None:
    """The same for the first places, up to `seats`."""
    return next(filter(None, (place_excess(m, n_placed) for n_placed in range(min(seats, m)))), None)


def stv_excess(m: int, seats: int) -> str | None:
    """The same for Schulze STV."""
    if seats >= m:
        return None
    committees = math.comb(m, seats)
    size = f"{seats:,} seats among {m:,} candidates make {_figure(committees)} committees"
    if committees > limits.COMMITTEES:
        return f"{size}, and the limit is {limits.COMMITTEES:,}"
    if committees * m > limits.SUPPORTS:
        return f"{size}, and with so many candidates the limit is {limits.SUPPORTS // m:,}"
    if count_subsets(m, seats, limits.SUBSETS) > limits.SUBSETS:
        return f"{size}, but they have more than {limits.SUBSETS:,} subsets, the limit"
    return None


def excess(method: str, m: int, seats: int) -> str | None:
    """The same for any `seat_method`."""
    if method == "top":
        return None
    return stv_excess(m, seats) if method == "stv" else ranking_excess(m, seats)
