"""What teams earn in their games against each other, in exact whole units."""

from typing import NamedTuple, cast

import numpy as np

from ..core.contest import Contest, Games
from ..core.numeric import exact
from ..core.numeric.arrays import Array
from ..core.option_parsers import COMMON_OPPONENTS, EXPECTED
from ..core.options import Options
from .common_opponents import Leads, count_votes, team_ballots
from .expected import expected_tallies
from .support import Tally


class Credits(NamedTuple):
    """What each side earned from one game of each item, in units of 1 / `scale`; and the game's weight."""

    home: Array
    away: Array
    scale: int
    weight: Array | int  # in units of 1 / `weight_scale`
    weight_scale: int

    def mass(self, chosen: Array | slice, times: Array) -> Array:
        """Return what the chosen items weigh if each stands for so many games."""
        return times if isinstance(self.weight, int) else self.weight[chosen] * times


def counts_wins(games: Games, rules: Options) -> bool:
    return rules.score == "wins" or not games.has_scores()


def _score_credits(games: Games, cap: float | None) -> tuple[Array, Array, int]:
    """Credit each side with its score. A cap lowers the winner's, and a forfeit without a score is 1-0."""
    home, away = games.home_score, games.away_score
    if (is_unscored := np.isnan(home)).any():
        home = np.where(is_unscored, games.result > 0, home)
        away = np.where(is_unscored, games.result < 0, away)
    units, scale = exact.to_units(np.concatenate([home, away, [cap or 0]]))
    home, away, most = units[: len(home)], units[len(home) : -1], units[-1]
    if most:
        home, away = np.minimum(home, away + most), np.minimum(away, home + most)
    return home, away, scale


def game_credits(games: Games, rules: Options) -> Credits:
    """Credit a win with 1, or each side with its score. They are Python's integers where a sum could overflow."""
    if counts_wins(games, rules):
        home, away, scale = (games.result > 0).astype(np.int8), (games.result < 0).astype(np.int8), 1
    else:
        home, away, scale = _score_credits(games, rules.cap)
    weight, weight_scale = (1, 1) if (games.weight == 1).all() else exact.to_units(games.weight)
    largest = max(int(home.max()), int(away.max()), 1) * int(np.max(weight))
    if largest * int(games.count.sum()) >= exact.ROOM or np.asarray(weight).dtype == object:
        home, away = home.astype(object), away.astype(object)
        weight = weight if isinstance(weight, int) else weight.astype(object)
    return Credits(home, away, scale, weight, weight_scale)


def mean_tally(support: Array, meetings: Array, scale: int) -> Tally:
    means, parts = exact.shares(support, np.maximum(meetings, 1))
    return Tally(means, scale * parts)


class Meetings:
    """Running totals of one season's pairs, to which games can be added a few at a time."""

    def __init__(self, contest: Contest, credits: Credits | None = None) -> None:
        games, m = cast(Games, contest.record), len(contest.entrants)
        credits = credits or game_credits(games, contest.rules)
        self._contest, self._games, self._credits = contest, games, credits
        self._times = np.zeros(len(games.count), np.int64)
        self.support = np.zeros((m, m), np.result_type(credits.home, np.int64))
        self.mass = np.zeros((m, m), np.asarray(credits.weight).dtype)

    def add(self, chosen: Array | slice, times: Array) -> "Meetings":
        """Count each chosen game as many `times` as given."""
        home = self._games.home[chosen].astype(np.int64)
        away = self._games.away[chosen].astype(np.int64)
        if self._contest.rules.score == EXPECTED:  # it is fitted to the games themselves
            self._times[chosen] += times
        m, mass = len(self.mass), self._credits.mass(chosen, times)
        for cells, credit in ((home * m + away, self._credits.home), (away * m + home, self._credits.away)):
            np.add.at(self.support.reshape(-1), cells, credit[chosen] * mass)
            np.add.at(self.mass.reshape(-1), cells, mass)
        return self

    def add_all(self) -> "Meetings":
        for chosen in self._games.slices():
            self.add(chosen, self._games.count[chosen])
        return self

    def leads(self) -> Leads:
        team, opponent = np.nonzero(self.mass)
        lead = self.support[team, opponent] - self.support[opponent, team]
        return Leads(team, opponent, lead, self.mass[team, opponent])

    def tally(self) -> Tally:
        rules, credits, m = self._contest.rules, self._credits, len(self.mass)
        if rules.score == EXPECTED:
            so_far = self._games._replace(count=self._times).take(np.flatnonzero(self._times))
            return expected_tallies([self._contest], so_far)[0]
        if rules.score == COMMON_OPPONENTS:
            return Tally(count_votes(team_ballots(self.leads(), m), 0, m), 1)
        if rules.score == "mean":
            return mean_tally(self.support, self.mass, credits.scale)
        return Tally(self.support, credits.scale * credits.weight_scale)
