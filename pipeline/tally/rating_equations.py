"""Solve the linear equations of the ratings of many seasons at once. They have a term for each pair that met.

A season's matrix is the Laplacian of its pairs' weights, plus its ridge on the diagonal.
"""

import itertools
from typing import NamedTuple

import numpy as np

from ..core.numeric.arrays import Array

MOST_INVERTED = 500  # entrants. A larger season is solved iteratively, and its variances are estimated
_TOLERANCE, _MOST_STEPS = 1e-11, 2000


class MetPairs(NamedTuple):
    """The pairs that met, in the order of `one`. Entrants are numbered across the seasons, each from `first`."""

    first: Array
    one: Array
    other: Array  # above `one`

    def to_entrants(self, values: Array, sign: int = -1) -> Array:
        """Add up a value of each pair for its entrants. It counts with `sign` for the second."""
        n = int(self.first[-1])
        return np.bincount(self.one, values, n) + sign * np.bincount(self.other, values, n)


class Solution(NamedTuple):
    values: Array  # at [right-hand side, entrant]
    variances: Array  # of each entrant's value less its season's mean, for noise of variance 1


def _inverted(pairs: MetPairs, weight: Array, diagonal: Array, sides: Array, seasons: Array, found: Solution) -> None:
    """Fill in the solution of some seasons of one size."""
    m = int(pairs.first[seasons[0] + 1] - pairs.first[seasons[0]])
    entrants = pairs.first[seasons, None] + np.arange(m)
    row = np.full(len(diagonal), -1)
    row[entrants] = np.arange(entrants.size).reshape(entrants.shape)
    one, other = row[pairs.one], row[pairs.other]
    if entrants.size < len(diagonal):
        one, other, weight = one[one >= 0], other[one >= 0], weight[one >= 0]
    rows = np.zeros((entrants.size, m))
    rows[one, other % m] = rows[other, one % m] = -weight
    matrices = rows.reshape(-1, m, m)
    matrices[:, range(m), range(m)] = diagonal[entrants]
    inverse = np.linalg.inv(matrices)
    found.values[:, entrants] = (inverse @ sides.T[entrants]).transpose(2, 0, 1)
    found.variances[entrants] = inverse.diagonal(axis1=1, axis2=2) - inverse.mean(axis=(1, 2))[:, None]


def _conjugate_gradients(pairs: MetPairs, weight: Array, diagonal: Array, side: Array) -> Array:
    def times_matrix(vector: Array) -> Array:
        from_others = np.bincount(pairs.one, weight * vector[pairs.other], len(vector))
        from_others += np.bincount(pairs.other, weight * vector[pairs.one], len(vector))
        product: Array = diagonal * vector - from_others
        return product

    values, residual = np.zeros(len(side)), side.copy()
    direction = residual / diagonal
    size = first_size = (residual * direction).sum()
    for _ in range(_MOST_STEPS):
        if size <= _TOLERANCE**2 * first_size:
            break
        change = times_matrix(direction)
        step = size / (direction * change).sum()
        values += step * direction
        residual -= step * change
        size, last_size = (residual**2 / diagonal).sum(), size
        direction = residual / diagonal + size / last_size * direction
    return values


def _iterated(pairs: MetPairs, weight: Array, diagonal: Array, sides: Array, season: int, found: Solution) -> None:
    """Fill in the solution of one large season. A variance allows for the opponents' own, but looks no further."""
    start, end = pairs.first[season : season + 2].tolist()
    own, entrants = slice(*pairs.one.searchsorted([start, end])), slice(start, end)
    pairs = MetPairs(np.array([0, end - start]), pairs.one[own] - start, pairs.other[own] - start)
    weight, diagonal = weight[own], diagonal[entrants]
    found.values[:, entrants] = [_conjugate_gradients(pairs, weight, diagonal, side) for side in sides[:, entrants]]
    explained = sum(
        np.bincount(entrant, weight**2 / diagonal[opponent], len(diagonal))
        for entrant, opponent in itertools.permutations([pairs.one, pairs.other])
    )
    found.variances[entrants] = 1 / (diagonal - explained)


def solve(pairs: MetPairs, weight: Array, ridge: Array, sides: Array) -> Solution:
    """Solve for some right-hand sides, at [side, entrant]. `weight` is each pair's, and `ridge` each entrant's."""
    diagonal, sizes = pairs.to_entrants(weight, 1) + ridge, np.diff(pairs.first)
    found = Solution(np.empty(sides.shape), np.empty(len(diagonal)))
    for size in np.unique(sizes[sizes <= MOST_INVERTED]):
        _inverted(pairs, weight, diagonal, sides, np.flatnonzero(sizes == size), found)
    for season in np.flatnonzero(sizes > MOST_INVERTED).tolist():
        _iterated(pairs, weight, diagonal, sides, season, found)
    return found
