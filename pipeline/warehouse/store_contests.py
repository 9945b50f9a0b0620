"""Lay out what was read as the `ballots` and `games` tables."""

import functools
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, cast

import numpy as np
import polars as pl

from ..core.contest import DECISIONS, NO_OPINION, RESULTS, Ballots, Contest, Games
from ..core.frames import Roster, as_table, frame_schema
from ..core.numeric.arrays import Array, offsets, spans
from ..core.parallel import pack_by_size

_BLOCK = 2**18  # rows written out at a time


class _Piece(NamedTuple):
    """Some ballots of the contest with an index in a roster."""

    contest: int
    first_id: int
    ballots: Ballots


def _ballot_rows(roster: Roster, pieces: list[_Piece]) -> pl.DataFrame:
    contest = np.array([piece.contest for piece in pieces], np.uint32)
    parts = [piece.ballots for piece in pieces]
    ballots = Ballots.concat(parts, roster.first[contest])
    per_contest = np.array([len(part.count) for part in parts])
    n_rows = np.maximum(ballots.sizes, 1)  # a blank ballot keeps one row
    entrant, rank = pl.Series(ballots.entrant), pl.Series(ballots.rank)
    if n_rows.sum() > len(rank):
        mark = pl.Series(spans(ballots.start[:-1], n_rows)).scatter(offsets(n_rows)[:-1][ballots.sizes == 0], None)
        entrant, rank = entrant.gather(mark), rank.gather(mark)
    columns = {
        "contest_id": roster.ids(np.repeat(contest, per_contest).repeat(n_rows)),
        "ballot_id": spans(np.array([piece.first_id for piece in pieces]), per_contest).repeat(n_rows),
        "count": ballots.count.repeat(n_rows),
        "weight": ballots.weight.repeat(n_rows),
        "entrant": roster.names(entrant),
        "rank": rank.replace(NO_OPINION, None),
    }
    return as_table("ballots", columns)


def _in_blocks(table: str, makers: Iterable[Callable[[], pl.DataFrame]]) -> pl.LazyFrame:
    """Return a table that is made a block at a time, as it is consumed."""
    return pl.concat([pl.defer(make, schema=frame_schema(table)) for make in makers], parallel=False)


def _ballots(contests: Sequence[Contest]) -> pl.LazyFrame:
    roster, pieces = Roster(contests), []
    for index, contest in enumerate(contests):
        first_id = 1
        for block in cast(Ballots, contest.record).blocks(_BLOCK):
            pieces.append(_Piece(index, first_id, block))
            first_id += len(block.count)
    blocks = pack_by_size(pieces, lambda piece: len(piece.ballots.rank), _BLOCK)
    return _in_blocks("ballots", (functools.partial(_ballot_rows, roster, block) for block in blocks))


def _game_rows(roster: Roster, games: Games, ends: Array, first: int) -> pl.DataFrame:
    """Return a block of rows. Item g of the games ends before the row `ends[g]`."""
    if ends[-1] == len(ends):
        games = games.take(slice(first, first + _BLOCK))
    else:
        games = games.take(ends.searchsorted(np.arange(first, min(first + _BLOCK, ends[-1])), "right"))
    columns = games._asdict() | {
        "contest_id": roster.ids(roster.contest[games.home]),
        "home": roster.names(games.home),
        "away": roster.names(games.away),
        "result": pl.Series(RESULTS).gather(games.result + 1),
        "decided_by": pl.Series(DECISIONS).gather(games.decided),
        "shootout_winner": pl.Series(["away", None, "home"]).gather(games.shootout + 1),
    }
    return as_table("games", columns)


def _games(contests: Sequence[Contest]) -> pl.LazyFrame:
    roster = Roster(contests)
    games = Games.concat([cast(Games, contest.record) for contest in contests], roster.first)
    ends = games.count.cumsum()
    starts = range(0, ends[-1], _BLOCK)
    return _in_blocks("games", (functools.partial(_game_rows, roster, games, ends, first) for first in starts))


def store_contests(contests: Sequence[Contest]) -> dict[str, pl.LazyFrame]:
    """Return the contests' `ballots` and `games` as tables, leaving out an empty one."""
    tables: dict[str, pl.LazyFrame] = {}
    if elections := [contest for contest in contests if isinstance(contest.record, Ballots)]:
        tables["ballots"] = _ballots(elections)
    if seasons := [contest for contest in contests if isinstance(contest.record, Games)]:
        tables["games"] = _games(seasons)
    return tables
