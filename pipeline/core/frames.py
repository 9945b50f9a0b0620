"""Build Polars frames in the shape that `schema.py` declares."""

import functools
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
import polars as pl

from .contest import Contest, first_entrants
from .numeric.arrays import Array
from .problems import Problem
from .schema import TABLES

Tables: TypeAlias = dict[str, pl.DataFrame]

_TYPES = {
    "VARCHAR": pl.String,
    "INTEGER": pl.Int32,
    "BIGINT": pl.Int64,
    "DOUBLE": pl.Float64,
    "BOOLEAN": pl.Boolean,
    "DATE": pl.Date,
    "TIMESTAMP": pl.Datetime,
}


@functools.cache
def frame_schema(table: str) -> pl.Schema:
    """Return a declared table's columns as Polars types."""
    return pl.Schema({column.name: _TYPES[column.type] for column in TABLES[table].columns})


def as_table(table: str, data: Sequence[Mapping[str, Any]] | Mapping[str, Any] = ()) -> pl.DataFrame:
    """Return rows, or whole columns, as the declared table. NaN becomes null."""
    schema = frame_schema(table)
    if not isinstance(data, Mapping):
        return pl.DataFrame({name: [row.get(name) for row in data] for name in schema}, schema=schema)
    return pl.DataFrame([_column(name, data[name]).cast(dtype) for name, dtype in schema.items()])


def _column(name: str, values: Array | pl.Series) -> pl.Series:
    return values.alias(name) if isinstance(values, pl.Series) else pl.Series(name, values, nan_to_null=True)


def problem_table(problems: Iterable[Problem]) -> pl.DataFrame:
    """Return findings as the `problems` table."""
    return as_table("problems", [vars(problem) for problem in problems])


def problems_in(table: pl.DataFrame) -> list[Problem]:
    """Undo `problem_table`."""
    return [Problem(**row) for row in table.iter_rows(named=True)]


class Roster:
    """The entrants of many contests, numbered in one run, for turning numbers back into names."""

    def __init__(self, contests: Sequence[Contest]) -> None:
        self.first = first_entrants(contests)
        self.contest = np.repeat(np.arange(len(contests), dtype=np.uint32), np.diff(self.first))
        self._ids = pl.Series([contest.id for contest in contests], dtype=pl.String)
        self._names = pl.Series([name for contest in contests for name in contest.entrants], dtype=pl.String)

    def ids(self, contest: Array) -> pl.Series:
        return self._ids.gather(contest)

    def names(self, entrant: Array | pl.Series) -> pl.Series:
        return self._names.gather(entrant)

    def frame(self, table: str, entrant: Array, /, **columns: Array | pl.Series) -> pl.DataFrame:
        """Return a table whose rows each belong to an entrant."""
        return as_table(
            table, {"contest_id": self.ids(self.contest[entrant]), "entrant": self.names(entrant), **columns}
        )
