"""Read a column that says who won: a name, `H`/`D`/`A`, `left`/`right`/`tie`, `1`/`X`/`2` and the like."""

import math

import numpy as np

from ....core.numeric.arrays import Array
from ....core.text import counted, fold, quoted
from ...values import cells
from ...vocabulary.words import CELLS, SIDES, key_of, side_keys
from ..header import Header
from ..rows import Rows


def _vocabulary(header: Header, sides: list[int], texts: list[str]) -> dict[str, float]:
    """Map each word to 1, 0 or -1 for the side in the first of the columns `sides`."""
    words = dict.fromkeys(CELLS["won"], 1.0) | dict.fromkeys(CELLS["lost"], -1.0)
    words |= (
        {"1": 1, "2": -1, "0": 0}
        if {"2", "x"} & set(texts)
        else {"1": 1, "0": 0, "-1": -1}
        if "-1" in texts
        else {"1": 1, "0": -1}
    )
    keys = [header.keys[column] for column in sides]
    family = next((f for f in SIDES if keys[0] in side_keys(f.first, "team")), None)
    for each in filter(None, [SIDES[0], family]):  # the table's own words win: `A` may be side A
        for side, value in ((each.first, 1.0), (each.second, -1.0)):
            spellings = [*side, *side_keys(side, "team"), *(f"{word}win" for word in side)]
            words |= {word: value for word in spellings if not word.isdecimal()}
    return words | dict(zip(keys, (1.0, -1.0), strict=False)) | dict.fromkeys(CELLS["draw"], 0.0)


def _code(text: str, words: dict[str, float]) -> float | None:
    if cells.is_unplayed(text) and text not in words:
        return math.nan
    return words.get(text, words.get(text.removesuffix(".0"), None if text[:1] in "-+" else words.get(key_of(text))))


def holds_outcomes(header: Header, column: int, sides: list[int]) -> float:
    """Return the share of the sample's cells that name a winner or a draw."""
    texts = [fold(value) for value in header.values(column)]
    words, names = _vocabulary(header, sides, texts), {fold(v) for side in sides for v in header.values(side)}
    return header.share(column, lambda cell: fold(cell) in names or _code(fold(cell), words) is not None)


def read_outcomes(rows: Rows, column: int, sides: list[int], among: Array) -> Array:
    """Return 1, 0 or -1 for the first side, or NaN. Unreadable cells make the rows `among` bad."""
    texts, index = rows.cells([column, *sides])
    folded = [fold(text) for text in texts]
    words = _vocabulary(rows.header, sides, [folded[i] for i in np.unique(index[0])])
    codes = [_code(text, words) for text in folded]
    by_code = np.array([math.inf if code is None else code for code in codes])[index[0]]
    winner, *teams = np.unique(folded, return_inverse=True)[1][index]
    undecided = (by_code == 0) | np.isnan(by_code)
    by_name = np.where(undecided, by_code, math.inf)
    for team, value in zip(teams, (1, -1), strict=False):
        by_name[(winner == team) & np.array(list(map(bool, folded)))[index[0]]] = value
    # A team may be called `A` or `2`, so the reading that explains more of the column is taken.
    result = by_name if np.isinf(by_name).sum() <= np.isinf(by_code).sum() else by_code
    label = rows.header.label(column)
    rows.reject(
        np.isinf(result) & among,
        lambda row: f"{quoted(rows.text(row, column))} in column {label} names neither side nor a draw",
    )
    return np.where(np.isinf(result), math.nan, result)


def cross_check(rows: Rows, column: int, sides: list[int], result: Array) -> None:
    """Scores that are listed winner first, or in swapped columns, show up against the outcome."""
    stated = read_outcomes(rows, column, sides, np.zeros(len(rows), np.bool_))
    if len(against := np.flatnonzero(stated * result < 0)):
        rows.context.warn(
            "rival-reading",
            f"column {rows.header.label(column)} contradicts the score in {counted(len(against), 'game')}; "
            f"the scores were counted. To count that column instead, add --columns result={column + 1}",
            rows.line[against[0]],
        )
