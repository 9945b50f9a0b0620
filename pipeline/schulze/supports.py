"""N[A; e]: the support of a set of candidates A against a challenger e, as a share of all ballots.

Let S(T) be the share that puts someone in T above e, once proportional completion has resolved the ties. Then
N[A; e] is the least S(T) / |T| over the non-empty T ⊆ A, by Hall's theorem. A ballot that has nobody of T above e
follows the others on its part of T that is level with e. So, with S(∅) = 0 and summing over the ballots
that do not have all of T level,

    S(T) = Σ weight · (1 if someone in T is above e, or else S(the level part of T)) / Σ weight

or |T| / (|T| + 1) if there is no such ballot. This recursion is not proved; the tests hold it against the definition.
"""

import functools
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..core.numeric.arrays import Array, combine_codes, first_of_each
from ..core.numeric.jit import costly_kernel
from .subsets import SubsetTree, subset_tree

ABOVE, LEVEL = 1, 0  # a candidate's relation to the challenger on a ballot; -1 is below


class Profile(NamedTuple):
    """`place[candidate, ballot]` is lower for the better. `mass` is each ballot's whole, positive weight."""

    place: Array
    mass: Array

    def relations(self, candidates: Array, challenger: int) -> Array:
        """Return ABOVE, LEVEL or -1 at [candidate, ballot]."""
        signs: Array = np.sign(self.place[challenger] - self.place[candidates]).astype(np.int8)
        return signs

    def tolerance(self, size: int) -> float:
        """Return a bound, with room to spare, on the rounding in a difference of supports of sets of this size."""
        return 32 * size * (len(self.mass) + size + 4) * 2.0**-53  # all that is summed is positive


@costly_kernel(lambda relation, weight, first_child, *_: 3 * len(first_child) * (len(weight) + 4))
def _walk(
    relation: Array, weight: Array, first_child: Array, n_children: Array, size: int, skip: int
) -> tuple[Array, Array]:
    """Return S and N for each node of a subset tree, but for those with the candidate `skip`.

    The walk is depth first. At each depth it keeps the ballots that have nobody above the challenger yet,
    each with the node of its level part.
    """
    share, support = np.zeros(len(first_child)), np.full(len(first_child), np.inf)
    ballot, part = np.empty((size + 1, len(weight)), np.int32), np.zeros((size + 1, len(weight)), np.int32)
    n_open, above = np.zeros(size + 1, np.int64), np.zeros(size + 1)
    path, following = np.zeros(size + 1, np.int64), np.zeros(size + 1, np.int64)
    without = np.zeros((size + 1, size), np.int64)  # the nodes of the set less one member
    for i in range(len(weight)):
        ballot[0, i] = i
    n_open[0], depth = len(weight), 0
    while depth >= 0:
        parent, added = path[depth], following[depth]
        if added == n_children[parent]:
            depth -= 1
            continue
        following[depth] += 1
        if added == skip:
            continue
        node, signs = first_child[parent] + added, relation[added]
        gone, followed, following_weight, kept = above[depth], 0.0, 0.0, 0
        for i in range(n_open[depth]):
            own = np.uint32(ballot[depth, i])
            sign, mass, level = signs[own], weight[own], np.int64(part[depth, i])
            level = first_child[np.uint32(level)] + added if sign == LEVEL else level
            stays = sign != ABOVE
            counted = mass * (stays & (level != node))
            gone += mass * (not stays)
            followed += counted * share[np.uint32(level)]
            following_weight += counted
            ballot[depth + 1, kept], part[depth + 1, kept] = own, level
            kept += stays
        total = gone + following_weight
        share[node] = (gone + followed) / total if total else (depth + 1) / (depth + 2)
        least = min(share[node] / (depth + 1), support[parent])
        for i in range(depth):
            without[depth + 1, i] = first_child[without[depth, i]] + added
            least = min(least, support[without[depth + 1, i]])
        support[node], without[depth + 1, depth] = least, parent
        if n_children[node]:
            depth += 1
            path[depth], following[depth], n_open[depth], above[depth] = node, 0, kept, gone
    return share, support


def _merged(relation: Array, mass: Array) -> tuple[Array, Array]:
    """Join the ballots that have all candidates in the same relation to the challenger."""
    rows = np.ascontiguousarray(relation.T).view(f"V{len(relation)}").ravel()
    _, first, kind = np.unique(rows, return_index=True, return_inverse=True)
    return np.ascontiguousarray(relation[:, first]), np.bincount(kind, mass.astype(np.float64), len(first))


def _walk_tree(relation: Array, mass: Array, tree: SubsetTree, skip: int = -1) -> tuple[Array, Array]:
    return _walk(*_merged(relation, mass), tree.first_child, tree.n_children, len(tree.layer_start) - 2, skip)


def float_supports(profile: Profile, candidates: Array, challenger: int, tree: SubsetTree) -> Array:
    """Return N for the largest sets of a tree over `candidates`, against the one at the index `challenger`.

    It is infinite for the sets that have the challenger.
    """
    relation = profile.relations(candidates, candidates[challenger])
    return _walk_tree(relation, profile.mass, tree, challenger)[1][tree.largest]


@functools.lru_cache(maxsize=4)
def _all_subsets(size: int) -> SubsetTree:
    return subset_tree(size, size)


class ExactSupports:
    """Works out N as fractions. Sets whose members have the same relations to the challenger are done once."""

    def __init__(self, profile: Profile) -> None:
        self._profile = profile
        self._relations: list[Array] = []
        self._numbers: dict[bytes, int] = {}
        self._relation_number = functools.cache(self._find_relation)
        self._share = functools.cache(self._find_share)
        self._support = functools.cache(self._find_support)

    def _find_relation(self, candidate: int, challenger: int) -> int:
        relation = self._profile.relations(np.array(candidate), challenger)
        number = self._numbers.setdefault(relation.tobytes(), len(self._relations))
        if number == len(self._relations):
            self._relations.append(relation)
        return number

    def _find_share(self, key: tuple[int, ...]) -> Fraction:
        if not key:
            return Fraction(0)
        relation, mass = np.array([self._relations[number] for number in key]), self._profile.mass
        has_above, is_level = (relation == ABOVE).any(axis=0), relation == LEVEL
        follows = ~has_above & ~is_level.all(axis=0)
        parts, part = np.unique((1 << np.arange(len(key))) @ is_level[:, follows], return_inverse=True)
        weights = np.zeros(len(parts), mass.dtype)
        np.add.at(weights, part, mass[follows])
        gone = int(mass[has_above].sum())
        total = gone + int(weights.sum())
        if not total:
            return Fraction(len(key), len(key) + 1)
        shares = (self._share(tuple(n for i, n in enumerate(key) if bits >> i & 1)) for bits in parts.tolist())
        return (
            sum((weight * share for weight, share in zip(weights.tolist(), shares, strict=True)), Fraction(gone))
            / total
        )

    def _find_support(self, key: tuple[int, ...]) -> Fraction:
        """Take the least over those subsets that the floats cannot rule out."""
        tree, relation = _all_subsets(len(key)), np.array([self._relations[number] for number in key])
        share, support = _walk_tree(relation, self._profile.mass, tree)
        sizes = tree.sizes()
        is_near = (share <= (support[-1] + self._profile.tolerance(len(key))) * sizes) & (sizes > 0)
        subsets: set[tuple[int, ...]] = set()
        for size in np.unique(sizes[is_near]):
            members = tree.members(np.flatnonzero(is_near & (sizes == size)))
            subsets.update(map(tuple, np.array(key)[members].tolist()))
        return min(self._share(subset) / len(subset) for subset in subsets)

    def __call__(self, sets: Array, challengers: Array) -> tuple[list[Fraction], Array]:
        """Return some supports, and the index among them of each row of `sets` against its challenger."""
        m = len(self._profile.place)
        pairs, pair = np.unique(sets.astype(np.int64) * m + challengers[:, None], return_inverse=True)
        numbers = np.array([self._relation_number(*divmod(each, m)) for each in pairs.tolist()], np.int32)
        keys = np.sort(numbers[pair.reshape(sets.shape)], axis=1)
        count, kind = combine_codes(*keys.T)
        return [self._support(tuple(key)) for key in keys[first_of_each(kind, count)].tolist()], kind
