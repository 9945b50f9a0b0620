"""Word-sized tricks that several kernels share."""

from typing import Any

import numba
import numpy as np
from numba.extending import intrinsic

HASH_MIX = np.uint64(0x9E3779B97F4A7C15)  # 2⁶⁴ / φ: multiplying by it spreads a word's bits upwards


@intrinsic  # type: ignore[untyped-decorator]
def lowest_bit(typing_context: Any, word: Any) -> Any:
    """Inside a kernel, return the index of the lowest set bit of a word, in one instruction."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(numba.boolean, False))

    return numba.int64(word), generate
