"""Load the contests that pages show, each with its tally."""

from collections.abc import Mapping, Sequence
from typing import Any

import duckdb
import numpy as np

from beatpath import sql

from ..core.contest import Contest
from ..tally import Tally, tally
from ..warehouse.load_contests import load_contests

Row = Mapping[str, Any]

_FEWEST_BALLOTS = 100_000  # fewer are counted again sooner than their pairs are read


def _stored_tallies(connection: duckdb.DuckDBPyConnection, rows: Sequence[Row]) -> dict[str, Tally]:
    """Return the tallies of those large elections whose stored `pairs` are exact."""
    large = [row for row in rows if row["kind"] == "election" and row["n_ballots"] >= _FEWEST_BALLOTS]
    sizes = {row["contest_id"]: row["n_entrants"] for row in large if row["has_pairs"]}
    if not sizes:
        return {}
    tallies = {}
    for contest_id, cells in connection.sql(
        sql.load("report/supports"), params=[list(sizes), min(sizes), max(sizes)]
    ).fetchall():
        m = sizes[contest_id]
        support = np.zeros((m, m), np.int64)
        support[~np.eye(m, dtype=np.bool_)] = cells
        tallies[contest_id] = Tally(support, 1)
    return tallies


def with_tallies(
    connection: duckdb.DuckDBPyConnection, rows: Sequence[Row], *, with_ballots: bool
) -> list[tuple[Contest, Tally]]:
    """A large election with stored `pairs` is not tallied again, and its ballots are loaded only on demand."""
    tallies = _stored_tallies(connection, rows)
    contests = load_contests(connection, rows, without_ballots=() if with_ballots else tallies)
    others = [contest for contest in contests if contest.id not in tallies]
    tallies |= {contest.id: counted for contest, counted in zip(others, tally(others), strict=True)}
    return [(contest, tallies[contest.id]) for contest in contests]
