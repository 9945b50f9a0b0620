"""The full Schulze order without all-pairs paths, by splitting at thresholds.

Take the strong components of the links above any threshold. Two entrants of one component are
ordered by its submatrix alone. Two of different components are ordered as their components are in
the contracted matrix, which keeps the strongest link between each two. Each level of the bisection
costs O(m²) in all.

Ranks need only the longest chain of wins above each entrant. A contracted component counts in a
chain with the height of its own longest chain, so the relation itself is never stored.
"""

import functools

import numpy as np
from numpy.typing import ArrayLike

from ..core.numeric.arrays import Array, offsets
from ..core.numeric.bits import lowest_bit
from ..core.numeric.jit import kernel
from ..core.parallel import in_halves
from .components import links_above, strong_components
from .matrix import as_links, checked
from .paths import floyd_warshall

BASE_CASE = 96
_SAMPLE = np.random.default_rng(0).random(512)


@kernel
def _beats(paths: Array) -> Array:
    beats = np.empty(paths.shape, np.int32)
    for i in range(len(paths)):
        for j in range(len(paths)):
            beats[i, j] = paths[i, j] > paths[j, i]
    return beats


@kernel
def _longest_chains(bits: Array, label: Array, heights: Array) -> Array:
    """Return the height of the tallest chain above each vertex of an acyclic graph."""
    m = len(bits)
    order, depth = np.empty(m, np.int64), np.empty(m, np.int64)
    for v in range(m):
        order[m - 1 - label[v]], depth[v] = v, 0
    for i in range(m):
        u = order[i]
        own = depth[u]
        for w in range(bits.shape[1]):
            word = bits[u, w]
            while word:
                v = w * 64 + lowest_bit(word)
                depth[v] = max(depth[v], own + heights[u])
                word &= word - np.uint64(1)
        depth[u] = own  # the diagonal is no link
    return depth


@kernel
def _gather(links: Array, rows: Array, columns: Array, part: Array) -> None:
    for i in range(len(rows)):
        row = links[rows[i]]
        for j in range(len(columns)):
            part[i, j] = row[np.uint64(columns[j])]


def _submatrix(links: Array, members: Array) -> Array:
    part = np.empty((len(members), len(members)), links.dtype)
    in_halves(lambda start, stop: _gather(links, members[start:stop], members, part[start:stop]), len(members))
    return part


@kernel
def _contract_rows(links: Array, members: Array, starts: Array, contracted: Array, first: int, end: int) -> None:
    m, count = len(links), len(starts) - 1
    merged, heads = np.empty(m, links.dtype), np.empty(count, np.uint32)
    large, n_large = np.empty(count, np.int64), 0  # most groups have one member, and need a plain copy
    for g in range(count):
        heads[g], large[n_large] = members[starts[g]], g
        n_large += starts[g + 1] - starts[g] > 1
    for g in range(first, end):
        row, out = links[heads[g]], contracted[g]
        for i in range(starts[g] + 1, starts[g + 1]):
            other = links[members[i]]
            if i == starts[g] + 1:
                for v in range(m):
                    merged[v] = row[v]
                row = merged
            for v in range(m):
                merged[v] = max(merged[v], other[v])
        for h in range(count):
            out[h] = row[heads[h]]
        for h in large[:n_large]:
            strongest = out[h]
            for j in range(starts[h] + 1, starts[h + 1]):
                strongest = max(strongest, row[np.uint64(members[j])])
            out[h] = strongest


def _contract(links: Array, members: Array, starts: Array) -> Array:
    """Keep the strongest link between each two groups. Group g is members[starts[g]:starts[g + 1]]."""
    count = len(starts) - 1
    contracted = np.empty((count, count), links.dtype)
    in_halves(functools.partial(_contract_rows, links, members, starts, contracted), count)
    return contracted


@kernel
def _extremes(links: Array, low: int, high: int) -> tuple[int, int]:
    """Return the least and greatest weight in [low, high], or (high, low) if there is none."""
    bottom, top = links.dtype.type(low), links.dtype.type(high)
    least, greatest = top, bottom
    for i in range(len(links)):
        row = links[i]
        for j in range(len(row)):
            least = min(least, row[j] if row[j] >= bottom else top)
            greatest = max(greatest, row[j] if row[j] <= top else bottom)
    return least, greatest


def _narrow(links: Array, low: int, high: int) -> tuple[int, int, int]:
    """Return the bounds, tightened where that is needed, and a threshold in [low, high) between."""
    sample = links.reshape(-1)[(_SAMPLE * links.size).astype(np.int64)]
    inside = np.sort(sample[(sample > low) & (sample < high)])
    if len(inside):
        return low, high, int(inside[len(inside) // 2])
    low, high = _extremes(links, low, high)
    return low, high, (low + high) // 2


def chain_depths(links: Array, heights: Array, base_case: int = BASE_CASE) -> Array:
    """Return, for each entrant, the greatest summed height of a chain of wins that ends above it."""
    limit = 1 << (8 * links.itemsize - 1)
    return _depths([links], heights, -limit, limit - 1, base_case)


def _depths(pending: list[Array], heights: Array, low: int, high: int, base_case: int) -> Array:
    """Order the last matrix of `pending`, which is taken off so that it can be freed once split.

    Links ≥ low connect everyone, and links > high are acyclic.
    """
    links = pending.pop()
    m = len(links)
    if m <= base_case:
        return _acyclic_depths(links_above(_beats(floyd_warshall(links)), 0), heights)
    while low < high:
        low, high, threshold = _narrow(links, low, high)
        if low >= high:
            break
        count, label = strong_components(links_above(links, threshold))
        if count == 1:
            low = threshold + 1
        elif count == m:
            high = threshold
        else:
            sizes = np.bincount(label)
            members, starts = np.argsort(label, kind="stable"), offsets(sizes)
            groups = [members[starts[g] : starts[g + 1]] for g in np.flatnonzero(sizes > 1)]
            pending.append(_contract(links, members, starts))
            pending.extend([_submatrix(links, group) for group in reversed(groups)])
            del links
            depth = np.zeros(m, np.int64)
            for group in groups:
                depth[group] = _depths(pending, heights[group], threshold + 1, high, base_case)
            tallest = np.maximum.reduceat((depth + heights)[members], starts[:-1])
            depth += _depths(pending, tallest, low, threshold, base_case)[label]
            return depth
    # Everyone reaches everyone at strength `high`, so x beats y when stronger links lead there.
    return _acyclic_depths(links_above(links, high), heights)


def _acyclic_depths(bits: Array, heights: Array) -> Array:
    return _longest_chains(bits, strong_components(bits)[1], heights)


@kernel
def _ranks_of_layers(layer: Array) -> Array:
    m = len(layer)
    above = np.empty(m + 1, np.int64)
    for i in range(m + 1):
        above[i] = 0
    for v in range(m):
        above[layer[v] + 1] += 1
    for i in range(m):
        above[i + 1] += above[i]
    ranks = np.empty(m, np.int64)
    for v in range(m):
        ranks[v] = above[layer[v]] + 1
    return ranks


def full_ranks(links: Array) -> Array:
    """Return the ranks for a matrix from `as_links`."""
    return _ranks_of_layers(chain_depths(links, np.ones(len(links), np.int64)))


def schulze_ranks(matrix: ArrayLike) -> Array:
    """Return each entrant's rank: 1, 2, 2, 4. About O(m² log m) time and O(m²) space.

    `matrix[x, y]` is the weight of the link from x to y. The unbeaten come first, then those
    unbeaten among the rest, always by the Schulze order of the whole graph.
    """
    return full_ranks(as_links(checked(matrix)))
