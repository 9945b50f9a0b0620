"""The invariants of ranks, on sampled numbers at [ballot, candidate] with NaN for no mark.

Ranks run from 1 with few gaps. They seldom tie, and then mostly at the bottom.
"""

import numpy as np

from ....core.numeric.arrays import Array
from .. import signals


def marked(numbers: Array) -> Array:
    """Count each ballot's marks."""
    counts: Array = (~np.isnan(numbers)).sum(axis=1)
    return counts


def highest(numbers: Array) -> Array:
    """Return each ballot's highest number, or 0 for a blank one."""
    values: Array = np.fmax.reduce(numbers, axis=1, initial=0)
    return values


def has_tie(numbers: Array) -> Array:
    flags: Array = (np.diff(np.sort(numbers, axis=1), axis=1) == 0).any(axis=1)
    return flags


def has_gap(numbers: Array) -> Array:
    """Flag the ballots with a number that is too high for so few marks, or is below 1."""
    flags: Array = (highest(numbers) > marked(numbers)) | (numbers < 1).any(axis=1)
    return flags


def is_flawed(numbers: Array) -> Array:
    """Flag the ballots that do not run 1, 2, 3."""
    flags: Array = has_gap(numbers) | has_tie(numbers) | (numbers % 1 > 0).any(axis=1)
    return flags


def clean_share(numbers: Array) -> float:
    """Return the share of the ballots with marks that run 1, 2, 3."""
    filled = marked(numbers) > 0
    return float((~is_flawed(numbers))[filled].mean()) if filled.any() else 0.0


def are_clean(numbers: Array) -> bool:
    return clean_share(numbers) >= signals.CLEAN_BALLOTS
