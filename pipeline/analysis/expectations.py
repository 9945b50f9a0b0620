"""Put a pair's expected margin into a fan's words."""

from dataclasses import dataclass
from typing import cast

from ..core.contest import Contest, Games
from ..core.option_parsers import WIN_PERCENTAGE
from ..tally import Tally
from ..tally.expected import margin_by_ratings, rates_outcomes
from ..tally.support import Ratings

WINS = "wins"


def margin_unit(contest: Contest) -> str:
    """Return `goals`, `points`, `wins` for a log of outcomes, or nothing if the sport is unknown."""
    games = cast(Games, contest.record)
    if rates_outcomes(contest):
        return WINS
    if games.is_high_scoring():
        return "points"
    return "goals" if contest.noun == "team" and contest.rules.points != WIN_PERCENTAGE else ""


def margin_in_words(margin: float, unit: str) -> str:
    """Return `by 0.4 goals` or `in 62% of games`, with enough digits to show that a margin is not 0."""
    if unit == WINS:
        return f"in {(1 + margin) / 2:.{0 if 0.02 <= margin < 0.98 else 1 if margin >= 0.002 else 3}%} of games"
    return f"by {margin:.{1 if margin >= 0.1 else 2 if margin >= 0.01 else 4}f} {unit}".rstrip()


@dataclass(frozen=True)
class Expectation:
    """What the winner of a link would be expected to win by, and what the two ratings alone would give.

    Where `unit` is `wins`, a margin is the share of games won less the share lost.
    """

    winner: str
    loser: str
    margin: float
    margin_by_ratings: float
    unit: str
    have_met: bool

    @property
    def overrules_ratings(self) -> bool:
        """Whether the pair's own games reverse what their ratings say."""
        return self.margin_by_ratings < 0

    @property
    def basis(self) -> str:
        """Say what the pair's own games add to the ratings."""
        by_ratings = margin_in_words(abs(self.margin_by_ratings), self.unit)
        if not self.have_met:
            return "They have not met, so this rests on their ratings"
        if self.overrules_ratings:
            return f"Their own games overrule the ratings, by which {self.loser} would win {by_ratings}"
        if by_ratings != margin_in_words(self.margin, self.unit):
            return f"Their own games count too: the ratings alone have {self.winner} win {by_ratings}"
        return "Their own games count towards their ratings, and do not overrule them"

    def __str__(self) -> str:
        return f"{self.winner} would be expected to beat {self.loser} {margin_in_words(self.margin, self.unit)}"


class Expectations:
    """Works out the expectation for any defeat in one season."""

    def __init__(self, contest: Contest, tally: Tally, ratings: Ratings) -> None:
        games, m = cast(Games, contest.record), len(contest.entrants)
        self._names, self._tally, self._rating = contest.entrants, tally, ratings.rating
        self._unit = margin_unit(contest)
        self._met = games.pairs_met(m)

    def of(self, winner: int, loser: int) -> Expectation:
        lead = margin_by_ratings(self._rating[winner] - self._rating[loser], are_outcomes=self._unit == WINS)
        pair = min(winner, loser) * len(self._names) + max(winner, loser)
        return Expectation(
            self._names[winner],
            self._names[loser],
            int(self._tally.support[winner, loser]) / self._tally.scale,
            round(float(lead), 4),
            self._unit,
            have_met=bool(self._met.searchsorted(pair) < self._met.searchsorted(pair, "right")),
        )
