"""Strongly connected components of the links at or above a threshold, on bitset rows."""

import numpy as np

from ..core.numeric.arrays import Array
from ..core.numeric.bits import lowest_bit
from ..core.numeric.jit import kernel
from ..core.parallel import in_halves

_ONE = np.uint64(1)


@kernel
def _pack_above(links: Array, threshold: int, bits: Array) -> None:
    limit = links.dtype.type(threshold)
    for i in range(len(links)):
        for word in range(bits.shape[1]):
            cells = links[i, word * 64 : word * 64 + 64]
            packed = np.uint64(0)
            for j in range(len(cells)):
                packed |= np.uint64(cells[j] > limit) << np.uint64(j)
            bits[i, word] = packed


def links_above(links: Array, threshold: int) -> Array:
    """Return bitset rows: bit j of row i is set when links[i, j] > threshold."""
    bits = np.empty((len(links), (links.shape[1] + 63) // 64), np.uint64)
    in_halves(lambda start, stop: _pack_above(links[start:stop], threshold, bits[start:stop]), len(links))
    return bits


@kernel
def strong_components(bits: Array) -> tuple[int, Array]:
    """Count the components and label each vertex with its own. Links lead only to lower labels.

    This is Gabow's path-based search. Each open group keeps the set of the open vertices before it,
    so a link back to any of them is found a word at a time: O(m²/64) in all.
    """
    m, words = bits.shape
    label = np.empty(m, np.int64)
    path, resume = np.empty(m, np.int64), np.empty(m, np.int64)
    stack, roots = np.empty(m, np.int64), np.empty(m, np.int64)
    before = np.empty((m, words), np.uint64)
    unseen, opened = np.empty(words, np.uint64), np.empty(words, np.uint64)
    for w in range(words):
        unseen[w], opened[w] = ~np.uint64(0), 0
    count = depth = height = groups = 0
    for start in range(m):
        v = start if unseen[start >> 6] >> np.uint64(start & 63) & _ONE else -1
        while v >= 0 or depth:
            if v >= 0:
                for w in range(words):
                    before[groups, w] = opened[w]
                roots[groups], stack[height], path[depth], resume[depth] = height, v, v, 0
                groups, height, depth = groups + 1, height + 1, depth + 1
                unseen[v >> 6] ^= _ONE << np.uint64(v & 63)
                opened[v >> 6] ^= _ONE << np.uint64(v & 63)
                while True:
                    back = np.uint64(0)
                    for w in range(words):
                        back |= bits[v, w] & before[groups - 1, w]
                    if not back:
                        break
                    groups -= 1
            u, w = path[depth - 1], resume[depth - 1]
            while w < words and not bits[u, w] & unseen[w]:
                w += 1
            resume[depth - 1] = w
            if w < words:
                v = w * 64 + lowest_bit(bits[u, w] & unseen[w])
                continue
            v, depth = -1, depth - 1
            if stack[roots[groups - 1]] == u:
                groups -= 1
                while height > roots[groups]:
                    height -= 1
                    member = stack[height]
                    label[member] = count
                    opened[member >> 6] ^= _ONE << np.uint64(member & 63)
                count += 1
    return count, label


def smith_set(margins: Array) -> Array:
    """Flag the smallest non-empty set whose members each defeat everyone outside it. O(m²)."""
    count, label = strong_components(links_above(margins, -1))
    flags: Array = label == count - 1
    return flags


def has_cycle(margins: Array) -> bool:
    """Tell whether the defeats (positive entries) run in a circle anywhere. O(m²)."""
    return strong_components(links_above(margins, 0))[0] < len(margins)
