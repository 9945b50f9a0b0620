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


def ranking_share(numbers: Array) -> float:
    """Return the share of the ballots that run 1, 2, 3, where any number may share the last place from 3 on."""
    top = highest(numbers)[:, None]
    is_last = (numbers == top) & (top >= 3)
    further_last = is_last & (is_last.cumsum(axis=1) > 1)
    return clean_share(np.where(further_last, np.nan, numbers))


def are_like_ranks(numbers: Array) -> bool:
    """Tell whether most ballots have a 1, and hardly any a rank beyond the number of candidates."""
    ranks = np.where((numbers > 0) & ~np.isin(numbers, signals.HIGH_MARKERS), numbers, np.nan)
    cast = ranks[marked(ranks) > 0]
    is_like = (cast == 1).any(axis=1) & (highest(cast) <= cast.shape[1])
    return not len(cast) or bool(is_like.mean() > signals.CLEAN_ONE_WAY)
