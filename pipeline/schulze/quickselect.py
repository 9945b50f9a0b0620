"""The paper's search for the winners: quickselect with two maxmin searches to a pivot."""

import random

import numpy as np
from numpy.typing import ArrayLike

from ..core.numeric.arrays import Array
from ..core.numeric.bits import as_ordered
from ..core.numeric.jit import kernel
from ..core.parallel import in_halves
from .matrix import as_links, checked, reversed_links
from .order import full_ranks
from .paths import maxmin_search

RANDOM_PIVOT = -1
_SEED_BITS = 2**63 - 1
_MOST_RIVALS = 4  # a search from each of more costs more than turning the links round
_MOST_SEARCHES = 12  # each winner costs a search; past this many, the full order is cheaper


@kernel
def _beaten_outright(links: Array, pivot: int) -> tuple[Array, Array]:
    """Flag the pivot and those whom it reaches by a path stronger than its worst defeat. No path back is as strong.

    Also returns B(pivot, v) for every v, capped just above that defeat.
    """
    m, narrow = len(links), type(as_ordered(links[0, 0]))
    floor, ceiling = np.int64(np.iinfo(narrow).min), np.int64(np.iinfo(narrow).max)
    worst, enough = floor, np.empty(m, narrow)
    for v in range(m):
        enough[v] = floor
        if v != pivot:
            worst = max(worst, np.int64(as_ordered(links[v, pivot])))
    negate = pivot < 0  # False, but not as a literal, which would compile anew
    outward = maxmin_search(links, pivot, negate, worst + (worst < ceiling), enough)
    is_beaten = np.empty(m, np.bool_)
    for v in range(m):
        is_beaten[v] = outward[v] > worst or v == pivot
    return is_beaten, outward


@kernel
def partition(links: Array, reverse: Array, negate: bool, pivot: int) -> Array:
    """Compare everyone with the pivot (Algorithm 3): 1 beats it, -1 is beaten, 0 is neither."""
    m, narrow = len(links), type(as_ordered(links[0, 0]))
    floor, ceiling = np.int64(np.iinfo(narrow).min), np.int64(np.iinfo(narrow).max)
    is_beaten, outward = _beaten_outright(links, pivot)
    enough = np.empty(m, narrow)
    for v in range(m):
        enough[v] = ceiling if is_beaten[v] else floor
    inward = maxmin_search(reverse, pivot, negate, ceiling, enough)
    side = np.empty(m, np.int64)
    for v in range(m):
        side[v] = int(inward[v] > outward[v]) - int(inward[v] < outward[v])
    return side


@kernel
def quickselect(
    links: Array, reverse: Array, negate: bool, field: Array, first: int, seed: int
) -> tuple[int, bool, int, Array]:
    """Find a maximal entrant among the indices `field` (Algorithm 4). Expected O(m² log m).

    Returns it, whether it beats everyone else, the rounds taken and its partition of all entrants.
    `first` is the first pivot or RANDOM_PIVOT. Paths always run over the whole graph: on the
    remaining entrants alone they give wrong answers (Example 2).
    """
    size = len(field)
    remaining = np.empty(size, np.int64)
    for i in range(size):
        remaining[i] = field[i]
    pivot, rounds = first, 0
    while True:
        if pivot == RANDOM_PIVOT:
            seed = (seed * 6364136223846793005 + 1442695040888963407) & _SEED_BITS  # Knuth's generator
            pivot = remaining[(seed >> 32) % size]
        rounds += size > 1
        side = partition(links, reverse, negate, pivot)
        higher = 0
        for i in range(size):
            if side[remaining[i]] > 0:
                remaining[higher] = remaining[i]
                higher += 1
        if higher == 0:
            level = 0
            for v in range(len(side)):
                level += side[v] == 0
            return pivot, level == 1, rounds, side
        size, pivot = higher, RANDOM_PIVOT


@kernel
def all_maximal(links: Array, reverse: Array, negate: bool, first: int, seed: int, most: int) -> Array:
    """Flag every maximal entrant (Algorithm 5), or none if there are more than `most`."""
    size = len(links)
    field = np.empty(size, np.int64)
    found = np.empty(size, np.bool_)
    for v in range(size):
        field[v], found[v] = v, False
    for search in range(most):
        pivot, _, _, side = quickselect(links, reverse, negate, field[:size], first, seed + search)
        found[pivot] = True
        level = 0
        for i in range(size):
            if side[field[i]] == 0 and field[i] != pivot:
                field[level] = field[i]
                level += 1
        if level == 0:
            return found
        size, first = level, RANDOM_PIVOT
    for v in range(len(found)):
        found[v] = False
    return found


@kernel
def _worst_defeats(rows: Array, first: int) -> Array:
    """Return each entrant's strongest incoming link among some rows, of which the first is entrant `first`'s."""
    m, narrow = rows.shape[1], type(as_ordered(rows[0, 0]))
    worst = np.empty(m, narrow)
    for v in range(m):
        worst[v] = np.iinfo(narrow).min
    for u in range(len(rows)):
        row, own = rows[u], worst[first + u]
        for v in range(m):
            worst[v] = max(worst[v], as_ordered(row[v]))
        worst[first + u] = own
    return worst


def mildest_defeat(links: Array) -> int:
    """Return the entrant whose strongest incoming link is weakest: usually a winner. One pass."""
    halves = in_halves(lambda start, stop: _worst_defeats(links[start:stop], start), len(links))
    return int(np.maximum(halves[0], halves[-1]).argmin())


def _winners_among_few(links: Array, pivot: int) -> Array | None:
    """Flag the winners if the pivot beats all but a few outright. A search from each needs no reverse graph.

    Whomever the pivot beats cannot beat one of the few unless the pivot does too, as beating is transitive.
    """
    is_beaten, from_pivot = _beaten_outright(links, pivot)
    rivals = np.flatnonzero(~is_beaten).tolist()
    if len(rivals) > _MOST_RIVALS:
        return None
    few = [pivot, *rivals]
    paths = np.array([from_pivot, *(_beaten_outright(links, rival)[1] for rival in rivals)])[:, few]
    flags = np.zeros(len(links), np.bool_)
    flags[few] = (paths >= paths.T).all(axis=1)
    return flags


def winner_flags(links: Array, seed: int = 0, *, random_pivots: bool = False, antisymmetric: bool = False) -> Array:
    """Flag every unbeaten entrant of a non-empty matrix, which may be known to be antisymmetric.

    The matrix is from `as_links`, or is C-ordered float64.
    """
    first = RANDOM_PIVOT if random_pivots else mildest_defeat(links)
    if not (antisymmetric or random_pivots) and (found := _winners_among_few(links, first)) is not None:
        return found
    reverse, negate = (links, True) if antisymmetric else reversed_links(links)
    found = all_maximal(links, reverse, negate, first, seed, _MOST_SEARCHES)
    return found if np.count_nonzero(found) else full_ranks(as_links(links)) == 1


def schulze_winners(matrix: ArrayLike, *, seed: int | None = None, random_pivots: bool = False) -> Array:
    """Return the sorted indices of all entrants whom nobody beats. Expected O(m² log m).

    `matrix[x, y]` is the weight of the link from x to y. `seed` fixes the pivots, which change the
    time taken but never the answer. The first pivot is the entrant with the mildest worst defeat,
    unless `random_pivots` asks for the paper's uniform choice throughout.
    """
    array = checked(matrix)
    links = np.ascontiguousarray(array) if array.dtype == np.float64 else as_links(array)
    if not len(links):
        return np.empty(0, np.intp)
    start = random.Random(None if seed is None else int(seed)).getrandbits(62)
    return np.flatnonzero(winner_flags(links, start, random_pivots=random_pivots))
