"""A season's results and fixtures, as its members read them."""

import datetime
import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, cast

import numpy as np

from ..analysis.expectations import WINS, margin_in_words, margin_unit
from ..analysis.history import game_steps
from ..core.contest import Contest, Decided, Games
from ..core.numeric.arrays import Array
from ..core.text import figure

Row = Mapping[str, Any]

_WEEK = 7  # days
_MOST_SHOWN, _MOST_OF_A_TEAM, _FORM = 30, 50, 5  # games
_UPSET_SHARE = 1 / 3  # of the field: an upset spans so many ranks
SLIGHT_MARGIN = 0.1  # a fixture with less has no favourite
_REMARKS = ("", "after overtime", "shoot-out", "forfeit", "double forfeit")  # for each Decided


class GameLine(NamedTuple):
    """A result or a fixture. `side` is 1, 0 or -1 for the home side: who won, or who is the favourite."""

    when: str
    home: str
    away: str
    score: str
    side: int
    remark: str
    is_upset: bool = False

    def outcome_for(self, team: str) -> str:
        """Return W, D or L."""
        if self.remark == _REMARKS[Decided.DOUBLE_FORFEIT]:
            return "L"
        return "LDW"[1 + (self.side if team == self.home else -self.side)]


def day_in_words(day: datetime.date) -> str:
    return f"{day:%a} {day.day} {day:%b %Y}"


def _when(day: datetime.date | None, round_name: str | None) -> str:
    if day:
        return day_in_words(day)
    return f"Round {round_name}" if round_name and round_name.isdecimal() else round_name or ""


class Matchdays:
    """Picks the games that a season's page shows."""

    def __init__(self, contest: Contest, rankings: Sequence[Row], fixtures: Sequence[Row]) -> None:
        self._names, self._games, self._fixtures = contest.entrants, cast(Games, contest.record), fixtures
        self._rank, self._unit = {row["entrant"]: row["rank"] for row in rankings}, margin_unit(contest)
        self._goes_by_ratings = rankings[0]["rating"] is not None
        labels, days, self._step = game_steps(self._games)
        self.is_in_order = len(labels) > 0  # the games have dates or rounds
        self.last_day: datetime.date | None = days[-1].item() if self.is_in_order else None
        self.upset_gap = max(2, math.ceil(_UPSET_SHARE * len(self._names)))

    def _result(self, game: int) -> GameLine:
        games = self._games
        home, away, side = self._names[games.home[game]], self._names[games.away[game]], int(games.result[game])
        score = ("lost to", "drew", "beat")[side + 1]
        if games.decided[game] == Decided.DOUBLE_FORFEIT:
            score = "v"
        elif not np.isnan(games.home_score[game]):
            score = f"{figure(games.home_score[game])}–{figure(games.away_score[game])}"
        remark = _REMARKS[games.decided[game]]
        if games.shootout[game]:
            remark = f"{home if games.shootout[game] > 0 else away} won the shoot-out"
        gap = side * (self._rank[home] - self._rank[away]) if self._rank.keys() >= {home, away} else 0
        is_upset = gap >= self.upset_gap and games.decided[game] < Decided.FORFEIT
        return GameLine(_when(games.date[game].item(), games.round[game]), home, away, score, side, remark, is_upset)

    def _last(self, chosen: Array, most: int) -> list[GameLine]:
        """Return the last of some games, the oldest first. One item may stand for several."""
        chosen = chosen[np.argsort(self._step[chosen], kind="stable")][-most:]
        chosen = chosen.repeat(np.minimum(self._games.count[chosen], most))[-most:]
        return list(map(self._result, chosen.tolist()))

    def latest(self) -> list[GameLine]:
        """Return the results of the last seven days of play, or of the last round."""
        if not self.is_in_order:
            return []
        if self.last_day:
            is_recent = self._games.date > np.datetime64(self.last_day) - _WEEK
        else:
            is_recent = self._step == self._step.max()
        return self._last(np.flatnonzero(is_recent), _MOST_SHOWN)

    def results_of(self, team: int) -> list[GameLine]:
        """Return a team's results, the latest first. Games in no known order have no latest, so it is all or none."""
        own = np.flatnonzero((self._games.home == team) | (self._games.away == team))
        if self.is_in_order:
            return self._last(own, _MOST_OF_A_TEAM)[::-1]
        own = own.repeat(self._games.count[own]) if self._games.count[own].sum() <= _MOST_OF_A_TEAM else own[:0]
        return list(map(self._result, own.tolist()))

    def form(self, team: str, results: list[GameLine]) -> list[str]:
        """Return the outcomes of a team's last games, the oldest first."""
        return [game.outcome_for(team) for game in results[:_FORM]][::-1] if self.is_in_order else []

    def _favourite(self, fixture: Row) -> tuple[int, str]:
        home, away, margin = fixture["home"], fixture["away"], fixture["expected_margin"]
        if margin is not None:
            if abs(margin) < SLIGHT_MARGIN:
                return 0, "Too close to call"
            team, amount = home if margin > 0 else away, margin_in_words(abs(margin), self._unit)
            return int(np.sign(margin)), f"Favourite: {team}, {'to win ' if self._unit == WINS else ''}{amount}"
        if self._goes_by_ratings or not self._rank.keys() >= {home, away} or self._rank[home] == self._rank[away]:
            return 0, ""
        return (1, f"Favourite: {home}") if self._rank[home] < self._rank[away] else (-1, f"Favourite: {away}")

    def _is_overdue(self, fixture: Row) -> bool:
        return bool(self.last_day and fixture["date"] and fixture["date"] <= self.last_day)

    def _fixture(self, fixture: Row) -> GameLine:
        when = _when(fixture["date"], fixture["round"]) + (", no result yet" if self._is_overdue(fixture) else "")
        return GameLine(when, fixture["home"], fixture["away"], "v", *self._favourite(fixture))

    def next_fixtures(self) -> list[GameLine]:
        """Return the fixtures of the next seven days of play, or of the next round; at the end, those overdue."""
        coming = [each for each in self._fixtures if not self._is_overdue(each)]
        if not coming:
            coming = list(self._fixtures)
        elif first_day := coming[0]["date"]:
            coming = [each for each in coming if each["date"] and (each["date"] - first_day).days < _WEEK]
        else:
            coming = [each for each in coming if each["round"] == coming[0]["round"]]
        return list(map(self._fixture, coming[:_MOST_SHOWN]))

    def fixtures_of(self, team: str) -> list[GameLine]:
        own = [each for each in self._fixtures if team in (each["home"], each["away"])]
        return list(map(self._fixture, own[:_MOST_OF_A_TEAM]))
