"""Maxmin paths: from or to one entrant, and between all pairs."""

import numpy as np
from numpy.typing import ArrayLike

from ..core.numeric.arrays import Array
from ..core.numeric.bits import as_ordered
from ..core.numeric.jit import costly_kernel, kernel
from .matrix import checked, dense_codes


def maxmin_from(links: Array, source: int, negate: bool) -> Array:
    """Return B(source, v) for every v. The type's largest value stands for B(source, source).

    For B(v, source), pass what `reversed_links` returns.
    """
    limits = np.iinfo(links.dtype)
    return maxmin_search(links, source, negate, limits.max, np.full(len(links), limits.min, links.dtype))


@kernel
def _fill_batch(batch: Array, best: Array, waiting: Array, priority: int) -> None:
    """List the first waiting entrants of a priority. If there are too few, earlier ones stay, and change nothing."""
    size = 0
    for first in range(0, len(best), 64):
        end, is_found = min(first + 64, len(best)), False
        for v in range(first, end):  # without a branch, since most runs hold none
            is_found |= min(best[np.uint64(v)], waiting[np.uint64(v)]) == priority
        for v in range(first, end if is_found else first):
            if min(best[v], waiting[v]) == priority:
                batch[size] = v
                size += 1
                if size == len(batch):
                    return


@kernel
def maxmin_search(links: Array, source: int, negate: bool, cap: int | np.int64, enough: Array) -> Array:
    """Return min(B(source, v), cap) for every v by dense Dijkstra (Algorithm 2). O(m²) time, O(m) space.

    Where that is at most `enough[v]`, a smaller value may be returned. This and the cap let the search stop early.
    Weights are taken `as_ordered`, and `enough` has that type.
    """
    m = len(links)
    narrow = enough.dtype.type  # Numba widens arithmetic, which would halve the vector lanes
    floor, ceiling = narrow(np.iinfo(enough.dtype).min), narrow(np.iinfo(enough.dtype).max)
    best = np.empty(m, enough.dtype)
    waiting = np.empty(m, enough.dtype)  # a cap on the priority: the floor once processed
    for v in range(m):
        best[v], waiting[v] = floor, ceiling
    best[source] = ceiling
    bottleneck = narrow(cap)
    batch = np.full(4, source)  # entrants of one priority. Four rows at a time cost little more than one
    while True:
        for u in batch:
            waiting[u] = floor
        rows = links[batch[0]], links[batch[1]], links[batch[2]], links[batch[3]]
        highest, lowest = floor, ceiling
        for v in range(m):
            a, b, c, d = as_ordered(rows[0][v]), as_ordered(rows[1][v]), as_ordered(rows[2][v]), as_ordered(rows[3][v])
            weight = narrow(-min(a, b, c, d)) if negate else max(a, b, c, d)
            priority = max(best[v], min(bottleneck, weight))
            best[v] = priority
            highest = max(highest, min(priority, waiting[v]))
            lowest = min(lowest, max(priority, enough[v]))
        if highest <= lowest:  # nobody who waits can raise a priority that matters
            return best
        bottleneck = highest
        _fill_batch(batch, best, waiting, highest)


@kernel
def shortest_path(links: Array, source: int, target: int, least: int) -> Array:
    """Return a path with the fewest links, all of weight `least` or more, or else nothing. O(m²)."""
    m = len(links)
    before, queue = np.empty(m, np.int64), np.empty(m, np.int64)
    for v in range(m):
        before[v] = -1
    before[source], queue[0], seen, done = source, source, 1, 0
    if source != target and links[source, target] >= least:
        before[target] = source
    while done < seen and before[target] < 0:
        u = queue[done]
        row = links[u]
        done += 1
        leads_on = False
        for v in range(m):  # without a branch, since most rows lead nowhere new
            leads_on |= (before[v] < 0) & (row[v] >= least)
        for v in range(m if leads_on else 0):
            if before[v] < 0 and row[v] >= least:
                before[v], queue[seen] = u, v
                seen += 1
                if links[v, target] >= least:
                    before[target] = v
                    break
    start, v = m, target
    while before[v] >= 0 and (start == m or queue[start] != source):
        start -= 1
        queue[start], v = v, before[v]
    return queue[start:]


@costly_kernel(lambda links, shown: links.size * len(shown) ** 2)
def strongest_routes(links: Array, shown: Array) -> tuple[Array, Array, Array]:
    """For each two of some entrants, find B and the shortest of the strongest paths, if it is one of defeats.

    Returns B at [i, j], or 0 where there is no such path. Then come the paths, laid end to end row by row, and where
    each starts.
    """
    m, k = len(links), len(shown)
    ceiling = np.iinfo(links.dtype).max
    enough = np.empty(m, links.dtype)
    for v in range(m):
        enough[v] = ceiling  # only the entrants shown matter
    for v in shown:
        enough[v] = 0  # and only paths of defeats
    levels, start = np.empty((k, k), np.int64), np.zeros(k * k + 1, np.int64)
    steps = np.empty(k * k * m, np.int32)  # of which little is touched
    negate = k < 0  # False, but not as a literal, which would compile anew
    for i in range(k):
        reach = maxmin_search(links, shown[i], negate, np.int64(ceiling), enough)
        for j in range(k):
            levels[i, j], at = max(reach[shown[j]], 0), start[i * k + j]
            if i != j and levels[i, j] > 0:
                for v in shortest_path(links, shown[i], shown[j], levels[i, j]):
                    steps[at] = v
                    at += 1
            start[i * k + j + 1] = at
    return levels, steps[: start[-1]], start


@costly_kernel(lambda links: len(links) ** 3)
def floyd_warshall(links: Array) -> Array:
    """Return B(i, j) at [i, j] for i != j. O(m³) time, one new matrix."""
    m = len(links)
    paths = np.empty((m, m), links.dtype)
    for i in range(m):
        for j in range(m):
            paths[i, j] = links[i, j]
    onward = np.empty(m, links.dtype)  # a copy, so that the inner loop reads no row that it writes
    for k in range(m):
        for j in range(m):
            onward[j] = paths[k, j]
        for i in range(m):
            row = paths[i]
            to_k = row[k]
            for j in range(m):
                row[j] = max(row[j], min(to_k, onward[j]))
    return paths


def strongest_paths(matrix: ArrayLike) -> Array:
    """Return the paper's B(x, y) at [x, y] for all pairs, with +inf on the diagonal. O(m³).

    `matrix[x, y]` is the weight of the link from x to y; use -inf where there is none. The result
    is float64, or an object array if an integer is too large for a float to hold exactly.
    """
    values, codes = dense_codes(checked(matrix))
    if values.dtype.kind == "f":
        values = values.astype(np.result_type(values, np.float64))
    else:
        too_large = values.size and max(-int(values[0]), int(values[-1])) > 2**53
        values = values.astype(object if too_large else np.float64)
    paths: Array = values[floyd_warshall(codes)]
    np.fill_diagonal(paths, np.inf)
    return paths
