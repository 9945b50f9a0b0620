"""Schulze STV and the Schulze proportional ranking, on a profile of ballots."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..core.numeric.arrays import Array
from ..core.parallel import Progress, in_parallel
from .exact_winners import unbeaten_sets
from .exchange_graph import ExchangeGraph
from .subsets import SubsetTree, subset_tree
from .supports import ExactSupports, Profile, float_supports

_WORTH_THREADS = 20_000  # nodes of a tree
_BLOCK = 2**24  # pairs of committees compared at a time


class Committees(NamedTuple):
    """The graph of all committees, and the numbers of the unbeaten."""

    graph: ExchangeGraph
    unbeaten: Array


def _support_table(
    profile: Profile, order: Array, n_challengers: int, tree: SubsetTree, progress: Progress | None
) -> Array:
    """Return N at [set, challenger] for a tree's largest sets, against each of the first candidates in `order`."""
    table = np.empty((tree.largest.stop - tree.largest.start, n_challengers))

    def fill(challenger: int) -> None:
        table[:, challenger] = float_supports(profile, order, challenger, tree)

    challengers = range(n_challengers)
    is_small = len(tree.first_child) < _WORTH_THREADS and len(profile.mass) < _WORTH_THREADS
    list(map(fill, challengers) if is_small else in_parallel(fill, challengers, progress))
    return table


def unbeaten_committees(profile: Profile, seats: int, progress: Progress | None = None) -> Committees:
    """Count Schulze STV for fewer seats than candidates, in a pass over the ballots for each set and challenger."""
    m = len(profile.place)
    tree = subset_tree(m, seats)
    members = tree.members(np.arange(tree.largest.start, tree.largest.stop))
    graph = ExchangeGraph(members, _support_table(profile, np.arange(m), m, tree, progress))
    return Committees(graph, unbeaten_sets(graph, ExactSupports(profile), profile.tolerance(seats)))


def undominated(committees: Array, beats: Array) -> Array:
    """Flag each committee B for which no other, A, has a member outside B who beats all of B's members outside A.

    `committees[i, c]` flags the members, and `beats[x, y]` is the single-winner relation.
    """
    is_kept = np.ones(len(committees), np.bool_)
    for outsider in np.flatnonzero(committees.any(axis=0)):
        lacking = ~committees[committees[:, outsider]].T  # at [candidate, A]
        exposed = np.flatnonzero(is_kept & ~committees[:, outsider] & (committees & beats[outsider]).any(axis=1))
        if not len(exposed):
            continue
        needed, kind = np.unique(committees[exposed] & ~beats[outsider], axis=0, return_inverse=True)
        blocks = np.array_split(needed, 1 + len(needed) * lacking.shape[1] // _BLOCK)
        is_covered = np.concatenate([(block.astype(np.float32) @ lacking == 0).any(axis=1) for block in blocks])
        is_kept[exposed] = ~is_covered[kind.ravel()]
    return is_kept


def next_place(profile: Profile, placed: list[int], exact: ExactSupports, progress: Progress | None = None) -> Array:
    """Return those who win the place after `placed` in the proportional ranking. It costs 2^|placed| m² passes."""
    free = np.setdiff1d(np.arange(len(profile.place)), placed)
    if len(free) == 1:
        return free
    order = np.append(free, placed).astype(np.int64)
    tree = subset_tree(len(order), len(placed) + 1, n_single=len(free))
    table = _support_table(profile, order, len(free), tree, progress)
    graph = ExchangeGraph(np.arange(len(free), dtype=np.int16)[:, None], table)

    def with_placed(sets: Array, challengers: Array) -> tuple[list[Fraction], Array]:
        return exact(np.hstack([free[sets], np.tile(order[len(free) :], (len(sets), 1))]), free[challengers])

    winners: Array = free[unbeaten_sets(graph, with_placed, profile.tolerance(len(placed) + 1))]
    return winners
