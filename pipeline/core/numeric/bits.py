"""Word-sized tricks that several kernels share."""

import numpy as np

HASH_MIX = np.uint64(0x9E3779B97F4A7C15)  # 2⁶⁴ / φ: multiplying by it spreads a word's bits upwards


def lowest_bit(word: np.uint64) -> int:
    """Return the index of the lowest set bit of a word. In a compiled kernel, it is one instruction."""
    return (int(word) & -int(word)).bit_length() - 1
