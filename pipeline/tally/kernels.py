"""The compiled tally, for elections too wide for a join and for repeated counts."""

import numpy as np

from ..core.contest import NO_OPINION, Ballots
from ..core.numeric.arrays import Array
from ..core.numeric.jit import costly_kernel

_BLOCK = 128  # ballots whose places stay in cache while each row of the matrix is visited
_WIDE_BLOCK, _FEW = 512, 40
_LAST = 32767  # below every rank: a contest has fewer entrants than this


@costly_kernel(lambda support, mass, *_: support.size * len(mass))
def _add_long_ballots(support: Array, mass: Array, start: Array, entrant: Array, rank: Array, unranked: int) -> None:
    """Compare each mark with a whole row of places at once. O(m) a mark, vectorised."""
    m = len(support)
    place = np.empty((_BLOCK, m), np.int16)
    for first in range(0, len(mass), _BLOCK):
        size = min(_BLOCK, len(mass) - first)
        for b in range(size):
            for x in range(m):
                place[b, x] = unranked
            for mark in range(start[first + b], start[first + b + 1]):
                place[b, entrant[mark]] = rank[mark]
        for x in range(m):
            row = support[x]
            for b in range(size):
                own, places = place[b, x], place[b]
                if own != NO_OPINION and own != _LAST:
                    weight, nothing = support.dtype.type(mass[first + b]), support.dtype.type(0)
                    for y in range(m):
                        row[y] += weight if places[y] > own else nothing


@costly_kernel(lambda support, mass, start, *_: support.size + int((np.diff(start) ** 2).sum()))
def _add_short_ballots(support: Array, mass: Array, start: Array, entrant: Array, rank: Array, unranked: int) -> None:
    """Compare marks with marks. The unranked follow from each candidate's total."""
    m = len(support)
    ranked = np.empty(m, np.int64)
    for x in range(m):
        ranked[x] = 0
    last = unranked == _LAST
    for b in range(len(mass)):
        for mine in range(start[b], start[b + 1]):
            if rank[mine] != NO_OPINION:
                row = support[entrant[mine]]
                ranked[entrant[mine]] += mass[b] * last
                for other in range(start[b], start[b + 1]):
                    row[entrant[other]] += mass[b] * (int(rank[other] > rank[mine]) - int(last))
    for x in range(m):
        for y in range(m):
            support[x, y] += ranked[x]


@costly_kernel(lambda support, mass, *_: support.size * len(mass))
def _add_many_ballots(support: Array, mass: Array, start: Array, entrant: Array, rank: Array, unranked: int) -> None:
    """Compare two candidates on a whole block of ballots at once, which suits few candidates."""
    m, narrow = len(support), support.dtype.type
    place, weight = np.empty((m, _WIDE_BLOCK), np.int16), np.empty(_WIDE_BLOCK, support.dtype)
    for first in range(0, len(mass), _WIDE_BLOCK):
        size = min(_WIDE_BLOCK, len(mass) - first)
        for x in range(m):
            for b in range(size):
                place[x, b] = unranked
        for b in range(size):
            for mark in range(start[first + b], start[first + b + 1]):
                place[np.uint64(entrant[np.uint64(mark)]), b] = rank[np.uint64(mark)]
        for x in range(m):
            for b in range(size):
                weight[b] = mass[first + b] if place[x, b] != NO_OPINION else 0
            for y in range(m):
                total = narrow(0)
                for b in range(size):
                    total = narrow(total + (weight[b] if place[y, b] > place[x, b] else narrow(0)))
                support[x, y] += total


def count_ballots(ballots: Ballots, mass: Array, m: int, unranked: str) -> Array:
    """Return the support matrix of `m` candidates, where ballot b counts `mass[b]` times."""
    if mass.dtype == object:
        # Support is linear in the masses, so huge ones are counted a few digits at a time.
        base = 2**61 // len(mass)
        support = count_ballots(ballots, (mass % base).astype(np.int64), m, unranked).astype(object)
        if mass.max() >= base:
            support += count_ballots(ballots, mass // base, m, unranked) * base
        return support
    support = np.zeros((m, m), np.int32 if mass.sum() < 2**31 else np.int64)
    sizes = ballots.sizes
    add = _add_long_ballots if 16 * (sizes @ sizes) > m * len(ballots.rank) else _add_short_ballots
    add = _add_many_ballots if m <= _FEW and len(mass) >= _WIDE_BLOCK else add
    add(support, mass, ballots.start, ballots.entrant, ballots.rank, _LAST if unranked == "last" else NO_OPINION)
    return support
