"""Lay out the head-to-head margins of the entrants shown, in rank order."""

import math
from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from ..core.numeric.arrays import Array
from ..core.text import figure

_SHADES = 4


class HeatMap(NamedTuple):
    size: int  # of a cell
    cells: Markup  # SVG. A page has hundreds, which a template is slow to draw, and none holds a user's text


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
    """Return a CSS class: w1 to w4 for a win, l1 to l4 for a loss, t for level."""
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
    texts = {margin: brief(margin) for margin in np.unique(margins).tolist()}
    size = max(_cell_size(len(margins)), 6 * max(map(len, texts.values())) + 6)
    inside = f'<rect width="{size - 1}" height="{size - 1}"/><text x="{size // 2}" y="{size // 2 + 3}">'
    cells = [
        f'<g class="{_shade_class(margin, shades[row][column])}" data-pair="{row},{column}" '
        f'transform="translate({column * size} {row * size})">{inside}{texts[margin]}</text></g>\n'
        for row, values in enumerate(margins.tolist())
        for column, margin in enumerate(values)
        if row != column
    ]
    return HeatMap(size, Markup("".join(cells)))
