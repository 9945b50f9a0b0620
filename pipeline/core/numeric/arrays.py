"""Small NumPy helpers that several stages share."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]

BLOCK = 2**16  # NumPy widens indices to 8 bytes, so long runs of small codes are handled this many at a time


def small_type(largest: int) -> type[np.signedinteger[Any]]:
    """Return the narrowest type for codes up to `largest`, with room for a few more."""
    if largest < 120:
        return np.int8
    return np.int16 if largest < 32_000 else np.int32


def gather(values: Array, codes: Array, out: Array | None = None) -> Array:
    """Return `values[codes]`, without a wide copy of all the codes. `out`, if given, must be contiguous."""
    if codes.size <= BLOCK:
        return values.take(codes, axis=0, out=out)
    found = np.empty(codes.shape + values.shape[1:], values.dtype) if out is None else out
    flat_codes, flat = codes.reshape(-1), found.reshape(-1, *values.shape[1:])
    for start in range(0, codes.size, BLOCK):
        values.take(flat_codes[start : start + BLOCK], axis=0, out=flat[start : start + BLOCK], mode="wrap")
    return found


def as_slice(indices: Array) -> Array | slice:
    """Return the indices 0, 1, 2… as a slice, which copies nothing, and any others as they are."""
    is_run = len(indices) and indices[0] == 0 and indices[-1] == len(indices) - 1 and (indices[1:] > indices[:-1]).all()
    return slice(len(indices)) if is_run else indices


def present_codes(codes: Array, size: int) -> Array:
    """Flag which of the codes below `size` occur."""
    seen, flat = np.zeros(size, np.bool_), codes.reshape(-1)
    if size <= 256 and flat.itemsize == 1 and len(flat) > BLOCK:  # few codes, and a search for each is quicker
        seen[flat[:BLOCK]] = True
        text = flat.tobytes()
        return seen | [not known and bytes([code]) in text for code, known in enumerate(seen)]
    for start in range(0, len(flat), BLOCK):
        seen[flat[start : start + BLOCK]] = True
    return seen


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
    seen = present_codes(codes, size)
    if seen.all():
        return np.arange(size), codes.astype(np.int32)
    return np.flatnonzero(seen), gather(np.cumsum(seen, dtype=np.int32) - 1, codes)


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
