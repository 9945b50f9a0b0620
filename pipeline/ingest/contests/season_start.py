"""The `season_start` option: split a log's games into seasons by their dates."""

from dataclasses import replace

import numpy as np
import polars as pl

from ...core.numeric.arrays import Array, combine_codes, first_of_each
from ..context import Context
from ..parsed import GameLog, Heading

_UNDATED = -1


def _first_years(days: Array, start: str) -> Array:
    """Return the year in which each day's season began."""
    dates = pl.Series(np.ascontiguousarray(days))
    month_and_day = dates.dt.month().cast(pl.Int32) * 100 + dates.dt.day()
    is_before = month_and_day < int(start.replace("-", ""))
    return (dates.dt.year() - is_before.cast(pl.Int32)).fill_null(_UNDATED).to_numpy().copy()


def _in_season(heading: Heading, year: int, start: str) -> Heading:
    season = str(year) if start == "01-01" else f"{year}-{(year + 1) % 100:02}"
    return heading._replace(key=(*heading.key, season), season=season)


def split_into_seasons(log: GameLog, context: Context) -> GameLog:
    """Give each game its season. One without a date needs a file of one season, or if unplayed joins the last."""
    start, n_played = context.options.season_start, len(log.line)
    if start is None or (not n_played and log.unplayed is None):
        return log
    if any(heading.season for heading in log.headings):
        context.warn("no-effect", "season_start had no effect: the games are split by their season already")
        return log
    group, days = log.group, log.games.date
    if log.unplayed is not None:
        group = np.concatenate([group, log.unplayed["group"].to_numpy()])
        days = np.concatenate([days, log.unplayed["date"].to_numpy()])
    year = _first_years(days, start)
    is_undated, years = year == _UNDATED, np.unique(year[year != _UNDATED])
    if not len(years) or (len(years) > 1 and is_undated[:n_played].any()):
        context.sheet = log.sheet
        line = log.line[is_undated.argmax()] if n_played else None
        raise context.error("season_start needs dates, but this game has none", line, "bad-option")
    year[is_undated] = years[-1]

    count, code = combine_codes(group, year)
    headings = [_in_season(log.headings[group[at]], int(year[at]), start) for at in first_of_each(code, count)]
    unplayed = None if log.unplayed is None else log.unplayed.with_columns(group=code[n_played:])
    return replace(log, headings=headings, group=code[:n_played], unplayed=unplayed, has_seasons=True)
