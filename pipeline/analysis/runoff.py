"""Plurality and instant runoff. A ballot's weight is split equally among its best remaining marks."""

from typing import NamedTuple

import numpy as np

from ..core.contest import NO_OPINION, Ballots, ballot_of_marks
from ..core.numeric import exact
from ..core.numeric.arrays import Array
from ..tally.elections import ballot_mass

_MOST_COUNTS, _MOST_MARKS = 3000, 100_000_000  # spent on following ties


class StandingMarks(NamedTuple):
    """The marks for candidates still standing, in ballot order and best first."""

    ballot: Array
    entrant: Array
    rank: Array
    mass: Array

    def only(self, standing: Array) -> "StandingMarks":
        kept = standing[self.entrant]
        return StandingMarks(*(column[kept] for column in self))

    def votes(self, m: int) -> Array:
        """Return each candidate's votes, exactly, in some unit."""
        starts = np.ones(len(self.ballot), np.bool_)
        starts[1:] = self.ballot[1:] != self.ballot[:-1]
        number = starts.cumsum() - 1
        top = self.rank == self.rank[starts][number]
        shares, _ = exact.shares(self.mass[top], np.bincount(number[top])[number[top]])
        votes = np.zeros(m, shares.dtype)
        np.add.at(votes, self.entrant[top], shares)
        return votes


def marks_of(ballots: Ballots, standing: Array) -> StandingMarks:
    ballot = ballot_of_marks(ballots.start)
    mass, _ = ballot_mass(ballots)
    marks = StandingMarks(ballot=ballot, entrant=ballots.entrant, rank=ballots.rank, mass=mass[ballot])
    return StandingMarks._make(column[ballots.rank != NO_OPINION] for column in marks).only(standing)


def _next_rounds(votes: Array, standing: Array) -> list[Array]:
    """Return who stands in the next round, once for each way to break a tie for last place."""
    ascending = np.sort(votes[standing])
    # Those who together trail the next candidate will all go, in whatever order.
    hopeless = np.flatnonzero(ascending.cumsum()[:-1] < ascending[1:])
    if len(hopeless):
        return [standing & (votes > ascending[hopeless[-1]])]
    return [standing & (np.arange(len(votes)) != last) for last in np.flatnonzero(standing & (votes == ascending[0]))]


def instant_runoff(marks: StandingMarks, standing: Array) -> tuple[Array, bool]:
    """Flag everyone who wins under some way to break the ties, and say whether all ways were tried."""
    winners = np.zeros(len(standing), np.bool_)
    seen: set[bytes] = set()
    pending, work = [(standing, marks)], 0
    while pending:
        standing, marks = pending.pop()
        if standing.tobytes() in seen or not (standing & ~winners).any():
            continue
        if winners.any() and (len(seen) > _MOST_COUNTS or work > _MOST_MARKS):
            return winners, False
        seen.add(standing.tobytes())
        marks, work = marks.only(standing), work + len(marks.rank)
        votes = marks.votes(len(standing))
        if standing.sum() == 1 or not votes.any():
            winners |= standing
        else:
            pending += [(following, marks) for following in _next_rounds(votes, standing)]
    return winners, True
