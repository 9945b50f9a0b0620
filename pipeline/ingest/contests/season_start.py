"""The `season_start` option: split a log's games into seasons by their dates."""

from dataclasses import replace

import numpy as np
import polars as pl

from ...core.numeric.arrays import Array, combine_codes, first_of_each
from ..context import Context
from ..parsed import GameLog, Heading
from .game_logs import Logs

_UNDATED = -1


def _first_years(days: Array, start: str) -> Array:
    """Return the year in which each day's season began."""
    dates = pl.Series(np.ascontiguousarray(days))
    month_and_day = dates.dt.month().cast(pl.Int32) * 100 + dates.dt.day()
    is_before = month_and_day < int(start.replace("-", ""))
    return (dates.dt.year() - is_before.cast(pl.Int32)).fill_null(_UNDATED).to_numpy().copy()


def _in_season(heading: Heading, year: int, start: str) -> Heading:
    season = str(year) if start == "01-01" else f"{year}-{(year + 1) % 100:02}"
    return heading._replace(key=(*heading.key, season), season=season).with_facts([("season", season)])


def _all_games(log: GameLog) -> tuple[Array, Array]:
    """Return the groups and the dates of the played games, and then of the others."""
    if log.unplayed is None:
        return log.group, log.games.date
    group, days = log.unplayed["group"].to_numpy(), log.unplayed["date"].to_numpy()
    return np.concatenate([log.group, group]), np.concatenate([log.games.date, days])


def _split(log: GameLog, context: Context, start: str, last_year: int) -> GameLog:
    """Assign each game to a season. An undated one takes its file's only season or, if unplayed, the last."""
    (group, days), n_played = _all_games(log), len(log.line)
    if not len(group):
        return log
    if any(heading.season for heading in log.headings):
        context.warn("no-effect", "season_start had no effect: the games are split by their season already")
        return log
    year = _first_years(days, start)
    is_undated, years = year == _UNDATED, np.unique(year[year != _UNDATED])
    if last_year == _UNDATED or (len(years) != 1 and is_undated[:n_played].any()):
        context.sheet = log.sheet
        line = log.line[is_undated.argmax()] if n_played else None
        raise context.error("season_start needs dates, but this game has none", line, "bad-option")
    year[is_undated] = years[-1] if len(years) else last_year

    count, code = combine_codes(group, year)
    headings = [_in_season(log.headings[group[at]], int(year[at]), start) for at in first_of_each(code, count)]
    unplayed = None if log.unplayed is None else log.unplayed.with_columns(group=code[n_played:])
    return replace(log, headings=headings, group=code[:n_played], unplayed=unplayed, has_seasons=True)


def split_into_seasons(logs: Logs, start: str | None) -> Logs:
    """Return the logs with a heading for each season."""
    if start is None:
        return logs
    last_year = max(_first_years(_all_games(log)[1], start).max(initial=_UNDATED) for log, _ in logs)
    return [(_split(log, context, start, last_year), context) for log, context in logs]
