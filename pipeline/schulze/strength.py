"""The four measures of a defeat's strength, as small integers in the same order."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from ..core.numeric.arrays import Array
from .matrix import as_links, dense_codes, minus_transpose, transposed

# Sort keys over (support, opposition), for the measures that are no single integer.
_KEYS: dict[str, Callable[[int, int], Any]] = {
    "support-then-opposition": lambda won, lost: (won, -lost),
    "ratio": lambda won, lost: (False, Fraction(won, lost)) if lost else (True, won),
}


def link_strengths(support: Array, measure: str) -> Array:
    """Return an antisymmetric matrix that is positive for a defeat, and larger for a stronger one.

    `support[i, j]` is the non-negative integer weight that prefers i to j. Comparisons are exact.
    """
    if measure == "margin" and support.dtype != object:
        return as_links(minus_transpose(support))
    opposition = transposed(support)
    defeats = support > opposition
    level = defeat_levels(support[defeats], opposition[defeats], measure)
    links = np.zeros(support.shape, level.dtype)
    links[defeats] = level
    return as_links(minus_transpose(links))


def defeat_levels(won: Array, lost: Array, measure: str) -> Array:
    """Return a positive integer for each defeat, which is larger for a stronger one."""
    if measure in _KEYS:
        return _levels(won, lost, _KEYS[measure])
    level: Array = won - lost if measure == "margin" else won
    return dense_codes(level)[1] + 1 if level.dtype == object else level


def _levels(won: Array, lost: Array, key: Callable[[int, int], Any]) -> Array:
    """Number the defeats from 1 by ascending key, with Python's exact arithmetic once per kind."""
    wins, win_codes = dense_codes(won)
    losses, loss_codes = dense_codes(lost)
    kinds, kind_codes = dense_codes(win_codes.astype(np.int64) * len(losses) + loss_codes)
    keys = [key(int(wins[kind // len(losses)]), int(losses[kind % len(losses)])) for kind in kinds]
    level = {value: index for index, value in enumerate(sorted(set(keys)), 1)}
    return np.array([level[value] for value in keys], np.int32)[kind_codes]


def strength_values(support: Array, opposition: Array, measure: str) -> Array:
    """Return the figure to show for defeats: a margin, the support, or a ratio (inf for x:0)."""
    if measure == "ratio":
        ratios: Array = np.divide(support, opposition, out=np.full(support.shape, np.inf), where=opposition != 0)
        return ratios
    return support - opposition if measure == "margin" else support
