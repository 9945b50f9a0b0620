"""The graph of the proportional methods. Two sets are linked if they differ by one exchange of candidates.

With X = Z + b and Y = Z + c, the link X → Y has the strength N[X; c] − N[Y; b]. Only the supports N are stored.
Negative links count in paths, because the graph is not complete.
"""

import functools
import heapq
import math
from typing import Any, NamedTuple

import numpy as np

from ..core.numeric.arrays import Array
from ..core.numeric.jit import costly_kernel, kernel


class Links(NamedTuple):
    """Vertex v has the links `strength[v, i]` to `head[v, i]`, where that is not -1. They are antisymmetric."""

    head: Array  # int32
    strength: Array  # float64


class Reach(NamedTuple):
    """The strongest paths from a vertex, or to it: each other one's level, and its neighbour on the way there."""

    level: Array
    via: Array


class ExchangeGraph(NamedTuple):
    """All sets of k among m candidates, in colexicographic order. `support[set, challenger]` is N."""

    members: Array  # int16, at [set, i], ascending
    support: Array

    def binomials(self) -> Array:
        return _binomials(self.support.shape[1], self.members.shape[1])

    def exchanges(self, tail: Array, head: Array) -> tuple[Array, Array]:
        """Return who enters and who leaves on each of some links."""
        own, other = self.members[tail], self.members[head]
        is_shared = own[:, :, None] == other[:, None, :]
        return other[~is_shared.any(axis=1)], own[~is_shared.any(axis=2)]

    def strengths(self, tail: Array, head: Array) -> Array:
        entering, leaving = self.exchanges(tail, head)
        strength: Array = self.support[tail, entering] - self.support[head, leaving]
        return strength

    def links(self, vertices: Array) -> Links:
        """Write out the links that leave some sets."""
        return Links(*_all_links(vertices, self.members, self.support, self.binomials()))


@functools.lru_cache(maxsize=4)
def _binomials(m: int, k: int) -> Array:
    return np.array([[min(math.comb(n, i), 2**40) for i in range(k + 1)] for n in range(m)], np.int64)


@kernel
def _neighbours(own: Array, leaving: int, binomial: Array, head: Array) -> None:
    """Fill `head[c]` with the set that has c in place of `own[leaving]`, or with -1 if c is a member."""
    others = 0  # what the members who stay add to the set's number, while all are above c
    for i in range(len(own)):
        if i != leaving:
            others += binomial[own[i], i + 1 + (i < leaving)]
    passed = below = 0
    for c in range(len(head)):
        if passed < len(own) and own[passed] == c:
            if passed != leaving:
                others += binomial[c, below + 1] - binomial[c, below + 2]
                below += 1
            passed += 1
            head[c] = -1
        else:
            head[c] = others + binomial[c, below + 1]


@costly_kernel(lambda vertices, members, support, _: 2 * len(vertices) * members.shape[1] * support.shape[1])
def _all_links(vertices: Array, members: Array, support: Array, binomial: Array) -> tuple[Array, Array]:
    k, m = members.shape[1], support.shape[1]
    heads, strength = np.empty((len(vertices), k * (m - k)), np.int32), np.empty((len(vertices), k * (m - k)))
    head = np.empty(m, np.int32)
    for row in range(len(vertices)):
        u, slot = vertices[row], 0
        for leaving in range(k):
            _neighbours(members[u], leaving, binomial, head)
            for c in range(m):
                if head[c] >= 0:
                    heads[row, slot] = head[c]
                    strength[row, slot] = support[u, c] - support[head[c], members[u, leaving]]
                    slot += 1
    return heads, strength


@costly_kernel(lambda members, support, *_: 2 * support.size * members.shape[1])
def _search_sets(
    members: Array, support: Array, binomial: Array, source: int, sign: int, cap: float, floor: float
) -> tuple[Array, Array]:
    """No level passes `cap`, and the search ends below `floor`. A `sign` of -1 turns all links round."""
    best, via = np.full(len(members), -np.inf), np.full(len(members), source, np.int64)
    best[source] = np.inf
    head = np.empty(support.shape[1], np.int32)
    heap: list[tuple[float, Any]] = [(-np.inf, source)]
    while heap:
        priority, u = heapq.heappop(heap)
        if -priority < floor:
            break
        if -priority < best[u]:
            continue
        level = min(best[u], cap)
        for leaving in range(members.shape[1]):
            _neighbours(members[u], leaving, binomial, head)
            for c in range(len(head)):
                v = np.int64(head[c])
                if v >= 0 and best[v] < level:
                    reached = min(level, sign * (support[u, c] - support[v, members[u, leaving]]))
                    if reached > best[v]:
                        best[v], via[v] = reached, u
                        heapq.heappush(heap, (-reached, v))
    return best, via


@kernel
def _search_links(head: Array, strength: Array, source: int, sign: int) -> Array:
    best = np.full(len(head), -np.inf)
    best[source] = np.inf
    heap: list[tuple[float, Any]] = [(-np.inf, source)]
    while heap:
        priority, u = heapq.heappop(heap)
        if -priority < best[u]:
            continue
        for slot in range(head.shape[1]):
            v, reached = np.int64(head[u, slot]), min(best[u], sign * strength[u, slot])
            if v >= 0 and reached > best[v]:
                best[v] = reached
                heapq.heappush(heap, (-reached, v))
    return best


def search_sets(graph: ExchangeGraph, pivot: int, room: float) -> tuple[Reach, Reach]:
    """Find B(pivot, v) and B(v, pivot) for every v, by maxmin Dijkstra with a heap.

    Where the first is more than `room` above the second, both may come out lower, but still that far apart.
    No path to the pivot is stronger than its worst defeat, which spares most of both searches.
    """
    worst_defeat = -graph.links(np.array([pivot])).strength.min()
    binomial = graph.binomials()
    outward = Reach(*_search_sets(*graph, binomial, pivot, 1, worst_defeat + room, -np.inf))
    return outward, Reach(*_search_sets(*graph, binomial, pivot, -1, np.inf, outward.level.min() - room))


def search_links(links: Links, pivot: int) -> tuple[Array, Array]:
    """Return the same levels for links that are written out."""
    return _search_links(*links, pivot, 1), _search_links(*links, pivot, -1)
