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


class _Times(NamedTuple):
    when: Array  # each game's day, or else a hash of its round
    is_dated: Array
    is_timeless: Array  # it has neither


def _times(rows: GameRows) -> _Times:
    """Tell when each game was played. Rounds serve a whole season in which only some games have a date."""
    is_dated, has_round = ~np.isnat(rows.games.date), rows.games.round.is_not_null().to_numpy()
    if has_round.any() and not is_dated.all():
        lacks_dates, lacks_rounds = (np.bincount(rows.season, ~flags) > 0 for flags in (is_dated, has_round))
        is_dated &= ~(lacks_dates & ~lacks_rounds)[rows.season]
    when = rows.games.date.view(np.uint64)
    if not is_dated.all():
        when = np.where(is_dated, when, rows.games.round.hash().to_numpy())
    return _Times(when, is_dated, ~is_dated & ~has_round)


def _rematches(
    rows: GameRows, times: _Times, at: Array, key: Array, outcome: Array, *, is_settled: bool
) -> tuple[Array, Array]:
    """Flag the rows `at` that are real rematches, not copies or corrections. Also flag lone double-headers.

    Rows of one file, pair and day share their `key`.
    """
    when, _, is_timeless = times
    season, size = rows.season[at], np.bincount(rows.season)
    starts_block = np.diff(when, prepend=when[0]) != 0  # a block is a run of rows with one day
    block = starts_block.cumsum()[at]
    order = np.argsort(key, kind="stable")
    has_previous = key[order[1:]] == key[order[:-1]]
    row, previous = order[1:][has_previous], order[:-1][has_previous]

    def changes(values: Array) -> Array:
        flags = np.zeros(len(at), np.bool_)
        flags[row] = values[row] != values[previous]
        return flags

    has_new_outcome = changes(outcome)
    differs = has_new_outcome | changes(rows.games.home[at])
    follows = changes(at) & ~changes(block)

    def in_season(flags: Array) -> Array:
        return np.bincount(season, flags, len(size))[season]

    is_shuffled = (2 * np.bincount(rows.season, starts_block) > size)[season]
    n_rematches = in_season(differs & (follows | is_shuffled))
    is_usual = (n_rematches >= _OFTEN) & (n_rematches >= _OFTEN_SHARE * size[season])
    has_draws = (np.bincount(rows.season, rows.games.result == 0) > 0)[season]
    may_be_double = follows & ~has_draws & ~is_timeless[at] & ~is_usual
    has_double_headers = in_season(differs & follows) >= _DOUBLE_HEADERS
    is_lone = may_be_double & has_new_outcome & ~has_double_headers & (not is_settled)
    return is_usual | (may_be_double & has_double_headers) | is_lone, is_lone


def _suspects(rows: GameRows, *, is_settled: bool) -> pl.DataFrame | None:
    """Return the rows that share their id, or their sides and day, with another. A round stands in for a day."""
    games = rows.games
    is_bare = np.isnat(games.date) & games.round.is_null().to_numpy() & np.isnan(games.home_score)
    if is_bare.all() and rows.game_id is None:  # such outcomes repeat all the time, and rightly
        return None
    times = _times(rows)
    when, is_dated, is_timeless = times
    is_turned = games.home > games.away
    pair = _hashed(rows.season, np.minimum(games.home, games.away), np.maximum(games.home, games.away))
    ids = _ids(rows, pair)
    mark = np.zeros(len(pair), np.uint64) if rows.identity is None else rows.identity
    are_marks_shared = rows.game_id is None or ids is not None or not rows.file.any()  # by all files
    meeting = _hashed(pair, when, is_turned & ~is_dated, mark * are_marks_shared)
    shares_id = np.zeros(len(pair), np.bool_) if ids is None else _is_repeated(ids) & (ids != 0)
    if not len(at := np.flatnonzero(shares_id | (_is_repeated(meeting) & ~is_bare))):
        return None
    turned, scores = is_turned[at], np.nan_to_num([games.home_score[at], games.away_score[at]])
    outcome = _hashed(*np.where(turned, scores[::-1], scores), np.where(turned, -1, 1) * games.result[at])
    in_file = _hashed(meeting[at], mark[at], rows.file[at])
    is_rematch, is_lone = _rematches(rows, times, at, in_file, outcome, is_settled=is_settled)
    if is_rematch.all() and not rows.file.any() and not shares_id.any() and not is_lone.any():
        return None
    columns = {"at": at, "file": rows.file[at], "meeting": meeting[at], "mark": mark[at], "outcome": outcome}
    flags = {"is_turned": turned, "is_timeless": is_timeless[at], "is_rematch": is_rematch, "is_lone": is_lone}
    return pl.DataFrame({"id": np.zeros(len(at), np.uint64) if ids is None else ids[at]} | columns | flags)


def _with_slots(suspects: pl.DataFrame) -> pl.DataFrame:
    """Add the column `slot`. Rows share a slot unless something shows that they are different games."""
    once_in_each_file = pl.col("file").n_unique().over("meeting") == pl.len().over("meeting")
    has_one_outcome = pl.col("outcome").n_unique().over("meeting") == 1
    is_return_game = pl.col("is_turned") & ~has_one_outcome & ~once_in_each_file
    parts = pl.struct(
        "meeting",
        is_return_game,
        pl.when(~once_in_each_file).then("mark"),
        pl.when("is_timeless").then("outcome"),
    )
    return suspects.with_columns(slot=parts.hash())


class Repeats(NamedTuple):
    """Games by their index."""

    of_one_game: list[list[int]]  # each in the order of files and lines
    have_ids: bool  # the first of these has one id
    lone_double_headers: list[int]  # taken as further games, though their season has no others
    unclear: list[int]  # they repeat one of several games that another file has for the pair's day


def find_repeats(rows: GameRows, *, is_settled: bool) -> Repeats:
    """Find the repeats. `is_settled` says that the user expects some."""
    suspects = _suspects(rows, is_settled=is_settled)
    if suspects is None:
        return Repeats([], False, [], [])
    suspects = _with_slots(suspects)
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
