"""Lay out the head-to-head margins of the entrants shown, in rank order."""

import math
from typing import NamedTuple

import numpy as np

from ..core.numeric.arrays import Array
from ..core.text import figure

_SHADES = 4


class Cell(NamedTuple):
    row: int
    column: int
    shade: str  # a CSS class: w1 to w4 for a win, l1 to l4 for a loss, t for level
    text: str


class HeatMap(NamedTuple):
    size: int  # of a cell
    cells: list[Cell]


def brief(value: float) -> str:
    """Write a number in about four characters."""
    size = abs(value)
    if math.isinf(size) or not size:
        return "∞" if size else "0"
    for limit, unit in ((1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k")):
        if size >= limit:
            return f"{value / limit:.{1 if size < 10 * limit else 0}f}{unit}".replace("-", "−")
    return figure(float(f"{value:.{3 if size >= 100 else 2}g}")).replace("-", "−")


def _shade_class(margin: float, shade: int) -> str:
    if not margin:
        return "t"
    return f"w{shade}" if margin > 0 else f"l{shade}"


def _cell_size(n_entrants: int) -> int:
    if n_entrants <= 10:
        return 44
    return 32 if n_entrants <= 22 else 24


def heat_map(margins: Array) -> HeatMap:
    """Shade each margin by its share of a large one, so that one rout does not wash out the rest."""
    sizes = np.abs(margins)
    large = np.quantile(sizes[sizes > 0], 0.95) if sizes.any() else 1
    shades = np.minimum(np.ceil(sizes / large * _SHADES), _SHADES).astype(int).tolist()
    cells = [
        Cell(row, column, _shade_class(margin, shades[row][column]), brief(margin))
        for row, values in enumerate(margins.tolist())
        for column, margin in enumerate(values)
        if row != column
    ]
    longest = max((len(cell.text) for cell in cells), default=1)
    return HeatMap(max(_cell_size(len(margins)), 6 * longest + 6), cells)
