"""Read the columns of bonus points, which count in the table and not in the ranking."""

from dataclasses import replace

import numpy as np

from ....core.numeric.arrays import Array
from ...values.numbers import number
from ..reading import Reading
from ..rows import Rows
from ..table import Table
from .score_columns import pairs_with

_ROLES = ("home_bonus", "away_bonus")


def with_bonus(table: Table, reading: Reading) -> Reading:
    """Add each side's columns of bonus points. There may be several, as for tries and for a narrow loss."""
    spans = {role: table.given[role] for role in _ROLES if role in table.given}
    pairs = [] if spans else list(dict.fromkeys(map(tuple, pairs_with(table, reading, "bonus"))))
    if len(pairs) in (1, 2):  # a third may be their sum
        spans = dict(zip(_ROLES, map(list, zip(*pairs, strict=True)), strict=True))
    return replace(reading, spans=reading.spans | spans)


def read_bonus(rows: Rows, reading: Reading, among: Array) -> Array | None:
    """Return the bonus points at [side, row], if the table has any."""
    if reading.spans.keys().isdisjoint(_ROLES):
        return None

    def points(cell: str) -> float:
        return 0 if rows.words.is_cell(cell, "missing") else number(rows.table.parser.as_number(cell))

    bonus = np.zeros((2, len(rows)))
    for side, role in enumerate(_ROLES):
        if role in reading.spans:
            bonus[side] = rows.parse(reading.spans[role], points, 0, among=among).sum(axis=0)
    return bonus
