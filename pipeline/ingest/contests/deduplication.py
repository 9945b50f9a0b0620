"""Put an election's ballots into one canonical form, with identical ballots merged."""

import numpy as np
from numpy.typing import DTypeLike

from ...core.contest import NO_OPINION, Ballots
from ...core.numeric.arrays import Array, small_type
from ...core.numeric.bits import HASH_MIX
from ...core.numeric.jit import kernel
from ...core.parallel import in_halves

_AFTER_ALL = 2**31 - 1  # where "no opinion" sorts among a ballot's marks


@kernel
def _tidy_marks(start: Array, entrant: Array, rank: Array, renumber: Array) -> tuple[Array, Array, Array]:
    """Sort each ballot, keep each candidate's best mark, and close the gaps between ranks. The type is `renumber`'s."""
    new_start = np.empty(len(start), np.int64)
    new_entrant, new_rank = np.empty(len(rank), renumber.dtype), np.empty(len(rank), renumber.dtype)
    keys = np.empty(len(rank), np.int64)  # only as much as the longest ballot is ever touched
    last_seen = np.empty(len(renumber), np.int64)
    for x in range(len(renumber)):
        last_seen[x] = -1
    new_start[0] = total = 0
    for b in range(len(start) - 1):
        size, ordered = 0, True
        for mark in range(start[b], start[b + 1]):
            if renumber[entrant[mark]] >= 0:
                place = _AFTER_ALL if rank[mark] == NO_OPINION else rank[mark]
                keys[size] = (np.int64(place) << 32) | np.int64(renumber[entrant[mark]])
                ordered &= size == 0 or keys[size - 1] <= keys[size]
                size += 1
        gap = 0 if ordered else size // 3 + 1
        while gap:  # Shell sort: short, and Numba's own sort takes seconds to compile
            for i in range(gap, size):
                key, j = keys[i], i
                while j >= gap and keys[j - gap] > key:
                    keys[j] = keys[j - gap]
                    j -= gap
                keys[j] = key
            gap = gap // 3 + 1 if gap > 1 else 0
        level, previous = 0, -1
        for i in range(size):
            x, place = keys[i] & 0xFFFFFFFF, keys[i] >> 32
            if last_seen[x] != b:
                last_seen[x] = b
                level += place != previous
                previous = place
                new_entrant[total], new_rank[total] = x, NO_OPINION if place == _AFTER_ALL else level
                total += 1
        new_start[b + 1] = total
    return new_start, new_entrant[:total], new_rank[:total]


@kernel
def _hashes(weight_bits: Array, start: Array, entrant: Array, rank: Array) -> Array:
    hashes = np.empty(len(weight_bits), np.uint64)
    for b in range(len(hashes)):
        code = weight_bits[b]
        for mark in range(start[b], start[b + 1]):
            word = np.uint64(np.int64(entrant[mark]) * 65536 + np.int64(rank[mark]) + 1)
            code = (code ^ (code >> np.uint64(29)) ^ word) * HASH_MIX
        hashes[b] = (code ^ (code >> np.uint64(32))) * HASH_MIX
    return hashes


def _by_hash(hashes: Array) -> tuple[Array, Array]:
    """Return `argsort(hashes)`, and the places in it whose hash may equal a neighbour's.

    Sorting values is several times quicker than sorting indices, so each index replaces the low bits of its hash.
    """
    low_bits = np.uint64(2 ** len(hashes).bit_length() - 1)
    keys = hashes & ~low_bits
    keys |= np.arange(len(keys), dtype=np.uint64)
    keys.sort()
    is_close = np.zeros(len(keys), np.bool_)
    is_close[1:] = (keys[1:] ^ keys[:-1]) <= low_bits
    is_close[:-1] |= is_close[1:]
    keys &= low_bits
    order, close = keys.view(np.int64), np.flatnonzero(is_close)
    order[close] = order[close][np.argsort(hashes[order[close]])]
    return order, close


@kernel
def _add_up_equal(
    order: Array, hashes: Array, count: Array, weight: Array, start: Array, entrant: Array, rank: Array
) -> Array:
    """Return the counts in hash `order`. The first of several equal ballots gets their sum, and the others 0."""
    total = np.empty(len(order), np.int64)
    run = 0  # where this hash starts
    for i in range(len(order)):
        b = order[i]
        total[i] = count[b]
        if hashes[b] != hashes[order[run]]:
            run = i
        for earlier in range(run, i):
            other = order[earlier]
            same = weight[other] == weight[b] and start[other + 1] - start[other] == start[b + 1] - start[b]
            shift = start[other] - start[b]
            for mark in range(start[b], start[b + 1] if same else 0):
                same &= entrant[mark] == entrant[mark + shift] and rank[mark] == rank[mark + shift]
            if same:
                total[earlier], total[i] = total[earlier] + total[i], 0
                break
    return total


def _as_kernels_take(column: Array, dtype: DTypeLike) -> Array:
    """Give a column one of the few types that the kernels are compiled for."""
    return np.require(column, dtype, ["C", "W"])


def deduplicate(ballots: Ballots, renumber: Array) -> Ballots:
    """Renumber the entrants (-1 removes one), merge equal ballots, and sort them by count and then by hash."""
    count, start = (_as_kernels_take(column, np.int64) for column in (ballots.count, ballots.start))
    weight = _as_kernels_take(ballots.weight, np.float64)
    mark_type = np.int8 if ballots.entrant.itemsize == ballots.rank.itemsize == 1 else np.int32
    entrant, rank = (_as_kernels_take(column, mark_type) for column in (ballots.entrant, ballots.rank))
    start, entrant, rank = _tidy_marks(start, entrant, rank, renumber.astype(small_type(int(renumber.max(initial=0)))))
    bits = weight.view(np.uint64)
    hashes = np.concatenate(in_halves(lambda a, b: _hashes(bits[a:b], start[a : b + 1], entrant, rank), len(bits)))
    order, close = _by_hash(hashes)
    total = count[order]
    total[close] = _add_up_equal(order[close], hashes, count, weight, start, entrant, rank)
    del hashes
    order, total = order[total > 0], total[total > 0]
    if (total != total[:1]).any():
        by_count = np.argsort(-total, kind="stable")
        order, total = order[by_count], total[by_count]
    return Ballots(count, weight, start, entrant, rank).take(order)._replace(count=total)
