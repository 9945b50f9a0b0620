"""Put an election's ballots into one canonical form, with identical ballots merged."""

import numpy as np

from ...core.contest import NO_OPINION, Ballots
from ...core.numeric.arrays import Array
from ...core.numeric.bits import HASH_MIX
from ...core.numeric.jit import kernel

_AFTER_ALL = 2**31 - 1  # where "no opinion" sorts among a ballot's marks


@kernel
def _tidy_marks(start: Array, entrant: Array, rank: Array, renumber: Array) -> tuple[Array, Array, Array]:
    """Sort each ballot, keep each candidate's best mark, and close the gaps between ranks."""
    new_start = np.empty(len(start), np.int64)
    new_entrant, new_rank = np.empty(len(rank), np.int32), np.empty(len(rank), np.int32)
    keys = np.empty(len(rank), np.int64)
    last_seen = np.empty(len(renumber), np.int64)
    for x in range(len(renumber)):
        last_seen[x] = -1
    new_start[0] = total = 0
    for b in range(len(start) - 1):
        size, ordered = 0, True
        for mark in range(start[b], start[b + 1]):
            if renumber[entrant[mark]] >= 0:
                place = _AFTER_ALL if rank[mark] == NO_OPINION else rank[mark]
                keys[size] = (np.int64(place) << 32) | renumber[entrant[mark]]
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
def _add_up_equal(count: Array, weight_bits: Array, start: Array, entrant: Array, rank: Array) -> tuple[Array, Array]:
    """Return each ballot's hash, and the counts with each moved to the first of the equal ballots."""
    n, size = len(count), 2
    while size < 2 * n:
        size *= 2
    slots, hashes, total = np.empty(size, np.int64), np.empty(n, np.uint64), np.empty(n, np.int64)
    for slot in range(size):
        slots[slot] = -1
    for b in range(n):
        code = weight_bits[b]
        for mark in range(start[b], start[b + 1]):
            code = (code ^ (code >> np.uint64(29)) ^ np.uint64(entrant[mark] * 65536 + rank[mark] + 1)) * HASH_MIX
        code = (code ^ (code >> np.uint64(32))) * HASH_MIX
        hashes[b], total[b] = code, 0
        slot = int(np.int64(code >> np.uint64(24))) & (size - 1)
        while slots[slot] >= 0:
            other = slots[slot]
            same = hashes[other] == code and weight_bits[other] == weight_bits[b]
            same = same and start[other + 1] - start[other] == start[b + 1] - start[b]
            shift = start[other] - start[b]
            for mark in range(start[b], start[b + 1] if same else 0):
                same &= entrant[mark] == entrant[mark + shift] and rank[mark] == rank[mark + shift]
            if same:
                break
            slot = (slot + 1) & (size - 1)
        if slots[slot] < 0:
            slots[slot] = b
        total[slots[slot]] += count[b]
    return hashes, total


def deduplicate(ballots: Ballots, renumber: Array) -> Ballots:
    """Renumber the entrants (-1 removes one), merge equal ballots, and sort them by count and then by hash."""
    count, start = (np.require(column, np.int64, ["C", "W"]) for column in (ballots.count, ballots.start))
    entrant, rank = (np.require(column, np.int32, ["C", "W"]) for column in (ballots.entrant, ballots.rank))
    weight = np.require(ballots.weight, np.float64, ["C", "W"])
    start, entrant, rank = _tidy_marks(start, entrant, rank, renumber)
    hashes, total = _add_up_equal(count, weight.view(np.uint64), start, entrant, rank)
    order = np.lexsort((hashes, -total))[: np.count_nonzero(total)]
    return Ballots(total, weight, start, entrant, rank).take(order)
