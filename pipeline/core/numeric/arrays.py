"""Small NumPy helpers that several stages share."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]


def offsets(sizes: Array | list[int]) -> Array:
    """Return where each of several runs starts when they are laid end to end, then the total."""
    starts = np.zeros(len(sizes) + 1, np.int64)
    np.cumsum(sizes, out=starts[1:])
    return starts


def spans(starts: Array, sizes: Array) -> Array:
    """Return `arange(start, start + size)` for each run, laid end to end."""
    ends = offsets(sizes)
    indices: Array = np.repeat(starts - ends[:-1], sizes) + np.arange(ends[-1])
    return indices


def places(*keys: Array, group: Array | None = None) -> Array:
    """Number items 1, 2, 2, 4 by ascending keys, the first key first, afresh in each group."""
    group = np.zeros(len(keys[0]), np.int8) if group is None else group
    order = np.lexsort((*reversed(keys), group))
    index = np.arange(len(order))

    def run_start(*columns: Array) -> Array:
        new = np.zeros(len(order), np.bool_)
        for column in columns:
            ordered = column[order]
            new[1:] |= ordered[1:] != ordered[:-1]
        return np.maximum.accumulate(index * new)

    place = np.empty(len(order), np.int32)
    place[order] = run_start(group, *keys) - run_start(group) + 1
    return place


def compact(codes: Array, size: int) -> tuple[Array, Array]:
    """Return the sorted distinct codes (all below `size`), and each code's index among them."""
    if size > 8 * codes.size + 1024:
        present, index = np.unique(codes, return_inverse=True)
        return present, index.reshape(codes.shape).astype(np.int32)
    seen = np.zeros(size, np.bool_)
    seen[codes] = True
    return np.flatnonzero(seen), (np.cumsum(seen, dtype=np.int32) - 1).take(codes)


def combine_codes(*columns: Array) -> tuple[int, Array]:
    """Number the distinct rows of non-negative code columns in sorted order. Returns count, codes."""
    count, codes = 1, np.zeros(len(columns[0]), np.int32)
    for column in columns:
        size = int(column.max(initial=0)) + 1
        present, codes = compact(column if count == 1 else codes.astype(np.int64) * size + column, count * size)
        count = len(present)
    return count, codes


def first_of_each(codes: Array, count: int) -> Array:
    """Return the index at which each of the codes 0..count-1 first stands."""
    first = np.full(count, len(codes), np.int64)
    np.minimum.at(first, codes, np.arange(len(codes)))
    return first
