"""Rebuild contests from their stored ballots, games and rules. This needs neither `pairs` nor the sources."""

import json
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import duckdb
import numpy as np
import polars as pl

from ..core.contest import DECISIONS, NO_OPINION, RESULTS, Ballots, Contest, Games
from ..core.options import SPECS, Options

_BLOCK = 2**17  # rows of `games` read at a time
_DECODERS: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(["majority", "deductions", "groups", "sitting", "withdrawn"], json.loads),
    "table_order": lambda text: text.split(","),
}


def _indices(names: pl.Series, entrants: list[str]) -> np.ndarray:
    return names.cast(pl.Enum(entrants)).to_physical().to_numpy().astype(np.int32)


def _ballots(rows: pl.DataFrame, entrants: list[str]) -> Ballots:
    rows = rows.sort("ballot_id", maintain_order=True)
    ballots = rows.unique("ballot_id", keep="first", maintain_order=True)
    marks = rows.drop_nulls("entrant")
    first_mark = np.searchsorted(marks["ballot_id"].to_numpy(), ballots["ballot_id"].to_numpy())
    return Ballots(
        count=ballots["count"].to_numpy(writable=True),
        weight=ballots["weight"].to_numpy(writable=True),
        start=np.append(first_mark, len(marks)),
        entrant=_indices(marks["entrant"], entrants),
        rank=marks["rank"].fill_null(NO_OPINION).to_numpy(writable=True),
    )


def _signs(results: pl.Series) -> np.ndarray:
    return _indices(results, list(RESULTS)).astype(np.int8) - np.int8(1)


def _games(rows: pl.DataFrame, entrants: list[str]) -> Games:
    return Games(
        home=_indices(rows["home"], entrants),
        away=_indices(rows["away"], entrants),
        home_score=rows["home_score"].to_numpy(),
        away_score=rows["away_score"].to_numpy(),
        result=_signs(rows["result"]),
        date=rows["date"].to_numpy(),
        round=rows["round"],
        count=rows["count"].to_numpy(),
        weight=rows["weight"].fill_null(1).to_numpy(),
        decided=_indices(rows["decided_by"].fill_null(DECISIONS[0]), list(DECISIONS)).astype(np.int8),
        shootout=_signs(rows["shootout_winner"].fill_null("draw")),
    )


def _runs(rows: pl.DataFrame) -> pl.DataFrame:
    """Keep one of each run of equal rows, with its length as `count`."""
    differs = pl.any_horizontal(pl.all().ne_missing(pl.all().shift()))
    starts = rows.select(differs).to_series().arg_true()
    count = np.diff(starts.to_numpy().astype(np.int64), append=len(rows))
    return rows[starts].with_columns(count=count)


def _game_runs(games: duckdb.DuckDBPyRelation) -> pl.DataFrame:
    """Read games a block at a time, since one row with a count may have been stored as millions."""
    runs = [_runs(pl.DataFrame(block)) for block in games.to_arrow_reader(_BLOCK)]
    return pl.concat(runs) if runs else pl.DataFrame()


def _by_contest(rows: pl.DataFrame) -> dict[str, pl.DataFrame]:
    if rows.is_empty():
        return {}
    return {part["contest_id"][0]: part for part in rows.partition_by("contest_id")}


def _rules(row: Mapping[str, Any]) -> Options:
    rules = {name: value for name, value in row.items() if name in SPECS and value is not None}
    for name in rules.keys() & _DECODERS.keys():
        rules[name] = _DECODERS[name](rules[name])
    rules.update(layout=None, winners_only=False)
    return Options(**rules)


def _contest(row: Mapping[str, Any], rankings: pl.DataFrame, stored: pl.DataFrame) -> Contest:
    """Build a contest from its rows in `contests`, `rankings`, and `ballots` or `games`."""
    is_election = row["kind"] == "election"
    marked = [stored["entrant"]] if is_election else [stored["home"], stored["away"]]
    entrants = sorted({*pl.concat([rankings["entrant"], *marked]).unique(), row["default_option"]} - {None})
    return Contest(
        id=row["contest_id"],
        name=row["name"],
        source=row["source"],
        league=row["league"],
        season=row["season"],
        layout=row["layout"],
        entrants=entrants,
        rules=_rules(row),
        record=_ballots(stored, entrants) if is_election else _games(stored, entrants),
        noun=row["entrant_noun"],
    )


def load_contests(connection: duckdb.DuckDBPyConnection, rows: Sequence[Mapping[str, Any]]) -> list[Contest]:
    """Return the contest for each row of `contests`. It is the inverse of `store_contests`."""
    ids = [row["contest_id"] for row in rows]

    def select(table: str) -> duckdb.DuckDBPyRelation:
        return connection.sql(f"from {table} where contest_id in (select unnest(?))", params=[ids])

    rankings = _by_contest(select("rankings").pl())
    stored = _by_contest(select("ballots").pl()) | _by_contest(_game_runs(select("games")))
    return [_contest(row, rankings[row["contest_id"]], stored[row["contest_id"]]) for row in rows]
