"""Exact arithmetic on arrays: int64 while sums fit, Python integers beyond."""

import math
from fractions import Fraction

import numpy as np

from .arrays import Array

ROOM = 2**62


def decimal(value: float) -> Fraction:
    """Return the decimal that a float was typed as: 0.1 is one tenth."""
    return Fraction(repr(float(value)))


def to_units(values: Array) -> tuple[Array, int]:
    """Return non-negative floats as integers, and the scale that they were multiplied by."""
    if values.sum() < 2**53:
        whole = values.astype(np.int64)
        if (whole == values).all():
            return whole, 1
    distinct, codes = np.unique(values, return_inverse=True)
    fractions = [decimal(value) for value in distinct]
    scale = math.lcm(*(value.denominator for value in fractions))
    units = np.array([int(value * scale) for value in fractions], object)
    return (units.astype(np.int64) if units[-1] * values.size < ROOM else units)[codes], scale


def times(left: Array, right: Array) -> Array:
    """Multiply non-negative integers so that neither the products nor their sum can overflow."""
    if object not in (left.dtype, right.dtype) and (left.astype(np.float64) * right).sum() < ROOM:
        product: Array = left.astype(np.int64) * right
    else:
        product = left.astype(object) * right.astype(object)
    return product


def shares(values: Array, parts: Array) -> tuple[Array, int]:
    """Divide each value by its number of parts (from 1). Returns integers, and their scale."""
    distinct, codes = np.unique(parts, return_inverse=True)
    scale = math.lcm(*distinct.tolist())
    factors = np.array([scale // part for part in distinct.tolist()], np.int64 if scale < ROOM else object)
    return times(values, factors[codes]), scale


def to_floats(units: Array, scale: int) -> Array:
    """Undo `to_units`, for display."""
    if scale == 1:
        return units.astype(np.float64)
    floats: Array = (units.astype(object) if scale > 2**53 else units) / scale
    return floats.astype(np.float64, copy=False)
