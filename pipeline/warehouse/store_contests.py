"""Lay out what was read as the `ballots` and `games` tables, a block of rows at a time."""

import functools
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias, cast

import numpy as np
import polars as pl
import pyarrow as pa

from ..core.contest import DECISIONS, NO_OPINION, RESULTS, Ballots, Contest, Games, first_entrants
from ..core.numeric.arrays import Array, offsets, spans
from ..core.parallel import pack_by_size
from ..core.schema import TABLES

Block: TypeAlias = Callable[[], pa.Table]  # makes some rows when it is called

_BLOCK = 2**18  # rows


def _column(values: Array, is_null: Array | None = None) -> pa.Array:
    """Wrap numbers without a copy. `pa.array` would import pandas, which takes longer than a small run."""
    validity = None if is_null is None else pa.py_buffer(np.packbits(~is_null, bitorder="little"))
    data = pa.py_buffer(np.ascontiguousarray(values))
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), [validity, data])


class _Texts:
    """Some texts, of which columns are made by their indices."""

    def __init__(self, texts: Sequence[str]) -> None:
        index_of = {text: index for index, text in enumerate(dict.fromkeys(texts))}
        self._indices = np.array([index_of[text] for text in texts], np.int32)
        self._has_repeats = len(index_of) < len(texts)
        self._distinct = pl.Series(list(index_of), dtype=pl.String).to_arrow()

    def column(self, codes: Array, is_null: Array | None = None) -> pa.Array:
        """Return `texts[codes]` as a dictionary array, whose dictionary has no text twice."""
        indices = self._indices.take(codes) if self._has_repeats else codes.astype(np.int32, copy=False)
        return pa.DictionaryArray.from_arrays(_column(indices, is_null), self._distinct, safe=False)


def _table(name: str, **columns: pa.Array) -> pa.Table:
    names = list(TABLES[name].names)
    return pa.Table.from_arrays([columns[column] for column in names], names)


class _BallotBlock(NamedTuple):
    """Some ballots of one contest."""

    contest: Contest
    first_id: int
    ballots: Ballots


def _ballot_rows(pieces: list[_BallotBlock]) -> pa.Table:
    contests = [piece.contest for piece in pieces]
    ballots = Ballots.concat([piece.ballots for piece in pieces], first_entrants(contests))
    per_piece = np.array([len(piece.ballots.count) for piece in pieces])
    n_rows = np.maximum(ballots.sizes, 1)  # a blank ballot keeps one row
    entrant, rank, is_blank = ballots.entrant, ballots.rank.astype(np.int32), None
    if n_rows.sum() > len(rank):
        before = ballots.start[:-1][ballots.sizes == 0]
        entrant, rank = np.insert(entrant, before, 0), np.insert(rank, before, NO_OPINION)
        is_blank = (ballots.sizes == 0).repeat(n_rows)
    piece = np.arange(len(pieces), dtype=np.int32).repeat(np.diff(offsets(n_rows)[offsets(per_piece)]))
    return _table(
        "ballots",
        contest_id=_Texts([contest.id for contest in contests]).column(piece),
        ballot_id=_column(spans(np.array([piece.first_id for piece in pieces]), per_piece).repeat(n_rows)),
        count=_column(ballots.count.repeat(n_rows)),
        weight=_column(ballots.weight.repeat(n_rows)),
        entrant=_Texts([name for contest in contests for name in contest.entrants]).column(entrant, is_blank),
        rank=_column(rank, None if rank.all() else rank == NO_OPINION),
    )


def _ballots(contests: Sequence[Contest]) -> list[Block]:
    pieces = []
    for contest in contests:
        first_id = 1
        for ballots in cast(Ballots, contest.record).blocks(_BLOCK):
            pieces.append(_BallotBlock(contest, first_id, ballots))
            first_id += len(ballots.count)
    blocks = pack_by_size(pieces, lambda piece: len(piece.ballots.rank), _BLOCK)
    return [functools.partial(_ballot_rows, block) for block in blocks]


def _games(contests: Sequence[Contest]) -> list[Block]:
    first = first_entrants(contests)
    all_games = Games.concat([cast(Games, contest.record) for contest in contests], first)
    ids = _Texts([contest.id for contest in contests])
    names = _Texts([name for contest in contests for name in contest.entrants])
    results, decisions = _Texts(RESULTS), _Texts(DECISIONS)
    contest_of, n_rows = np.arange(len(contests)).repeat(np.diff(first)), int(all_games.count.sum())
    ends = None if n_rows == len(all_games.count) else all_games.count.cumsum()

    def rows(start: int) -> pa.Table:
        if ends is None:
            games = all_games.take(slice(start, start + _BLOCK))
        else:  # an item with a count has as many rows
            games = all_games.take(ends.searchsorted(np.arange(start, min(start + _BLOCK, n_rows)), "right"))
        return _table(
            "games",
            contest_id=ids.column(contest_of[games.home]),
            date=_column(games.date.astype(np.int32), np.isnat(games.date)).view(pa.date32()),
            round=games.round.cast(pl.String).to_arrow(),
            home=names.column(games.home),
            away=names.column(games.away),
            home_score=_column(games.home_score, np.isnan(games.home_score)),
            away_score=_column(games.away_score, np.isnan(games.away_score)),
            result=results.column(games.result + 1),
            decided_by=decisions.column(games.decided),
            shootout_winner=results.column(games.shootout + 1, games.shootout == 0),
            weight=_column(games.weight),
            neutral=pl.Series(np.ascontiguousarray(games.neutral)).to_arrow(),
            home_bonus=_column(games.home_bonus, games.home_bonus == 0),
            away_bonus=_column(games.away_bonus, games.away_bonus == 0),
        )

    return [functools.partial(rows, start) for start in range(0, n_rows, _BLOCK)]


def store_contests(contests: Sequence[Contest]) -> dict[str, list[Block]]:
    """Return the contests' `ballots` and `games`, leaving out an empty table."""
    tables = {}
    if elections := [contest for contest in contests if contest.is_election]:
        tables["ballots"] = _ballots(elections)
    if seasons := [contest for contest in contests if not contest.is_election]:
        tables["games"] = _games(seasons)
    return tables
