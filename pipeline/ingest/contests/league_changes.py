"""Warn of what happens to a league over the years: a new season in the old one's files, and a team's new name."""

import itertools
from collections.abc import Iterator

import numpy as np

from ...core.contest import Games
from ...core.numeric.arrays import Array, compact
from ...core.text import fold, quoted, quoted_list
from ..context import Context
from ..doubts import as_flags
from .near_misses import near_misses
from .schedule_checks import Schedule

_LONGEST_SEASON = 400  # days, as are the next three
_BREAK, _LONGEST_WINTER_BREAK, _HALF_YEAR = 42, 100, 180
_LEAGUE_PAIRS = 0.6  # where such a share of the pairs have met, the teams are a league, and no ladder or cup
_REPLAYED = 0.75  # of the games after a break, if the fixtures start again
_LARGEST_LEAGUE = 64
_USUAL_SHARE, _GAMES_APART = 2 / 3, 0.15  # in a league, so many teams have the median of games, give or take this share


def _season_games(schedule: Schedule, season: int) -> Games:
    return schedule.games.take(slice(schedule.game_start[season], schedule.game_start[season + 1]))


def _teams(games: Games) -> Array:
    return np.union1d(games.home, games.away)


def _has_midwinter(last: np.datetime64, first: np.datetime64) -> bool:
    mid_january = first.astype("datetime64[Y]").astype("datetime64[D]") + 14
    return bool(last < mid_january)


def _share_replayed(before: Games, after: Games) -> float:
    """Return the share of the later games whose home and away teams had met before."""
    old, new = ((games.home.astype(np.int64) << 32) + games.away for games in (before, after))
    return float(np.isin(new, old).mean())


def _sign_of_new_season(schedule: Schedule, before: Games, after: Games) -> str | None:
    """Say what shows that a new season began after a break, if anything does."""
    last, first, size = before.date.max(), after.date.min(), len(schedule.team_season)
    days, teams = int((first - last).astype(int)), _teams(before)
    first_rounds = [games.round[int(games.date.argmin())] for games in (before, after)]
    if first_rounds[0] and first_rounds[0] == first_rounds[1] != before.round[int(before.date.argmax())]:
        return "the rounds start again"
    is_league = len(before.pairs_met(size)) >= _LEAGUE_PAIRS * len(teams) * (len(teams) - 1) / 2 and len(teams) > 2
    if not is_league and (days < _HALF_YEAR or len(before.home) < 2 * len(teams)):
        return None
    if len(newcomers := np.setdiff1d(_teams(after), teams)):
        return f"{quoted_list(map(schedule.name, newcomers), 3)} joined"
    is_winter_break = _has_midwinter(last, first) and days < _LONGEST_WINTER_BREAK
    if _share_replayed(before, after) >= _REPLAYED and not is_winter_break:
        return "the fixtures start again"
    return "half a year passed" if days >= _HALF_YEAR else None


def _breaks(schedule: Schedule) -> Iterator[tuple[int, np.datetime64]]:
    """Yield each long break's season, and the day on which play went on."""
    dated = np.flatnonzero(~np.isnat(schedule.games.date))
    if not len(dated):
        return
    days, season = schedule.games.date[dated], schedule.team_season[schedule.games.home[dated]]
    start = days.min()
    span = int((days.max() - start).astype(int)) + 1
    keys, _ = compact(season * span + (days - start).astype(np.int64), len(schedule.contest_ids) * span)
    season, day = np.divmod(keys, span)
    for at in np.flatnonzero((np.diff(day) >= _BREAK) & (np.diff(season) == 0)) + 1:
        yield int(season[at]), start + day[at]


def _start_between(last: np.datetime64, first: np.datetime64) -> str:
    """Return the first of a month in the middle of a break."""
    middle = (last + (first - last) // 2).astype("datetime64[M]")
    return str((middle if middle > last else middle + 1).astype("datetime64[D]"))[-5:]


def warn_of_several_seasons(schedule: Schedule, context: Context) -> set[int]:
    """Warn of the contests that seem to hold more than one season. Return those that surely do."""
    days, starts = schedule.games.date, schedule.game_start[:-1]
    first, last = np.fmin.reduceat(days, starts), np.fmax.reduceat(days, starts)
    merged = set(np.flatnonzero(last - first > np.timedelta64(_LONGEST_SEASON, "D")).tolist())
    for season in sorted(merged):
        message = (
            f"the games span the years {str(first[season])[:4]} to {str(last[season])[:4]}, but there is no season "
            "column, so they were ranked as one season. Split them with `--season-start 07-01` or another day, "
            "or with `--by 'year(date)'`; or confirm with `--by none`"
        )
        context.warn("long-span", message, contest_id=schedule.contest_ids[season])
    for season, day in _breaks(schedule) if context.options.by is None else ():
        if season in merged:
            continue
        games = _season_games(schedule, season)
        before, after = (games.take(np.flatnonzero(flags)) for flags in (games.date < day, games.date >= day))
        if sign := _sign_of_new_season(schedule, before, after):
            split = as_flags({"season_start": _start_between(before.date.max(), day)})
            message = (
                f"a new season may have begun on {day}: nothing was played after {before.date.max()}, and then {sign}. "
                f"All games were ranked as one season. To split them, add {split}; "
                "to confirm, give `--by none`, or --by with the columns that part the leagues"
            )
            context.warn("mixed-contests", message, contest_id=schedule.contest_ids[season])
            if _share_replayed(before, after):  # otherwise these may be the return games, of a renamed team
                merged.add(season)
    return merged


def _successions(games: Games, teams: Array, played: Array) -> Iterator[tuple[int, int]]:
    """Yield each team that started late with one that had stopped, if together they have one team's games."""
    usual = np.median(played)
    slack = max(1, _GAMES_APART * usual)
    if (np.abs(played - usual) <= slack).sum() + 1 < _USUAL_SHARE * len(teams):
        return
    when = np.arange(len(games.home)) if np.isnat(games.date).any() else games.date.astype(np.int64)
    own = [when[(games.home == team) | (games.away == team)] for team in teams]
    first, last = np.array(list(map(np.min, own))), np.array(list(map(np.max, own)))
    for new in np.flatnonzero(played <= usual - 2):
        missed = np.abs(played + played[new] - usual)
        fits = np.flatnonzero((last < first[new]) & (played >= 2) & (played < usual) & (missed <= slack))
        if len(fits):
            yield teams[min(fits, key=lambda old: (missed[old], last[old]))], teams[new]


def warn_of_renamed_teams(schedule: Schedule, skipped: set[int], context: Context) -> None:
    """Warn where one team vanishes as another takes over its fixtures. Look-alike names have a warning already."""
    played = schedule.games.times_played(len(schedule.team_season))
    bounds = schedule.team_start
    is_uneven = np.maximum.reduceat(played, bounds[:-1]) - np.minimum.reduceat(played, bounds[:-1]) >= 2
    settled = set(map(fold, context.options.markers or ()))
    for season, (start, end) in enumerate(itertools.pairwise(bounds.tolist())):
        if not is_uneven[season] or season in skipped or not 4 < end - start <= _LARGEST_LEAGUE:
            continue
        for pair in _successions(_season_games(schedule, season), np.arange(start, end), played[start:end]):
            old, new = map(schedule.name, pair)
            if fold(new) not in settled and not near_misses([old, new]):
                message = (
                    f"{quoted(old)} stopped playing as {quoted(new)} began, and they count as two teams. "
                    f"If it was renamed, add {as_flags({'aliases': {old: new}})}; "
                    f"to confirm that they are two, {as_flags({'markers': {new: 'literal'}})}"
                )
                context.warn("similar-names", message, contest_id=schedule.contest_ids[season])
