"""Say which teams voted which way, in a season that is scored by common opponents."""

from dataclasses import dataclass

import numpy as np

from ..core.contest import Contest, ballot_of_marks
from ..core.text import counted, listed
from ..tally.common_opponents import team_ballots
from ..tally.meetings import Meetings

_OWN_GAMES = {
    1: "was ahead in their own games, which counts twice",
    0: "was level in their own games",
    -1: "was behind in their own games, which counts twice",
}


@dataclass(frozen=True)
class CommonOpponents:
    """Those against whom one team did better than another, worse or equally well.

    `head_to_head` is 1, 0 or -1 for the first team in their own games, and None if they have not met.
    """

    better: list[str]
    worse: list[str]
    level: list[str]
    head_to_head: int | None

    def __str__(self) -> str:
        total = len(self.better) + len(self.worse) + len(self.level)
        parts = []
        if total:
            worse = f" and worse against {len(self.worse):,}" if self.worse else ""
            parts.append(f"did better against {len(self.better):,} of {counted(total, 'common opponent')}{worse}")
        if self.head_to_head is not None:
            parts.append(_OWN_GAMES[self.head_to_head])
        return ", and ".join(parts)

    def lists(self, most: int) -> list[str]:
        """Return a line for each kind of opponent that there is, with at most so many names."""
        kinds = {"Better against": self.better, "Worse against": self.worse, "The same against": self.level}
        return [f"{label} {listed(teams, most)}" for label, teams in kinds.items() if teams]


class TeamVotes:
    """The ballots of a season's teams."""

    def __init__(self, contest: Contest) -> None:
        m = len(contest.entrants)
        meetings = Meetings(contest).add_all()
        ballots = team_ballots(meetings.leads(), m)
        self._names = contest.entrants
        self._place = np.zeros((m, m), np.int16)  # at [team, voter]; 0 if they have not met
        self._place[ballots.entrant, ballot_of_marks(ballots.start)] = ballots.rank

    def compare(self, one: int, other: int) -> CommonOpponents:
        knows_both = (self._place[one] > 0) & (self._place[other] > 0)
        vote = np.sign(self._place[other] - self._place[one])
        head_to_head = int(vote[one]) if knows_both[one] else None
        knows_both[[one, other]] = False
        better, worse, level = (
            [self._names[i] for i in np.flatnonzero(knows_both & (vote == way))] for way in (1, -1, 0)
        )
        return CommonOpponents(better, worse, level, head_to_head)
