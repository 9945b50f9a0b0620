"""Choose the columns that are candidates, where only their own names head them.

Values outweigh names. A column of ranks among ranks is a candidate even if it is called `Weight`, and one of
other numbers is none whatever it is called. Where the values cannot tell, both ways are proposed.
"""

from typing import NamedTuple

import numpy as np

from ....core.numeric.arrays import Array
from .. import signals
from ..grouping import GROUP_ROLES
from ..profiles import Column
from ..table import Table
from . import rank_shape


class Judgement(NamedTuple):
    is_candidate: bool
    doubt: str = ""  # why the opposite is plausible too


def marks_of(table: Table, columns: list[int]) -> Array:
    """Return the sampled marks at [row, column]."""
    return np.array([table[column].marks for column in columns]).reshape(len(columns), len(table.sample)).T


def _count(flags: Array) -> int:
    return int(flags.sum())


def _is_lettered(table: Table, columns: list[int]) -> bool:
    """Tell whether the candidates go by letters up to N or beyond."""
    return len(columns) >= signals.LETTERED_CANDIDATES and all(
        len(table[column].key) == 1 and table[column].key.isalpha() for column in columns
    )


def _sounds_like_bookkeeping(column: Column) -> bool:
    return column.is_named_for_voter or column.suggests("count", "weight", *GROUP_ROLES) or column.is_named_as_summary


def _judge_by_ranks(column: Column, others: Array, label: str) -> Judgement:
    """Judge a column with a suspect name but plausible values: do the ballots run 1, 2, 3 with it or without?"""
    values = column.marks
    filled = _count(~np.isnan(values))
    collides = (others == values[:, None]).any(axis=1)
    fills = _count(rank_shape.has_gap(others) & (values < rank_shape.highest(others)) & ~collides)
    is_multiplier = column.suggests("count", "weight") and filled == len(values)
    doubt = f"column {label} has a name for something else, but its numbers fit among the ranks"
    if fills > _count(collides):
        if is_multiplier:
            is_proved = fills >= signals.FEWEST_ROWS and not collides.any()
            return Judgement(is_proved, "" if is_proved else doubt)
        return Judgement(True, doubt if collides.any() else "")
    if column.counts_up and column.is_named_for_voter:
        return Judgement(False)
    if rank_shape.is_flawed(others).any():
        is_constant = len(column.counts) == 1 and filled >= signals.FEWEST_ROWS and bool(collides.any())
        return Judgement(not is_multiplier and fills > signals.FILLS_GAPS * filled, "" if is_constant else doubt)
    spoils = rank_shape.is_flawed(np.column_stack([others, values])).any()
    return Judgement(False, "" if spoils else doubt)


def _judge_suspect(table: Table, column: Column, others: Array, m: int) -> Judgement:
    values = column.marks[~np.isnan(column.marks)]
    if not len(values) or not any(map(str.isalpha, column.name)) or (column.counts_up and len(values) > m):
        return Judgement(False)
    low, high = np.nanmin(others, initial=1), np.nanmax(others, initial=m)
    is_whole = not (others % 1 > 0).any()
    if ((values < low) | (values > high) | (is_whole & (values % 1 > 0))).any():
        return Judgement(False)
    label = table.label(column.index)
    if table.context.options.ratings or high > 2 * m:
        return Judgement(False, f"column {label} has a name for something else, but its numbers are like the others")
    return _judge_by_ranks(column, others, label)


def sums_of_others(table: Table, columns: list[int]) -> list[int]:
    """List the columns that vary, and in every row are the sum of all the others."""
    numbers = np.nan_to_num(marks_of(table, columns))
    are_sums = np.isclose(2 * numbers, numbers.sum(axis=1, keepdims=True)).all(axis=0)
    is_telling = len(columns) > 2 and len(table.sample) >= signals.FEWEST_ROWS
    return [
        c for c, is_sum in zip(columns, are_sums, strict=True) if is_sum and is_telling and len(table[c].counts) > 2
    ]


def _out_of_range(table: Table, columns: list[int], m: int) -> list[int]:
    """List the columns of other numbers, if the rest are plainly ranks without them."""

    def is_foreign(values: Array) -> bool:
        values = values[~np.isnan(values)]
        return len(values) > 1 and 2 * _count((values < 1) | (values > m) | (values % 1 > 0)) > len(values)

    foreign = [column for column in columns if is_foreign(table[column].marks)]
    rest = [column for column in columns if column not in foreign]
    is_plain = len(rest) > 1 and rank_shape.are_clean(marks_of(table, rest))
    return foreign if is_plain and not table.context.options.ratings else []


def _odd_ones_out(table: Table, columns: list[int]) -> list[int]:
    """List each column without which all ballots run 1, 2, 3, though with it many do not."""
    if not 2 < len(columns) <= signals.MOST_COLUMNS_COMPARED or len(table.sample) < 2 or table.context.options.ratings:
        return []
    numbers = marks_of(table, columns)
    if rank_shape.is_flawed(numbers).mean() < signals.FLAWED_BY_ONE_COLUMN:
        return []
    if len({table[column].marks.tobytes() for column in columns}) < len(columns):
        return []  # two candidates whom everyone ties
    without = (np.delete(numbers, i, axis=1) for i in range(len(columns)))
    return [column for column, rest in zip(columns, without, strict=True) if not rank_shape.is_flawed(rest).any()]


def judge_columns(table: Table, columns: list[int]) -> dict[int, Judgement]:
    """Say of each column of marks whether it is a candidate."""
    m = len(columns)
    suspects = [] if _is_lettered(table, columns) else [c for c in columns if _sounds_like_bookkeeping(table[c])]
    plain = [column for column in columns if column not in suspects]
    row_numbers = [column for column in plain if table[column].counts_up and len(table.sample) > m + 1]
    foreign = row_numbers if m - len(row_numbers) > 1 else []
    foreign += sums_of_others(table, plain)
    foreign += _out_of_range(table, [column for column in plain if column not in foreign], m)
    plain = [column for column in plain if column not in foreign]
    judged = dict.fromkeys(foreign, Judgement(False)) | dict.fromkeys(plain, Judgement(True))
    if not plain:
        return judged
    others = marks_of(table, plain)
    judged |= {column: _judge_suspect(table, table[column], others, m) for column in suspects}
    for column in _odd_ones_out(table, [column for column in columns if judged[column].is_candidate])[:2]:
        doubt = f"the other columns make whole rankings without column {table.label(column)}"
        judged[column] = Judgement(True, doubt)
    return {column: judged[column] for column in columns}
