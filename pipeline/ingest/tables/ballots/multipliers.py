"""The columns that make a ballot count more than once: `count` repeats it, and `weight` scales it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ....core.numeric import exact
from ....core.numeric.arrays import Array
from ...values import numbers
from .. import signals
from ..profiles import Column, Kind
from ..reading import Reading
from ..rows import Rows
from ..table import Table


def _holds_figures(column: Column) -> bool:
    return bool(column.counts) and column.share(lambda cell: cell.lstrip("+-.")[:1].isdigit()) >= signals.HOLDS_KIND


def _marks_per_row(table: Table, reading: Reading) -> Array:
    columns = [table[column] for race in reading.races for column in race.columns]
    marked = [[table.parser.meaning(cell) == "literal" for cell in column.cells] for column in columns]
    counts: Array = np.sum(marked, axis=0)
    return counts


class _Objection(NamedTuple):
    is_strong: bool  # then the table is read without the column
    reason: str


def _objection(table: Table, reading: Reading, role: str) -> _Objection | None:
    """Return the reason why a column may not be a count or a weight."""
    column = table[reading.roles[role]]
    values, label = column.numbers, table.label(column.index)
    if len(values) < 2 or len(column.counts) < 2:
        return None
    if len(values) >= signals.FEWEST_ROWS and np.array_equal(values, _marks_per_row(table, reading)):
        return _Objection(True, f"column {label} equals the number of marks on each ballot")
    is_rising = bool((np.diff(values) > 0).all()) and values[0] <= 2
    if column.key in ("#", "n") and column.index == 0 and len(column.counts) == len(values):
        return _Objection(is_rising, f"column {label} may hold row numbers or counts")
    if column.counts_up and len(values) >= signals.ROWS_THAT_COUNT_UP:
        return _Objection(False, f"column {label} may hold row numbers or counts")
    if role == "weight" and "count" in reading.roles:
        weights = Column(0, "", [cell.rstrip("%") for cell in column.cells], table.parser).numbers
        counts = table[reading.roles["count"]].numbers
        if np.allclose(weights * counts.sum(), counts * weights.sum(), rtol=signals.SHARES_TOLERANCE):
            return _Objection(True, f"column {label} repeats the counts as shares")
    if role == "count" and any(other.kind is Kind.ADDRESSES or other.suggests("date") for other in table.columns[:10]):
        return _Objection(False, f"the rows seem to be single voters, yet column {label} would repeat them")
    return None


def with_multipliers(table: Table, reading: Reading) -> list[Reading]:
    """Return the reading with its count and weight, and without one that may be something else."""
    reading = reading.completed(table, "count", "weight", test=_holds_figures)
    for role in ("count", "weight"):
        if role in reading.roles and role not in table.given and (objection := _objection(table, reading, role)):
            others = {name: column for name, column in reading.roles.items() if name != role}
            without = replace(reading, roles=others, checked=[*reading.checked, reading.roles[role]])
            if objection.is_strong:
                return [without, reading.with_signal(signals.LESS_LIKELY, objection.reason)]
            return [reading, without.with_signal(signals.LESS_LIKELY, objection.reason)]
    return [reading]


def read_multipliers(rows: Rows, reading: Reading) -> tuple[Array, Array]:
    """Return each row's count and weight."""
    count: Array = np.broadcast_to(np.int64(1), len(rows))
    weight: Array = np.broadcast_to(1.0, len(rows))
    if "count" in reading.roles:
        columns = [reading.roles["count"]]
        count = rows.parse(columns, rows.with_number_style(columns, numbers.count, whole=True), 0, np.int64)[0]
        rows.reject(count * rows.repeat.astype(np.float64) > exact.ROOM, lambda _: "the counts add up to more than 2⁶²")
    if "weight" in reading.roles:
        columns = [reading.roles["weight"]]
        parse = rows.with_number_style(columns, lambda cell: numbers.amount(cell.rstrip("%")))
        weight = rows.parse(columns, parse, 0.0)[0]
    return count, weight


def multiplier_words(table: Table, reading: Reading) -> str:
    """Return the end of the reading's sentence, as in `, weighted by 'Shares'`."""
    verbs = {"count": "repeated", "weight": "weighted"}
    return "".join(
        f", {verb} by {table.label(reading.roles[role])}" for role, verb in verbs.items() if role in reading.roles
    )
