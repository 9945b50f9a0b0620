"""Find the games that stand in several rows, and tell them from those of a pair that meets again."""

from typing import NamedTuple

import numpy as np
import polars as pl

from ...core.contest import Games
from ...core.numeric.arrays import Array
from ...core.numeric.bits import HASH_MIX

_OWN_IDS = 0.9  # of the ids, so many must belong to one pair. Otherwise they number the rows of each file
_OFTEN, _OFTEN_SHARE = 3, 0.2  # where so many games are a pair's second of the day, that is how the league plays
_DOUBLE_HEADERS = 2  # in a sport without draws, so many show that it has them


class GameRows(NamedTuple):
    """Games in the order of their seasons, and within each in that of their files and lines."""

    games: Games
    season: Array
    file: Array  # its place among the source's files
    identity: Array | None  # a hash of the id and the time of day
    game_id: Array | None  # a hash of the id, or 0


def _hashed(*columns: Array) -> Array:
    key = np.zeros(len(columns[0]), np.uint64)
    for column in columns:
        key ^= column.view(np.uint64) if column.itemsize == 8 else column.astype(np.uint64)
        key *= HASH_MIX
        key ^= key >> np.uint64(31)
    return key


def _is_repeated(keys: Array) -> Array:
    series = pl.Series(keys)
    return np.zeros(len(keys), np.bool_) if series.n_unique() == len(keys) else series.is_duplicated().to_numpy()


def _ids(rows: GameRows, pair: Array) -> Array | None:
    """Return a key for each game that has an id, and 0 for the others; or None if the ids do not name games."""
    if rows.game_id is None:
        return None
    has_id = rows.game_id != 0
    keys = _hashed(pair, rows.game_id)
    n_ids, n_games = (pl.Series(each[has_id]).n_unique() for each in (_hashed(rows.season, rows.game_id), keys))
    return keys * has_id if n_ids >= _OWN_IDS * n_games and (pair != pair[0]).any() else None


def _suspects(rows: GameRows) -> pl.DataFrame | None:
    """Return the rows that share their id, or their sides and day, with another. A round stands in for a day."""
    games = rows.games
    is_dated = ~np.isnat(games.date)
    is_timeless = ~is_dated & games.round.is_null().to_numpy()
    is_bare = is_timeless & np.isnan(games.home_score)  # such outcomes repeat all the time, and rightly
    if is_bare.all() and rows.game_id is None:
        return None
    is_turned = games.home > games.away
    pair = _hashed(rows.season, np.minimum(games.home, games.away), np.maximum(games.home, games.away))
    when = np.where(is_dated, games.date.view(np.uint64), games.round.hash().to_numpy())
    ids = _ids(rows, pair)
    mark = np.zeros(len(pair), np.uint64) if rows.identity is None else rows.identity
    are_marks_shared = rows.game_id is None or ids is not None or not rows.file.any()  # by all files
    meeting = _hashed(pair, when, is_turned & is_timeless, mark * are_marks_shared)
    is_suspect = _is_repeated(meeting) & ~is_bare
    if ids is not None:
        is_suspect |= _is_repeated(ids) & (ids != 0)
    if not len(at := np.flatnonzero(is_suspect)):
        return None
    own, turned = games.take(at), is_turned[at]
    scores = np.where(turned, [own.away_score, own.home_score], [own.home_score, own.away_score])
    return pl.DataFrame(
        {
            "at": at,
            "season": rows.season[at],
            "file": rows.file[at],
            "id": np.zeros(len(at), np.uint64) if ids is None else ids[at],
            "meeting": meeting[at],
            "mark": mark[at],
            "outcome": _hashed(*np.nan_to_num(scores), np.where(turned, -own.result, own.result)),
            "block": np.cumsum(np.diff(when, prepend=when[0]) != 0)[at],  # a run of rows with one day
            "is_turned": turned,
            "is_dated": is_dated[at],
            "is_timeless": is_timeless[at],
            "season_size": np.bincount(rows.season)[rows.season[at]],
            "has_draws": np.bincount(rows.season, games.result == 0)[rows.season[at]] > 0,
        }
    )


def _with_slots(suspects: pl.DataFrame) -> pl.DataFrame:
    """Add `slot`, which rows share if nothing in them shows two games."""
    once_in_each_file = pl.col("file").n_unique().over("meeting") == pl.len().over("meeting")
    has_one_outcome = pl.col("outcome").n_unique().over("meeting") == 1
    is_return_game = pl.col("is_turned") & ~has_one_outcome & ~(pl.col("is_dated") & once_in_each_file)
    parts = pl.struct(
        "meeting",
        is_return_game,
        pl.when(~once_in_each_file).then("mark"),
        pl.when("is_timeless").then("outcome"),
    )
    return suspects.with_columns(slot=parts.hash())


def _with_rematches(suspects: pl.DataFrame, *, is_settled: bool) -> pl.DataFrame:
    """Add `is_rematch`: within its file, a row is a further game of its pair, and no copy or correction."""
    meeting = ["meeting", "mark", "file", ~pl.col("is_dated") & pl.col("is_turned")]
    suspects = suspects.with_columns(
        differs=(pl.col("outcome") != pl.col("outcome").shift()).over(meeting).fill_null(False),
        follows=(pl.col("block") == pl.col("block").shift()).over(meeting).fill_null(False) & ~pl.col("is_timeless"),
    )
    n_differing = pl.col("differs").sum().over("season")
    is_usual = (n_differing >= _OFTEN) & (n_differing >= _OFTEN_SHARE * pl.col("season_size"))
    has_double_headers = (pl.col("differs") & pl.col("follows")).sum().over("season") >= _DOUBLE_HEADERS
    may_be_one = pl.col("differs") & (not is_settled)
    is_double_header = pl.col("follows") & ~pl.col("has_draws") & (has_double_headers | may_be_one)
    is_rematch = is_usual | is_double_header
    return suspects.with_columns(is_rematch=is_rematch, is_lone=is_double_header & ~has_double_headers & ~is_usual)


class Repeats(NamedTuple):
    """Games by their index."""

    of_one_game: list[list[int]]  # each in the order of files and lines
    have_ids: bool  # the first of these has one id
    lone_double_headers: list[int]  # taken as further games, though their season has no others
    unclear: list[int]  # they repeat one of several games that another file has for the pair's day


def find_repeats(rows: GameRows, *, is_settled: bool) -> Repeats:
    """Find the repeats. `is_settled` says that the user expects some."""
    suspects = _suspects(rows)
    if suspects is None:
        return Repeats([], False, [], [])
    suspects = _with_rematches(_with_slots(suspects), is_settled=is_settled)
    # A pair's second game of a day in one file is its second in another, too.
    starts_game = pl.col("is_rematch") | (pl.int_range(pl.len()) == 0)
    suspects = suspects.with_columns(nth=starts_game.cum_sum().over("slot", "file"))
    game = pl.when(pl.col("id") != 0).then("id").otherwise(pl.struct("slot", "nth").hash())
    repeated = suspects.with_columns(game=game).filter(pl.col("game").is_duplicated()).sort("file", "at")
    by_game = repeated.group_by("game", maintain_order=True).agg("at", pl.col("id").first())
    lone = suspects.filter("is_lone", pl.col("id") == 0, pl.col("nth") > 1)
    n_in_file = suspects.with_columns(n=pl.col("nth").max().over("slot", "file"))
    is_fewer = pl.col("n") < pl.col("n").cum_max().over("slot", order_by="file")
    unclear = n_in_file.filter(is_fewer, pl.col("id") == 0)
    have_ids = bool(len(by_game) and by_game["id"][0])
    return Repeats(by_game["at"].to_list(), have_ids, lone["at"].to_list(), unclear["at"].to_list())
