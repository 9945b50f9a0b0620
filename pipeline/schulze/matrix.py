"""Turn any real matrix into the two integer types that the kernels are compiled for."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.typing import ArrayLike

from ..core.numeric.arrays import Array, compact
from ..core.numeric.bits import as_ordered
from ..core.numeric.jit import kernel
from ..core.parallel import in_halves

_TILE = 128


def _has_nan(array: Array) -> bool:
    return any(in_halves(lambda start, stop: np.isnan(array[start:stop].max()), len(array)))


def checked(matrix: ArrayLike) -> Array:
    """Return `matrix` as an array, or raise ValueError unless it is square, real and free of NaN."""
    if np.ma.is_masked(matrix):
        raise ValueError("the matrix has masked entries; use -inf where there is no link")
    array = np.asarray(matrix)
    if array.ndim != 2 or array.shape[0] != array.shape[1]:
        raise ValueError(f"the matrix must be square, but its shape is {array.shape}")
    if array.dtype.kind not in "biuf":
        raise ValueError(f"the matrix must hold integers or floats, not {array.dtype}")
    if array.dtype.kind == "f" and array.size and _has_nan(array):
        row, column = np.argwhere(np.isnan(array))[0]
        raise ValueError(f"the matrix holds NaN at [{row}, {column}]")
    return array


def as_links(array: Array) -> Array:
    """Map weights to C-ordered int32 or int64 in the same order. O(m²); int32 is not copied."""
    if array.dtype == np.int32:
        return np.ascontiguousarray(array)
    kind, width = array.dtype.kind, array.dtype.itemsize
    if kind == "f" and width <= 8:
        # This is `as_ordered`, for the whole array.
        floats = np.array(array, np.float64 if width == 8 else np.float32, order="C")
        bits: Array = floats.view(np.int64 if width == 8 else np.int32)
        np.subtract(np.iinfo(bits.dtype).min, bits, out=bits, where=bits < 0)
        return bits
    if kind in "fO":
        return dense_codes(array)[1]
    if np.can_cast(array.dtype, np.int32) or not array.size:
        return np.ascontiguousarray(array, np.int32)
    low, high = int(array.min()), int(array.max())
    if low >= -(2**31) and high < 2**31:
        return np.ascontiguousarray(array, np.int32)
    return np.ascontiguousarray(array, np.int64) if high < 2**63 else dense_codes(array)[1]


def dense_codes(array: Array) -> tuple[Array, Array]:
    """Return the sorted distinct weights, and each entry's index among them as int32."""
    if array.dtype.kind == "i" and array.size > 256 and array.min() >= 0:
        return compact(array, int(array.max()) + 1)  # which needs no sorting where the weights are few
    values, codes = np.unique(array, return_inverse=True)
    return values, np.ascontiguousarray(codes.reshape(array.shape), np.int32)


@kernel
def _mirrors(links: Array, first: int, step: int) -> bool:
    """Check every `step`th strip of tiles for antisymmetry. Tiles keep the columns in cache."""
    m, narrow = len(links), type(as_ordered(links[0, 0]))
    floor = narrow(np.iinfo(narrow).min)  # it has no negation
    tile = np.empty((min(m, _TILE), min(m, _TILE) + 1), narrow)
    for top in range(first * _TILE, m, step * _TILE):
        height = min(_TILE, m - top)
        for left in range(top, m, _TILE):
            width = min(_TILE, m - left)
            for j in range(width):
                for i in range(height):
                    tile[j, i] = narrow(-as_ordered(links[np.uint64(left + j), np.uint64(top + i)]))
            faulty = False
            for i in range(height):
                for j in range(i + 1 if left == top else 0, width):
                    above = as_ordered(links[np.uint64(top + i), np.uint64(left + j)])
                    faulty |= (above != tile[np.uint64(j), np.uint64(i)]) | (above == floor)
            if faulty:
                return False
    return True


@kernel
def _subtract_transpose(matrix: Array, result: Array) -> None:
    m = len(matrix)
    tile = np.empty((min(m, _TILE), min(m, _TILE) + 1), matrix.dtype)
    for top in range(0, m, _TILE):
        height = min(_TILE, m - top)
        for left in range(0, m, _TILE):
            width = min(_TILE, m - left)
            for j in range(width):
                for i in range(height):
                    tile[j, i] = matrix[np.uint64(left + j), np.uint64(top + i)]
            for i in range(height):
                row, out = matrix[top + i, left:], result[top + i, left:]
                for j in range(width):
                    out[j] = row[j] - tile[j, i]


def minus_transpose(matrix: Array) -> Array:
    """Return `matrix - matrix.T`, in tiles that stay in cache."""
    result = np.empty(matrix.shape, matrix.dtype)  # NumPy asks for huge pages, and a kernel would not
    _subtract_transpose(matrix, result)
    return result


def is_antisymmetric(links: Array) -> bool:
    """Tell whether links[i, j] == -links[j, i] off the diagonal. A large matrix takes two threads."""
    if len(links) < 1000:
        return len(links) == 0 or _mirrors(links, 0, 1)
    with ThreadPoolExecutor(1) as helper:
        odd = helper.submit(_mirrors, links, 1, 2)
        return _mirrors(links, 0, 2) and odd.result()


def transposed(matrix: Array) -> Array:
    """Return a C-ordered transpose, copied in strips that stay in cache."""
    result = np.empty(matrix.shape, matrix.dtype)
    for top in range(0, len(matrix), _TILE):
        result[:, top : top + _TILE] = matrix[top : top + _TILE].T
    return result


def reversed_links(links: Array) -> tuple[Array, bool]:
    """Return the graph with every link turned round, and whether its rows are to be negated."""
    if is_antisymmetric(links):
        return links, True
    return transposed(links), False
