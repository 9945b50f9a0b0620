"""Turn DuckDB's own progress bar off."""

import contextlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import duckdb


def quiet(connection: "duckdb.DuckDBPyConnection") -> "duckdb.DuckDBPyConnection":
    """Return the connection. In a notebook without ipywidgets, DuckDB has no bar, and refuses the setting."""
    import duckdb

    with contextlib.suppress(duckdb.InvalidInputException):
        connection.execute("set enable_progress_bar = false")
    return connection
