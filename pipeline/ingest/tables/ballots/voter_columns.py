"""Find the columns that say who cast each ballot, and when."""

from typing import cast

import numpy as np
import polars as pl

from ....core.numeric.arrays import Array
from ....core.text import listed
from ...parsed import Voters
from ...values.moments import has_clock
from ...values.voters import roll_keys, voter_keys
from .. import signals
from ..profiles import Column, Kind
from ..reading import Reading
from ..rows import Rows
from ..table import Table

_KINDS = (Kind.ADDRESSES, Kind.NUMBERS, Kind.TEXT)  # the surest first: two voters may share a name


def _keys(table: Table, columns: list[int]) -> pl.Series:
    """Return the voters that some columns name in the sample."""
    rows = zip(*(table[column].cells for column in columns), strict=True)
    return voter_keys(pl.Series([" ".join(row) for row in rows], dtype=pl.String)).drop_nulls()


def names_voters(table: Table, columns: list[int]) -> bool:
    """Tell whether a column names voters, and not something like their branch, whose values repeat."""
    times = _keys(table, columns).unique_counts()
    has_addresses = table[columns[0]].kind is Kind.ADDRESSES
    is_flag = table[columns[0]].share(lambda cell: table.words.is_cell(cell, "won", "lost")) == 1  # `Member`: yes
    return (
        len(times) > 0 and not is_flag and (has_addresses or cast(float, times.median()) <= signals.BALLOTS_OF_A_VOTER)
    )


def _choices(table: Table, columns: list[Column]) -> list[list[int]]:
    """List the columns, and the pairs of first and last name, that seem to name the voters. The surest come first."""
    given, family = ([each.index for each in columns if each.is_named(kind)] for kind in ("given_name", "family_name"))
    pair = [*given[:1], *family[:1]] if given and family and given[0] != family[0] else []
    named = [each for each in columns if each.kind is Kind.ADDRESSES or (each.mentions_voter and each.kind in _KINDS)]
    named.sort(key=lambda each: (-round(each.counts.total() / len(each.cells), 1), _KINDS.index(each.kind)))
    choices = [[each.index] for each in named if each.index not in pair] + ([pair] if pair else [])
    return [choice for choice in choices if names_voters(table, choice)]


def _on_the_roll(table: Table, choices: list[list[int]], columns: list[Column]) -> list[int]:
    """Choose the column with the most cells on the roll. One without a telling name must hold text."""
    roll = cast(list[list[str]], table.context.options.roll)
    others = [[each.index] for each in columns if each.kind is Kind.TEXT and names_voters(table, [each.index])]

    def n_listed(choice: list[int]) -> int:
        keys = _keys(table, choice)
        return int(keys.is_in(roll_keys(roll, keys, table.names[choice[0]]).implode()).sum())

    best = max([*choices, *others], key=n_listed, default=[])
    return best if best and n_listed(best) else next(iter(choices), [])


def find_voter(table: Table, reading: Reading) -> list[int]:
    """Return the column that names each ballot's voter, or the two that do so together; or none."""
    options = table.context.options
    if reading.form.row not in ("ballot", "mark") or table.voter:
        return table.voter if reading.form.row in ("ballot", "mark") else []
    is_asked = bool(options.roll) or options.repeats != "count"
    if not is_asked and "count" in reading.roles:
        return []
    unused = table.free(reading.columns())
    if is_asked:
        unused += table.given.get("ignore", [])
    columns = [table[column] for column in unused[: signals.MOST_COLUMNS_CHECKED]]
    if reading.form.row == "mark":
        named = [each.index for each in columns if each.kind is Kind.ADDRESSES or each.mentions_voter]
        return named[:1] or (
            [reading.roles["ballot"]] if is_asked or table[reading.roles["ballot"]].mentions_voter else []
        )
    choices = _choices(table, columns)
    return _on_the_roll(table, choices, columns) if options.roll else next(iter(choices), [])


def find_time(table: Table, reading: Reading) -> list[int]:
    """Return the column that says when each ballot was cast, or a column of days with one of times; or none."""
    if table.cast_at:
        return table.cast_at
    columns = [column for column in table.columns if column.index not in reading.columns() and column.counts]
    stamped = [column for column in columns if column.kind is Kind.DATES and column.share(has_clock) == 1]
    for named in (*([each for each in columns if each.is_named(kind)] for kind in ("cast_at", "begun_at")), stamped):
        times = [each.index for each in named if each.kind is not Kind.DATES and each.share(has_clock) == 1]
        days = [each.index for each in named if each.index not in times]
        if named:
            return [*days[:1], *times[:1]]
    return []


def _joined(rows: Rows, columns: list[int], chosen: Array) -> pl.Series:
    cells = pl.DataFrame({str(column): rows.texts.gather(rows.codes[column][chosen]) for column in columns})
    return cells.select(pl.concat_str(pl.all(), separator=" ").str.strip_chars()).to_series()


def voters_of(rows: Rows, chosen: Array | None = None) -> Voters | None:
    """Return who cast the ballots that start in some rows, or in all; or None if the voters were not loaded."""
    if not rows.voter:
        return None
    chosen = np.arange(len(rows)) if chosen is None else chosen
    time = _joined(rows, rows.cast_at, chosen) if rows.cast_at else pl.Series([None] * len(chosen), dtype=pl.String)
    return Voters(
        cast=pl.DataFrame({"voter": _joined(rows, rows.voter, chosen), "time": time, "line": rows.line[chosen]}),
        file=rows.context.file.label,
        sheet=rows.context.sheet,
        column=listed(list(map(rows.table.label, rows.voter))),
        header=rows.table.names[rows.voter[0]],
        time_column=rows.table.names[rows.cast_at[0]] if rows.cast_at else None,
    )


def voters_in_header(rows: Rows, columns: list[int]) -> Voters:
    """Return who cast the ballots of a table that has one in each column. `Judge` may head them all, and is nobody."""
    context, table = rows.context, rows.table
    is_title = [table[each].is_named_for_voter or table[each].key in table.words.words["ballot"] for each in columns]
    names = ["" if flag else table.names[column] for column, flag in zip(columns, is_title, strict=True)]
    schema = pl.Schema({"voter": pl.String, "time": pl.String, "line": pl.Int64})
    voters = pl.DataFrame([(name, None, None) for name in names], schema, orient="row")
    return Voters(voters, context.file.label, context.sheet, "names")
