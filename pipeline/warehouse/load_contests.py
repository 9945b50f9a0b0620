"""Rebuild contests from their stored ballots, games and rules. This needs neither `pairs` nor the sources."""

import json
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any, cast

import duckdb
import numpy as np
import polars as pl

from beatpath import sql

from ..core.contest import DECISIONS, NO_OPINION, RESULTS, Ballots, Carried, Contest, Games, Participation
from ..core.errors import WarehouseError
from ..core.numeric.arrays import Array, gather, offsets, small_type
from ..core.options import SPECS, Options
from ..core.parallel import read_ahead
from ..core.text import quoted
from .reader import contests_without_records

Row = Mapping[str, Any]

_BLOCK = 2**18  # rows read at a time
_NO_BALLOTS = Ballots(np.zeros(0, np.int64), np.zeros(0), np.zeros(1, np.int64), *np.zeros((2, 0), np.int8))


def _indices(texts: pl.Series, known: Sequence[str] | pl.Enum) -> Array:
    return texts.cast(known if isinstance(known, pl.Enum) else pl.Enum(known)).to_physical().to_numpy()


class _Numbering:
    """Turns the names in rows of many contests into each one's own numbers."""

    def __init__(self, entrants: dict[str, list[str]]) -> None:
        self._ids = pl.Enum(list(entrants))
        self._names = pl.Enum(sorted({name for names in entrants.values() for name in names}))
        sizes = [len(names) for names in entrants.values()]
        names = pl.Series([name for names in entrants.values() for name in names], dtype=pl.String)
        self._first, self.mark_type = offsets(sizes), small_type(max(sizes))
        self._keys = self._key(np.repeat(np.arange(len(sizes)), sizes), names)  # ascending, as all names are sorted

    def _key(self, contest: Array, names: pl.Series) -> Array:
        keys: Array = contest.astype(np.int64) * len(self._names.categories) + _indices(names, self._names)
        return keys

    def contests(self, ids: pl.Series) -> Array:
        """Number the ids of a block, which are an Enum of their own."""
        numbers = _indices(cast(pl.Enum, ids.dtype).categories, self._ids)
        return gather(numbers, ids.to_physical().to_numpy())

    def entrants(self, contest: Array, names: pl.Series) -> Array:
        if len(self._first) == 2:
            return _indices(names, self._names)
        own: Array = self._keys.searchsorted(self._key(contest, names)) - self._first[contest]
        return own


def _among(ids: pl.Series, known: pl.Enum) -> pl.Series:
    """Cast ids to the known ones, or to null. A large contest fills whole blocks, which is quicker to see."""
    if len(ids) and (ids == ids[0]).all():
        return ids[:1].cast(known, strict=False).new_from_index(0, len(ids))
    return ids.cast(known, strict=False)


def _blocks(connection: duckdb.DuckDBPyConnection, table: str, ids: list[str]) -> Iterator[pl.DataFrame]:
    """Read some contests' rows in their stored order, in which each contest's stand together.

    DuckDB would make a join of `in (...)`, and a join keeps no order. So ask for contests whose ids lie close.
    """
    if not ids:
        return
    rows = connection.sql(f"from {table} where contest_id between {sql.literal(min(ids))} and {sql.literal(max(ids))}")
    known = pl.Enum(ids)
    for block in read_ahead(map(pl.DataFrame, rows.to_arrow_reader(_BLOCK))):
        if len(wanted := block.with_columns(_among(block["contest_id"], known)).drop_nulls("contest_id")):
            yield wanted


def _bounds(contest: Array) -> Iterator[tuple[int, int, int]]:
    """Yield each contest's index, and where its items start and end."""
    starts = np.flatnonzero(np.diff(contest.astype(np.int32), prepend=-1)).tolist()
    if len(starts) > len(set(contest[starts].tolist())):
        raise RuntimeError("a contest's stored rows were not read together. This is a bug.")
    return zip(contest[starts].tolist(), starts, [*starts[1:], len(contest)], strict=False)


def _ballots(blocks: Iterator[pl.DataFrame], numbering: _Numbering) -> dict[int, Ballots]:
    columns: dict[str, list[Array]] = {name: [] for name in ("contest", *Ballots._fields)}
    n_marks, last = 0, (-1, -1)
    for rows in blocks:
        contest, ballot = numbering.contests(rows["contest_id"]).astype(np.int32), rows["ballot_id"].to_numpy()
        first = np.flatnonzero(np.diff(contest, prepend=last[0]) | np.diff(ballot, prepend=last[1]))
        is_mark = rows["entrant"].is_not_null().to_numpy()  # a blank ballot has one row
        marks = rows.select("entrant", "rank").drop_nulls("entrant")
        columns["contest"].append(contest[first])
        columns["count"].append(rows["count"].to_numpy()[first])
        columns["weight"].append(rows["weight"].to_numpy()[first])
        columns["start"].append(n_marks + offsets(is_mark)[first])
        columns["entrant"].append(numbering.entrants(contest[is_mark], marks["entrant"]).astype(numbering.mark_type))
        columns["rank"].append(marks["rank"].fill_null(NO_OPINION).to_numpy().astype(numbering.mark_type))
        n_marks, last = n_marks + len(marks), (contest[-1], ballot[-1])
    if not columns["contest"]:
        return {}
    columns["start"].append(np.array([n_marks]))
    ballots = Ballots._make(np.concatenate(columns.pop(name)) for name in Ballots._fields)
    return {index: ballots.part(first, end) for index, first, end in _bounds(np.concatenate(columns["contest"]))}


def _runs(rows: pl.DataFrame) -> pl.DataFrame:
    """Keep one of each run of equal rows, with its length as `count`. One row of a log may be stored as millions."""
    differs = pl.any_horizontal(pl.all().ne_missing(pl.all().shift()))
    starts = rows.select(differs).to_series().arg_true()
    count = np.diff(starts.to_numpy().astype(np.int64), append=len(rows))
    return rows[starts].with_columns(count=count)


def _signs(results: pl.Series) -> Array:
    return _indices(results, RESULTS).astype(np.int8) - np.int8(1)


def _games(blocks: Iterator[pl.DataFrame], numbering: _Numbering) -> dict[int, Games]:
    contests, parts = [], []
    for rows in map(_runs, blocks):
        contests.append(numbering.contests(rows["contest_id"]))
        parts.append(
            Games(
                home=numbering.entrants(contests[-1], rows["home"]).astype(np.int32),
                away=numbering.entrants(contests[-1], rows["away"]).astype(np.int32),
                home_score=rows["home_score"].to_numpy(),
                away_score=rows["away_score"].to_numpy(),
                result=_signs(rows["result"]),
                date=rows["date"].to_numpy(),
                round=rows["round"],
                count=rows["count"].to_numpy(),
                weight=rows["weight"].fill_null(1).to_numpy(),
                decided=_indices(rows["decided_by"].fill_null(DECISIONS[0]), DECISIONS).astype(np.int8),
                shootout=_signs(rows["shootout_winner"].fill_null("draw")),
                neutral=rows["neutral"].fill_null(False).to_numpy(),
                home_bonus=rows["home_bonus"].fill_null(0).to_numpy(),
                away_bonus=rows["away_bonus"].fill_null(0).to_numpy(),
            )
        )
    if not parts:
        return {}
    games = Games.concat(parts, np.zeros(len(parts)))
    return {index: games.take(slice(first, end)) for index, first, end in _bounds(np.concatenate(contests))}


def _entrants(connection: duckdb.DuckDBPyConnection, rows: Sequence[Row]) -> dict[str, list[str]]:
    """Return each contest's entrants. Where `rankings` has only the winners, the others are those on its records."""
    ids = [row["contest_id"] for row in rows]
    listed = dict(connection.sql(sql.load("warehouse/entrant_names"), params=[ids]).fetchall())
    if partial := [row["contest_id"] for row in rows if row["winners_only"]]:
        for contest_id, names in connection.sql(sql.load("warehouse/marked_names"), params=[partial]).fetchall():
            listed[contest_id] += names
    return {row["contest_id"]: sorted({*listed[row["contest_id"]], row["default_option"]} - {None}) for row in rows}


def _carried(connection: duckdb.DuckDBPyConnection, rows: Sequence[Row]) -> dict[str, Carried]:
    """Return the ratings of the seasons that some contests started from, by their ids."""
    carried = {row["carried_from"]: Carried(row["carried_from"], {}) for row in rows if row["carried_from"]}
    query = "select contest_id, entrant, rating from ratings where contest_id in (select unnest($1))"
    for contest_id, entrant, rating in connection.sql(query, params=[list(carried)]).fetchall() if carried else ():
        carried[contest_id].ratings[entrant] = rating
    return carried


def _fixtures(connection: duckdb.DuckDBPyConnection, ids: list[str]) -> dict[str, pl.DataFrame]:
    blocks = list(_blocks(connection, "fixtures", ids))
    if not blocks:
        return {}
    by_id = pl.concat(blocks).drop("expected_margin").partition_by("contest_id", as_dict=True, include_key=False)
    return {str(contest_id): own for (contest_id,), own in by_id.items()}


def _rules(row: Row) -> Options:
    rules = {name: SPECS[name].from_cell(cell) for name, cell in row.items() if name in SPECS and cell is not None}
    rules.update(layout=None, winners_only=False)
    return Options(**rules)


def load_contests(
    connection: duckdb.DuckDBPyConnection, rows: Sequence[Row], without_ballots: Collection[str] = ()
) -> list[Contest]:
    """Return the contest for each row of `contests`. It is the inverse of `store_contests`.

    The elections whose ids are in `without_ballots` get an empty record.
    """
    if not rows:
        return []
    entrants = _entrants(connection, rows)
    numbering, carried = _Numbering(entrants), _carried(connection, rows)
    elections, seasons = ([row["contest_id"] for row in rows if row["kind"] == kind] for kind in ("election", "season"))
    elections = [each for each in elections if each not in without_ballots]
    records: dict[int, Ballots | Games] = {**_ballots(_blocks(connection, "ballots", elections), numbering)}
    records |= _games(_blocks(connection, "games", seasons), numbering)
    fixtures = _fixtures(connection, seasons)
    return [
        Contest(
            id=row["contest_id"],
            name=row["name"],
            source=row["source"],
            league=row["league"],
            season=row["season"],
            layout=row["layout"],
            entrants=entrants[row["contest_id"]],
            rules=_rules(row),
            record=_NO_BALLOTS if row["contest_id"] in without_ballots else records[index],
            n_unplayed=row["n_unplayed"],
            fixtures=fixtures.get(row["contest_id"]),
            reading=row["reading"],
            noun=row["entrant_noun"],
            carried=carried.get(row["carried_from"]),
            metadata=json.loads(row["metadata"] or "{}"),
            participation=Participation._make(row[name] for name in Participation._fields),
        )
        for index, row in enumerate(rows)
    ]


def load_contest(connection: duckdb.DuckDBPyConnection, row: Row) -> Contest:
    """Return one contest, or raise WarehouseError if its records went with a damaged part."""
    if row["contest_id"] in contests_without_records(connection):
        raise WarehouseError(f"the ballots or games of {quoted(row['contest_id'])} were lost; see `beatpath check`")
    return load_contests(connection, [row])[0]
