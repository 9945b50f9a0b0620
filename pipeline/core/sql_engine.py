"""Run the pipeline's SQL on arrays and frames in memory."""

import functools
import os
from collections.abc import Mapping
from typing import TYPE_CHECKING

import polars as pl

from beatpath import sql

from .numeric.arrays import Array
from .quiet_duckdb import quiet

if TYPE_CHECKING:
    import duckdb


@functools.cache
def _database() -> "duckdb.DuckDBPyConnection":
    import duckdb  # with PyArrow, it takes as long to load as a small contest does to rank

    # Polars's limit holds for DuckDB too, so that one setting shares a machine among workers.
    threads = os.environ.get("POLARS_MAX_THREADS") or str(pl.thread_pool_size())
    return duckdb.connect(config={"threads": threads, "enable_external_access": False, "temp_directory": ""})


def execute(statement: str, *parameters: object, **tables: pl.DataFrame) -> pl.DataFrame:
    """Run a statement that can see the given tables and nothing else: no files, no network."""
    with quiet(_database().cursor()) as connection:
        for name, table in tables.items():
            connection.register(name, table.to_arrow())
        result: pl.DataFrame = connection.sql(statement, params=list(parameters) or None).pl()
        return result


def aggregate(query: str, **tables: Mapping[str, Array]) -> dict[str, Array]:
    """Run a query from `sql/` on tables of arrays, and return its columns."""
    result = execute(sql.load(query), **{name: pl.DataFrame(table) for name, table in tables.items()})
    return {column.name: column.to_numpy() for column in result}
