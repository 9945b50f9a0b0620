"""Find the games that are still to be played, where one file lists fixtures and others bring their results."""

import datetime

import numpy as np
import polars as pl

from ...core.numeric.arrays import Array

SIDES = ["group", "home", "away"]
_MOST_EARLY = datetime.timedelta(days=14)  # by which a game may be brought forward
_MOST_COPIES = 10_000  # of a fixture whose row has a count


def _latest_listing(unplayed: pl.DataFrame) -> pl.DataFrame:
    """Keep the last file's listing of each fixture. Fixtures match by id or round, or else by date."""
    file, when = pl.col("file"), pl.coalesce("round", pl.col("date").cast(pl.String))
    is_last_by_id = (pl.col("id") == 0) | (file == file.max().over(*SIDES, "id"))
    return unplayed.filter(is_last_by_id, file == file.max().over(*SIDES, when))


def beside_results(unplayed: pl.DataFrame, played: pl.DataFrame) -> pl.DataFrame:
    """Pair each game without a result with each played game of its sides, whose columns end in `_played`.

    `is_exact` says that the two have one id, date or round.
    """
    pairs = unplayed.join(played, on=SIDES, suffix="_played")
    same = {name: pl.col(name) == pl.col(f"{name}_played") for name in ("id", "date", "round")}
    is_exact = (same["id"] & (pl.col("id") != 0)) | same["date"] | same["round"]
    return pairs.with_columns(is_exact=is_exact.fill_null(False))


def open_games(unplayed: pl.DataFrame, played: pl.DataFrame) -> pl.DataFrame:
    """Leave out the games that have a result in another row.

    A result settles one game of its sides: that of its id, round or date, or else the first that was due about then.
    """
    has_one_file = pl.concat([unplayed["file"].cast(pl.Int64), played["file"].cast(pl.Int64)]).n_unique() == 1
    if has_one_file and unplayed["round"].is_null().all():  # within a file, only a round can match them
        return unplayed
    first_listed = pl.col("date").min().over("file")
    listed = _latest_listing(unplayed).with_row_index("game")
    pairs = beside_results(listed.with_columns(first_listed=first_listed), played)
    date, played_on = pl.col("date"), pl.col("date_played")
    is_same_round = pl.col("round") == pl.col("round_played")
    is_exact = pl.col("is_exact")
    is_early = (played_on >= pl.col("first_listed")) & (played_on >= date - _MOST_EARLY)
    is_moved = ((played_on > date) | is_early).fill_null(True) & is_same_round.fill_null(True)
    is_replayed = is_same_round & (played_on > date)
    in_one_file = pl.col("file") == pl.col("file_played")
    fitting = pairs.filter(pl.when(in_one_file).then(is_replayed).otherwise(is_exact | is_moved))
    used_results: set[int] = set()
    settled_games: set[int] = set()
    for game, result in fitting.sort(~is_exact, "date", "game", "result").select("game", "result").iter_rows():
        if result not in used_results and game not in settled_games:
            used_results.add(result)
            settled_games.add(game)
    return listed.filter(~pl.col("game").is_in(list(settled_games))).drop("game")


def fixtures_by_season(unplayed: pl.DataFrame | None) -> dict[int, pl.DataFrame]:
    """Return each season's `Contest.fixtures`, in the order of their dates."""
    if unplayed is None:
        return {}
    due = unplayed.filter("is_due", pl.col("home") != pl.col("away"))
    due = due.sort("date", nulls_last=True, maintain_order=True)
    due = due[np.arange(len(due)).repeat(np.minimum(due["count"].to_numpy(), _MOST_COPIES))]
    frames = due.select("group", "date", "round", "home", "away", "neutral")
    return {key[0]: own for key, own in frames.partition_by("group", as_dict=True, include_key=False).items()}


def count_unplayed(unplayed: pl.DataFrame | None, n_seasons: int) -> Array:
    """Return how many games each season lists without a result."""
    if unplayed is None:
        return np.zeros(n_seasons, np.int64)
    return np.bincount(unplayed["group"].to_numpy(), unplayed["count"].to_numpy(), n_seasons).astype(np.int64)
