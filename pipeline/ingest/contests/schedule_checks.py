"""Warn about a season's schedule: separate groups, look-alike names, uneven meetings."""

from typing import NamedTuple, cast

import numpy as np

from ...core.contest import Contest, Games
from ...core.numeric.arrays import Array, compact
from ...core.numeric.groups import group_leaders
from ...core.text import counted, listed, quoted_list
from ..context import Context
from .near_misses import near_misses, warn_near_miss

_UNEVEN, _FEWEST_MORE = 3, 6  # the busy pairs of a season meet so many times as often as the idle, and so much more


class Schedule(NamedTuple):
    """The games of many seasons, sorted by season. A team has one number in each season it plays."""

    games: Games
    game_start: Array  # per season
    team_start: Array  # per season
    team_season: Array  # per team number
    team_name: Array  # per team number, an index into `names`
    names: list[str]
    contest_ids: list[str]

    def name(self, team: int) -> str:
        return self.names[int(self.team_name[team])]


def warn_separate_groups(schedule: Schedule, context: Context) -> None:
    leader = group_leaders(schedule.games.home, schedule.games.away, len(schedule.team_season))
    leaders = np.flatnonzero(leader == np.arange(len(leader)))
    bounds = schedule.team_start
    for season in np.flatnonzero(np.bincount(schedule.team_season[leaders]) > 1):
        teams = np.arange(bounds[season], bounds[season + 1])
        heads = np.unique(leader[teams])
        groups = [f"({quoted_list(map(schedule.name, teams[leader[teams] == head]), 3)})" for head in heads[:4]]
        message = (
            f"the schedule falls into {len(heads)} separate groups that never meet, such as {listed(groups)}. "
            "No game tells how they compare, so each may have winners of its own"
        )
        context.warn("separate-groups", message, contest_id=schedule.contest_ids[season])


def warn_similar_names(schedule: Schedule, context: Context) -> None:
    """Warn about look-alike teams that share a season but never play each other."""
    alike = near_misses(schedule.names)
    if not alike:
        return
    number = {name: i for i, name in enumerate(schedule.names)}
    home, away = (schedule.team_name[side].astype(np.int64) for side in (schedule.games.home, schedule.games.away))
    by_name = schedule.games._replace(home=home, away=away)
    met, played = by_name.pairs_met(len(number)), by_name.times_played(len(number))
    for (one, other), have_met in zip(
        alike, np.isin([number[a] * len(number) + number[b] for a, b in alike], met), strict=True
    ):
        seasons = (schedule.team_season[schedule.team_name == number[name]] for name in (one, other))
        if not have_met and np.isin(*seasons).any():
            warn_near_miss(context, *sorted((one, other), key=lambda name: played[number[name]]))


def _meetings(games: Games, m: int) -> Array:
    """Return how often each pair met, of those that did."""
    pair = np.minimum(games.home, games.away).astype(np.int64) * m + np.maximum(games.home, games.away)
    if m * m > 8 * len(pair) + 1024:
        pair = compact(pair, m * m)[1]
    meetings = np.bincount(pair, games.count)
    return meetings[meetings > 0]


def note_uneven_meetings(seasons: list[Contest], context: Context) -> None:
    """Suggest another rule where margins are summed over games, and some pairs have far more of those than others."""
    summed = ("total",) if "score" in context.given else ("total", "wins")
    for season in (season for season in seasons if season.rules.score in summed):
        meetings = _meetings(cast(Games, season.record), len(season.entrants))
        if meetings.max() <= _FEWEST_MORE:
            continue
        few, many = np.quantile(meetings, 0.1, method="lower"), np.quantile(meetings, 0.99, method="higher")
        if many >= max(_UNEVEN * few, few + _FEWEST_MORE):
            message = (
                f"some pairs met {meetings.max():,.0f} times and others {counted(int(meetings.min()), 'time')}, so "
                "the busy pairs have the widest margins. `--score expected` allows for that"
            )
            context.note("uneven-schedule", message, contest_id=season.id)
