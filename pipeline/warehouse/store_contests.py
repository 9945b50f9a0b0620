"""Lay out what was read as the `ballots` and `games` tables."""

import functools
from collections.abc import Sequence
from typing import cast

import numpy as np
import polars as pl

from ..core.contest import DECISIONS, NO_OPINION, RESULTS, Ballots, Contest, Games
from ..core.frames import Roster, as_table
from ..core.numeric.arrays import Array, offsets, spans

_BLOCK = 2**17  # rows of `games` written out at a time


def _ballots(contests: Sequence[Contest]) -> pl.DataFrame:
    roster = Roster(contests)
    parts = [cast(Ballots, contest.record) for contest in contests]
    ballots = Ballots.concat(parts, roster.first)
    per_contest = np.array([len(part.count) for part in parts])
    n_rows = np.maximum(ballots.sizes, 1)  # a blank ballot keeps one row
    ballot = np.repeat(np.arange(len(n_rows)), n_rows)
    entrant, rank = pl.Series(ballots.entrant), pl.Series(ballots.rank)
    if len(ballot) > len(rank):
        mark = pl.Series(spans(ballots.start[:-1], n_rows)).scatter(offsets(n_rows)[:-1][ballots.sizes == 0], None)
        entrant, rank = entrant.gather(mark), rank.gather(mark)
    columns = {
        "contest_id": roster.ids(np.repeat(np.arange(len(parts), dtype=np.uint32), per_contest)[ballot]),
        "ballot_id": spans(np.ones(len(parts), np.int64), per_contest)[ballot],
        "count": ballots.count[ballot],
        "weight": ballots.weight[ballot],
        "entrant": roster.names(entrant),
        "rank": rank.replace(NO_OPINION, None),
    }
    return as_table("ballots", columns)


def _written_out(rows: pl.DataFrame, count: Array) -> pl.LazyFrame:
    """Repeat each row `count` times. The result is made a block at a time, as it is consumed."""
    ends = count.cumsum()

    def block(start: int) -> pl.DataFrame:
        games = np.arange(start, min(start + _BLOCK, ends[-1]))
        return rows[ends.searchsorted(games, "right")]

    blocks = [pl.defer(functools.partial(block, start), schema=rows.schema) for start in range(0, ends[-1], _BLOCK)]
    return pl.concat(blocks, parallel=False)


def _games(contests: Sequence[Contest]) -> pl.DataFrame | pl.LazyFrame:
    roster = Roster(contests)
    games = Games.concat([cast(Games, contest.record) for contest in contests], roster.first)
    columns = games._asdict() | {
        "contest_id": roster.ids(roster.contest[games.home]),
        "home": roster.names(games.home),
        "away": roster.names(games.away),
        "result": pl.Series(RESULTS).gather(games.result + 1),
        "decided_by": pl.Series(DECISIONS).gather(games.decided),
        "shootout_winner": pl.Series(["away", None, "home"]).gather(games.shootout + 1),
    }
    rows = as_table("games", columns)
    return rows if (games.count == 1).all() else _written_out(rows, games.count)


def store_contests(contests: Sequence[Contest]) -> dict[str, pl.DataFrame | pl.LazyFrame]:
    """Return the contests' `ballots` and `games` as tables, leaving out an empty one. Games with counts are lazy."""
    tables: dict[str, pl.DataFrame | pl.LazyFrame] = {}
    if elections := [contest for contest in contests if isinstance(contest.record, Ballots)]:
        tables["ballots"] = _ballots(elections)
    if seasons := [contest for contest in contests if isinstance(contest.record, Games)]:
        tables["games"] = _games(seasons)
    return tables
