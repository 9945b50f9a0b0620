"""The column that says what each game or comparison counts for."""

import math

from ....core.numeric.arrays import Array
from ...values import numbers
from ..profiles import Column, Kind
from ..reading import Reading
from ..rows import Rows
from ..table import Table

_LIGHTEST, _HEAVIEST = 20, 400  # a fighter, in kilograms or pounds


def _holds_weights(column: Column) -> bool:
    """Tell the weight of a comparison from a weight class, and from a share that may be of anything."""
    are_bodies = not ((column.numbers < _LIGHTEST) | (column.numbers > _HEAVIEST)).any()
    return "weight" in column.key and column.kind is Kind.NUMBERS and not are_bodies


def with_weight(table: Table, reading: Reading, *, is_scored: bool) -> Reading:
    """Add the column of weights. Beside scores, it has to be asked for."""
    if is_scored and "weight" not in table.given:
        return reading
    return reading.completed(table, "weight", test=_holds_weights)


def read_weights(rows: Rows, reading: Reading, played: Array) -> Array | None:
    """Return each row's weight, if there is a column for it. The games that were `played` need one."""
    if "weight" not in reading.roles:
        return None
    columns = [reading.roles["weight"]]
    parse = rows.with_number_style(columns, lambda cell: numbers.amount(cell.rstrip("%")))
    weights: Array = rows.parse(columns, parse, math.nan, among=played)[0]
    return weights
