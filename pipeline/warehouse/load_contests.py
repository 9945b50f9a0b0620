"""Rebuild contests from their stored ballots, games and rules. This needs neither `pairs` nor the sources."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import duckdb
import numpy as np
import polars as pl

from beatpath.pipeline.analysis.explain import Explanation, Paths
from beatpath.pipeline.core.contest import NO_OPINION, RESULTS, Ballots, Contest, Games
from beatpath.pipeline.core.errors import UsageError
from beatpath.pipeline.core.options import SPECS, Options
from beatpath.pipeline.core.text import quoted
from beatpath.pipeline.ranking.outcome import decide
from beatpath.pipeline.tally import tally
from beatpath.pipeline.warehouse.reader import find_contest, pick


def _indices(names: pl.Series, entrants: list[str]) -> np.ndarray:
    return names.cast(pl.Enum(entrants)).to_physical().to_numpy().astype(np.int32)


def _ballots(rows: pl.DataFrame, entrants: list[str]) -> Ballots:
    rows = rows.sort("ballot_id", maintain_order=True)
    each, marks = rows.unique("ballot_id", keep="first", maintain_order=True), rows.drop_nulls("entrant")
    start = np.append(np.searchsorted(marks["ballot_id"].to_numpy(), each["ballot_id"].to_numpy()), len(marks))
    count, weight, rank = (
        column.to_numpy(writable=True)
        for column in (each["count"], each["weight"], marks["rank"].fill_null(NO_OPINION))
    )
    return Ballots(count, weight, start, _indices(marks["entrant"], entrants), rank)


def _games(rows: pl.DataFrame, entrants: list[str]) -> Games:
    result = (_indices(rows["result"], list(RESULTS)) - 1).astype(np.int8)
    home_score, away_score, date = (rows[name].to_numpy() for name in ("home_score", "away_score", "date"))
    sides = _indices(rows["home"], entrants), _indices(rows["away"], entrants)
    return Games(*sides, home_score, away_score, result, date, rows["round"])


def recall(connection: duckdb.DuckDBPyConnection, rows: Sequence[Mapping[str, Any]]) -> list[Contest]:
    """Return the contest for each row of `contests`."""

    def load(table: str) -> dict[tuple[Any, ...], pl.DataFrame]:
        ids = [row["contest_id"] for row in rows]
        frame: pl.DataFrame = connection.sql(f"from {table} where contest_id in (select unnest(?))", params=[ids]).pl()
        return frame.partition_by("contest_id", as_dict=True)

    ranked, records, contests = load("rankings"), load("ballots") | load("games"), []
    for row in rows:
        key, is_election = (row["contest_id"],), row["kind"] == "election"
        stored = records[key]
        named = [ranked[key]["entrant"], *(stored[c] for c in (["entrant"] if is_election else ["home", "away"]))]
        entrants = sorted({*pl.concat(named).unique(), row["default_option"]} - {None})
        rules = {name: value for name, value in row.items() if name in SPECS and value is not None}
        rules |= {"layout": None, "winners_only": False, "majority": json.loads(row["majority"] or "{}")}
        facts = (row[name] for name in ("contest_id", "name", "source", "league", "season", "layout"))
        record = (_ballots if is_election else _games)(stored, entrants)
        contests.append(Contest(*facts, entrants, Options(**rules), record))  # type: ignore[call-arg]
    return contests


def explain_stored(
    connection: duckdb.DuckDBPyConnection, wanted: str, one: str | None, other: str | None
) -> Explanation:
    """Explain two entrants; or one against the winner; or the winner against the next in the ranking."""
    (contest,) = recall(connection, [find_contest(connection, wanted)])
    (counted,), names = tally([contest]), contest.entrants
    if len(names) < 2:
        raise UsageError(f"{quoted(names[0])} is the only entrant, so there is nothing to explain")
    chosen = [
        names.index(pick(name, dict(zip(names, names, strict=True)), "entrant"))
        for name in (one, other)
        if name is not None
    ]
    if len(chosen) < 2:
        order = np.argsort(decide(contest, counted).position, kind="stable").tolist()
        chosen = order[:2] if not chosen or chosen[0] == order[0] else [order[0], chosen[0]]
    if chosen[0] == chosen[1]:
        raise UsageError(f"both names mean {quoted(names[chosen[0]])}")
    return Paths(contest, counted).explain(*chosen)
