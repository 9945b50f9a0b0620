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
        return StandingMarks(self.ballot[kept], self.entrant[kept], self.rank[kept], self.mass[kept])

    def votes(self, m: int) -> Array:
        """Return each candidate's votes, exactly, in some unit."""
        starts = np.ones(len(self.ballot), np.bool_)
        starts[1:] = self.ballot[1:] != self.ballot[:-1]
        if (starts[1:] | (self.rank[1:] != self.rank[:-1])).all():  # no ballot has a tie, so none is split
            top, shares = starts, self.mass[starts]
        else:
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


def _ahead_of_hopeless(votes: Array, standing: Array) -> Array | None:
    """Flag who stays once those go who together trail the next candidate, as they will in any order; if any do."""
    ascending = np.sort(votes[standing])
    hopeless = np.flatnonzero(ascending.cumsum()[:-1] < ascending[1:])
    return standing & (votes > ascending[hopeless[-1]]) if len(hopeless) else None


class Runoff:
    """Counts one election's instant runoff among any of its candidates. A round that comes again is not recounted.

    A set of candidates is the bits of a Python integer here, since following ties visits very many.
    """

    def __init__(self, marks: StandingMarks, m: int) -> None:
        self._marks, self._m = marks, m
        self._following: dict[int, list[int]] = {}

    @staticmethod
    def _bits(flags: Array) -> int:
        return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")

    def _flags(self, bits: int) -> Array:
        packed = np.frombuffer(bits.to_bytes(self._m // 8 + 1, "little"), np.uint8)
        return np.unpackbits(packed, count=self._m, bitorder="little").view(np.bool_)

    def _count_round(self, bits: int, marks: StandingMarks) -> StandingMarks:
        """Note who stands next, once for each way to break a tie for last place. Returns the marks that still count."""
        standing = self._flags(bits)
        marks = marks.only(standing)
        votes = marks.votes(self._m)
        if bits.bit_count() == 1 or not votes.any():
            self._following[bits] = []
        elif (ahead := _ahead_of_hopeless(votes, standing)) is not None:
            self._following[bits] = [self._bits(ahead)]
        else:
            last = np.flatnonzero(standing & (votes == votes[standing].min()))
            self._following[bits] = [bits & ~(1 << each) for each in last.tolist()]
        return marks

    def winners(self, standing: Array) -> tuple[Array, bool]:
        """Flag everyone who wins under some way to break the ties, and say whether all ways were tried."""
        winners, work = 0, 0
        seen: set[int] = set()
        pending = [(self._bits(standing), self._marks)]
        while pending:
            bits, marks = pending.pop()
            if bits in seen or not bits & ~winners:
                continue
            if winners and (len(seen) > _MOST_COUNTS or work > _MOST_MARKS):
                return self._flags(winners), False
            seen.add(bits)
            if bits not in self._following:
                work += len(marks.rank)
                marks = self._count_round(bits, marks)
            winners |= 0 if self._following[bits] else bits
            pending += [(following, marks) for following in self._following[bits]]
        return self._flags(winners), True

    def contenders(self, standing: Array) -> Array:
        """Flag those whose absence might change the winners. The hopeless go out anyway, and a majority stays one."""
        votes = self._marks.votes(self._m)
        if 2 * votes.max() > votes.sum():
            return np.zeros(self._m, np.bool_)
        ahead = _ahead_of_hopeless(votes, standing)
        return standing if ahead is None else ahead
