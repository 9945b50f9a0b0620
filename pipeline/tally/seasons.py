"""Tally seasons: one query for the pairs and one for the standings, for all that share their rules."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple, cast

import numpy as np

from ..core import sql_engine
from ..core.contest import Contest, Games, first_entrants
from ..core.numeric import exact
from ..core.numeric.arrays import Array
from ..core.options import Options
from .standings import Record, league_table
from .support import Tally, matrices


class Credits(NamedTuple):
    """What each side earned from one game of each item, in whole units of 1 / `scale`."""

    home: Array
    away: Array
    scale: int


def game_credits(games: Games, rules: Options) -> Credits:
    """Credit a win with 1, or each side with its score. A cap lowers the winner's score."""
    if rules.score == "wins":
        return Credits((games.result > 0).astype(np.int64), (games.result < 0).astype(np.int64), 1)
    units, scale = exact.to_units(np.concatenate([games.home_score, games.away_score, [rules.cap or 0]]))
    if int(units.max()) * int(games.count.sum()) >= exact.ROOM:
        units = units.astype(object)
    home, away, cap = units[: len(games.home)], units[len(games.home) : -1], units[-1]
    if cap:
        home, away = np.minimum(home, away + cap), np.minimum(away, home + cap)
    return Credits(home, away, scale)


class Meetings:
    """Running totals of one season's pairs, to which games can be added a few at a time."""

    def __init__(self, games: Games, credits: Credits, m: int) -> None:
        self._games, self._credits = games, credits
        self.support = np.zeros((m, m), credits.home.dtype)
        self.count = np.zeros((m, m), np.int64)

    def add(self, chosen: Array | slice, times: Array) -> "Meetings":
        """Count each chosen game as many `times` as given."""
        home = self._games.home[chosen].astype(np.int64)
        away = self._games.away[chosen].astype(np.int64)
        m = len(self.count)
        for cells, credit in ((home * m + away, self._credits.home), (away * m + home, self._credits.away)):
            np.add.at(self.support.reshape(-1), cells, credit[chosen] * times)
            np.add.at(self.count.reshape(-1), cells, times)
        return self

    def tally(self, rules: Options) -> Tally:
        return _scored(self.support, self.count if rules.score == "mean" else None, self._credits.scale)


def _scored(support: Array, meetings: Array | None, scale: int) -> Tally:
    if meetings is None:
        return Tally(support, scale)
    means, parts = exact.shares(support, np.maximum(meetings, 1))
    return Tally(means, scale * parts)


def _pairs_in_sql(games: Games, credits: Credits, first: Array, rules: Options) -> list[Tally]:
    sides = {"home": games.home, "away": games.away, "home_credit": credits.home, "away_credit": credits.away}
    pairs = sql_engine.aggregate("tally/season_pairs", games=sides | {"count": games.count})
    one, other = pairs["entrant"], pairs["opponent"]
    support = matrices(first, (one, other, pairs["support"]), (other, one, pairs["opposition"]))
    if rules.score != "mean":
        return [Tally(matrix, credits.scale) for matrix in support]
    meetings = matrices(first, (one, other, pairs["meetings"]), (other, one, pairs["meetings"]))
    return [_scored(*both, credits.scale) for both in zip(support, meetings, strict=True)]


def _tally_alike(contests: Sequence[Contest]) -> list[Tally]:
    rules, first = contests[0].rules, first_entrants(contests)
    seasons = [cast(Games, contest.record) for contest in contests]
    games = Games.concat(seasons, first)
    credits = game_credits(games, rules)
    if rules.tally == "kernel" or credits.home.dtype == object:
        tallies = [
            Meetings(season, game_credits(season, rules), m).add(slice(None), season.count).tally(rules)
            for season, m in zip(seasons, np.diff(first), strict=True)
        ]
    else:
        tallies = _pairs_in_sql(games, credits, first, rules)
    columns = ("home", "away", "home_score", "away_score", "result", "count")
    teams = sql_engine.aggregate("tally/standings", games={name: getattr(games, name) for name in columns})
    record = Record(**{name: teams[name] for name in Record._fields})  # every team has played, so has a row
    table = league_table(record, cast(str, rules.points), np.repeat(np.arange(len(contests)), np.diff(first)))
    return [tally._replace(standings=table.take(slice(first[i], first[i + 1]))) for i, tally in enumerate(tallies)]


def tally_seasons(contests: Sequence[Contest]) -> list[Tally]:
    """Return each season's tally and standings, in the same order."""
    alike: dict[tuple[object, ...], list[int]] = defaultdict(list)
    for i, contest in enumerate(contests):
        rules = contest.rules
        alike[rules.score, rules.cap, rules.points, rules.tally].append(i)
    tallies: dict[int, Tally] = {}
    for chosen in alike.values():
        tallies.update(zip(chosen, _tally_alike([contests[i] for i in chosen]), strict=True))
    return [tallies[i] for i in range(len(contests))]
