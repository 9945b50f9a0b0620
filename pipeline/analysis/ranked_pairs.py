"""Ranked pairs: everyone who wins under some order of the equal margins."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from ..core.numeric.arrays import Array, offsets
from ..core.numeric.jit import costly_kernel
from ..schulze.paths import floyd_warshall

MOST_ENTRANTS = 500  # in the Smith set
_ALL_ORDERS, _SAMPLED_ORDERS = 5040, 300
_ONE = np.uint64(1)


@costly_kernel(lambda winner, loser, order, m: len(order) * m)
def _unbeaten(winner: Array, loser: Array, order: Array, m: int) -> Array:
    """Lock each defeat in turn unless it closes a cycle, and flag those with no locked defeat."""
    reaches = np.empty((m, (m + 63) // 64), np.uint64)
    unbeaten = np.empty(m, np.bool_)
    for x in range(m):
        for word in range(reaches.shape[1]):
            reaches[x, word] = _ONE << np.uint64(x & 63) if word == x >> 6 else 0
        unbeaten[x] = True
    for defeat in order:
        a, b = winner[defeat], loser[defeat]
        if (reaches[b, a >> 6] >> np.uint64(a & 63) | reaches[a, b >> 6] >> np.uint64(b & 63)) & _ONE:
            continue  # it closes a cycle, or it follows from those locked already
        unbeaten[b] = False
        for x in range(m):
            if reaches[x, a >> 6] >> np.uint64(a & 63) & _ONE:
                for word in range(reaches.shape[1]):
                    reaches[x, word] |= reaches[b, word]
    return unbeaten


def _all_orders(margin: Array) -> Iterator[Array] | None:
    """Return every order of the defeats, strongest first, unless there are too many."""
    order, sizes = np.argsort(-margin, kind="stable"), np.unique(-margin, return_counts=True)[1].tolist()
    if math.prod(math.factorial(min(size, 8)) for size in sizes) > _ALL_ORDERS:
        return None
    groups = [
        itertools.permutations(order[start : start + size]) for start, size in zip(offsets(sizes), sizes, strict=False)
    ]
    return (np.fromiter(itertools.chain(*choice), np.int64) for choice in itertools.product(*groups))


def ranked_pairs(margins: Array, rng: np.random.Generator) -> tuple[Array, bool]:
    """Flag the winners, and say whether they are known to be all. Finding all is NP-hard in general."""
    # Only an entrant who answers each defeat with a path at least as strong can win.
    possible = np.logical_and.reduce((floyd_warshall(margins) >= margins.T) | (margins >= 0), axis=1)
    if possible.sum() == 1:
        return possible, True
    m, (winner, loser) = len(margins), np.argwhere(margins > 0).T.copy()
    margin, found = margins[winner, loser], np.zeros(m, np.bool_)

    def promising_orders() -> Iterator[Array]:
        """Favour each entrant in doubt in turn: its wins first, and its defeats last."""
        for attempt in range(_SAMPLED_ORDERS):
            doubtful = np.flatnonzero(possible & ~found)
            favourite = doubtful[attempt % len(doubtful)]
            place = rng.random(m) - (margins[favourite] >= 0)
            place[favourite] = -2
            yield np.lexsort((rng.random(len(margin)), place[winner] * (attempt % 3 > 0), loser == favourite, -margin))

    every = _all_orders(margin)
    for order in every or promising_orders():
        found |= _unbeaten(winner, loser, order, m)
        if (found == possible).all():
            return found, True
    return found, every is not None
