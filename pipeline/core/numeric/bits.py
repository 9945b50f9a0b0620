"""Word-sized tricks that several kernels share."""

from typing import Any

import numpy as np

HASH_MIX = np.uint64(0x9E3779B97F4A7C15)  # 2⁶⁴ / φ: multiplying by it spreads a word's bits upwards


def lowest_bit(word: np.uint64) -> int:
    """Return the index of the lowest set bit of a word. In a compiled kernel, it is one instruction."""
    return (int(word) & -int(word)).bit_length() - 1


def float_as_ordered(weight: Any) -> Any:
    """Return a float64 as an int64 that sorts and negates as the float does.

    A float's bits are a sign and a magnitude, and magnitudes sort like integers.
    """
    bits = np.float64(weight).view(np.int64)
    return bits if bits >= 0 else np.iinfo(np.int64).min - bits


def as_ordered(weight: Any) -> Any:
    """Return a weight as an integer, in the same order."""
    return float_as_ordered(weight) if isinstance(weight, float) else weight
