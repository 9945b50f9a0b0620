"""Find the games that are still to be played, where one file lists fixtures and others bring their results."""

import numpy as np
import polars as pl

from ...core.contest import Games
from ...core.numeric.arrays import Array

_SIDES = ["group", "home", "away"]


def _latest_listing(unplayed: pl.DataFrame) -> pl.DataFrame:
    """Keep each game as the last file lists it. Its round names it, or else its date."""
    when = pl.coalesce("round", pl.col("date").cast(pl.String))
    return unplayed.filter(pl.col("file") == pl.col("file").max().over(*_SIDES, when))


def open_games(unplayed: pl.DataFrame, games: Games, season: Array, file: Array, names: list[str]) -> pl.DataFrame:
    """Leave out the games that another file has a result for.

    A result settles one game of its sides: that of its round or date, or else the first that was due before it.
    """
    teams = pl.Series(names, dtype=pl.String)
    columns = {"group": season, "home": teams.gather(games.home), "away": teams.gather(games.away)}
    played = pl.DataFrame(columns | {"date": games.date.copy(), "round": games.round, "file": file.copy()})
    listed = _latest_listing(unplayed).with_row_index("game")
    pairs = listed.join(played.with_row_index("result"), on=_SIDES, suffix="_played")
    date, played_on = pl.col("date"), pl.col("date_played")
    is_exact = ((date == played_on) | (pl.col("round") == pl.col("round_played"))).fill_null(False)
    is_other_round = (pl.col("round") != pl.col("round_played")).fill_null(False)
    is_later = (played_on > date).fill_null(True) & ~is_other_round
    fitting = pairs.filter(pl.col("file") != pl.col("file_played"), is_exact | is_later)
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
    frames = due.select("group", "date", "round", "home", "away", "neutral")
    return {key[0]: own for key, own in frames.partition_by("group", as_dict=True, include_key=False).items()}


def count_unplayed(unplayed: pl.DataFrame | None, n_seasons: int) -> Array:
    """Return how many games each season lists without a result."""
    if unplayed is None:
        return np.zeros(n_seasons, np.int64)
    return np.bincount(unplayed["group"].to_numpy(), unplayed["count"].to_numpy(), n_seasons).astype(np.int64)
