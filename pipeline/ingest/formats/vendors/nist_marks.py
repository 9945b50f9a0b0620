"""Decide which marks of a NIST record count.

`HasIndication` says whether the voter made a mark. `IsAllocable` says whether a tabulator gives it a vote, which it
may deny for three reasons: the mark was rejected, it is part of an overvote, or the snapshot is a round of a runoff.
Only the first takes the mark out of the voter's ranking.
"""

import itertools
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum

from ....core import limits
from ...context import BadValueError
from .nist_fields import NistPosition, NistVote, Snapshot, VotedContest
from .races import OVERVOTE, WRITE_IN, CastMark

_Place = tuple[int | None, str | None]  # a mark's rank and key


class Caveat(Enum):
    """What a ballot is warned of. Each text fits after `3 ballots`, and takes the name of the race."""

    MARGINAL = "had marginal marks in {} that were not adjudicated, which were left out"
    UNDECIDED = "had marks in {} that await adjudication, which were counted"
    WITHHELD = "had marks in {} that are not allocable, which were left out"
    NO_RANK = "had marks without a rank in {}, which were left out"
    INVALIDATED = "had {} invalidated by the rules of the contest, and counted as blank"
    UNPLACED_OVERVOTE = "had an overvote without its marks in {}, which was taken to be at the first empty rank"
    BY_POSITION = "had marks with a Position and no Rank in {}, unlike the others. The Position was taken for the rank"
    LOST = "had marks in {} that the current snapshot omits, which were left out. It may be a round of a runoff"


LEFT_OUT = {Caveat.MARGINAL, Caveat.WITHHELD, Caveat.NO_RANK, Caveat.INVALIDATED, Caveat.LOST}


@dataclass(slots=True)
class NistMark:
    """A position that is marked, or may be."""

    rank: int | None
    key: str | None
    is_marginal: bool
    is_withheld: bool  # it gets no vote
    is_flagged: bool  # for adjudication
    has_stated_rank: bool
    position: NistPosition


def _mark(position: NistPosition, vote: NistVote, is_flagged: bool) -> NistMark:
    stated_rank = vote.rank if position.rank is None else position.rank
    rank = stated_rank
    if rank is None and 0 < (position.position or 0) <= limits.ENTRANTS:
        rank = position.position
    key = vote.contest_selection_id or (WRITE_IN if position.write_in is not None else None)
    is_allocated = position.is_allocable == "yes"
    is_marginal = position.has_indication == "unknown" and not is_allocated
    is_invalidated = "invalidated-rules" in position.status or "invalidated-rules" in vote.status
    has_no_vote = position.number_votes == 0 and not position.fractional_votes
    is_withheld = position.is_allocable == "no" or has_no_vote or (is_invalidated and not is_allocated)
    is_flagged = is_flagged or "needs-adjudication" in vote.status
    return NistMark(rank, key, is_marginal, is_withheld, is_flagged, stated_rank is not None, position)


def _marks(contest: VotedContest, snapshot: Snapshot) -> Iterator[NistMark]:
    """A selection without positions is unmarked, unless it has a rank and the record does without positions."""
    is_flagged = "needs-adjudication" in snapshot.status or "needs-adjudication" in contest.status
    has_positions = any(vote.selection_position for vote in contest.votes)
    for vote in contest.votes:
        if not has_positions and vote.rank is not None and vote.total_number_votes != 0:
            yield _mark(NistPosition(), vote, is_flagged)
        for position in vote.selection_position:
            if position.has_indication != "no":
                yield _mark(position, vote, is_flagged)


class NistBallot:
    """What one snapshot says of one contest."""

    def __init__(self, snapshot: Snapshot, entries: list[VotedContest]) -> None:
        self.marks = [mark for entry in entries for mark in _marks(entry, snapshot)]
        self.n_listed = sum(len(vote.selection_position) for entry in entries for vote in entry.votes)
        self.is_modified = snapshot.type == "modified"
        self._says_overvoted = any(entry.overvotes or "overvoted" in entry.status for entry in entries)
        self._says_invalidated = any("invalidated-rules" in entry.status for entry in entries)

    def is_ranking(self) -> bool:
        """Tell whether several ranks may get a whole vote each. In a round of a runoff, a ballot has only one."""
        return len({mark.rank for mark in self.marks if not mark.is_withheld and mark.position.number_votes >= 1}) > 1

    def withheld(self) -> set[_Place]:
        """Return the marks that get no vote, other than those that an overvote explains: its own, and later ones."""
        withheld = [mark for mark in self.marks if mark.is_withheld]
        if not withheld:
            return set()
        allocable = {mark.rank for mark in self.marks if not mark.is_withheld and not mark.is_marginal}
        overvote = min(self._shared_ranks() - allocable, default=limits.ENTRANTS + 1)
        before = [mark for mark in withheld if (mark.rank or 0) < overvote]
        rejected_after = [mark for mark in withheld if (mark.rank or 0) > overvote and _is_rejected(mark)]
        return {(mark.rank, mark.key) for mark in before + rejected_after}

    def _shared_ranks(self) -> set[int]:
        keys = defaultdict(set)
        for mark in self.marks:
            if mark.rank is not None and not mark.is_marginal:
                keys[mark.rank].add(mark.key)
        return {rank for rank, marked in keys.items() if len(marked) > 1}

    def counted(self, withheld: set[_Place], truncate: bool) -> tuple[list[CastMark], set[Caveat]]:
        """Return the clear marks other than `withheld`, and what to warn of. Raise BadValueError for a nameless one."""
        if self._says_invalidated and not self._says_overvoted and not self._shared_ranks():
            return [], {Caveat.INVALIDATED}
        marks: list[CastMark] = []
        caveats = set()
        lost = set()
        for mark in self.marks:
            if mark.is_marginal:
                if not _is_rejected(mark):
                    caveats.add(Caveat.MARGINAL)
            elif (mark.rank, mark.key) in withheld or (mark.is_withheld and mark.key is None):
                if not _is_rejected(mark):
                    lost.add((mark.rank or 0, mark.key))
            elif mark.key is None:
                raise BadValueError("a mark has no ContestSelectionId")
            elif mark.rank is None:
                caveats.add(Caveat.NO_RANK)
            else:
                marks.append((mark.rank, mark.key))
                if mark.is_flagged and mark.position.is_allocable != "yes":
                    caveats.add(Caveat.UNDECIDED)
        if lost and _changes_ranking(lost, marks):
            caveats.add(Caveat.WITHHELD)
        if truncate and self._says_overvoted and not self._shared_ranks() and (gap := _first_gap(marks)):
            marks.append((gap, OVERVOTE))
            caveats.add(Caveat.UNPLACED_OVERVOTE)
        return marks, caveats


def _is_rejected(mark: NistMark) -> bool:
    """Tell whether an adjudicator denied a mark its vote."""
    return mark.is_withheld and "adjudicated" in mark.position.status


def _changes_ranking(lost: set[tuple[int, str | None]], marks: list[CastMark]) -> bool:
    """Tell whether any lost mark does more than repeat a candidate at a worse rank."""
    best = {key: rank for rank, key in sorted(marks, key=lambda mark: -mark[0])}
    return any(key not in best or rank < best[key] for rank, key in lost)


def _first_gap(marks: list[CastMark]) -> int | None:
    """Return the first empty rank, if a mark follows it."""
    ranks = {rank for rank, _ in marks}
    gap = next(rank for rank in itertools.count(1) if rank not in ranks)
    return gap if gap < max(ranks, default=0) else None


def before_rounds(history: list[NistBallot]) -> NistBallot | None:
    """Return the last version of a ballot that cannot be a round of a runoff. It tells which marks were rejected."""
    basis = None
    n_before = 0
    for ballot in history:
        n_adjudicated = sum("adjudicated" in mark.position.status for mark in ballot.marks)
        if ballot.is_modified or ballot.is_ranking() or n_adjudicated > n_before:
            basis = ballot
        n_before = n_adjudicated
    return basis


def ballots_of(snapshot: Snapshot) -> dict[str, NistBallot]:
    """Return a ballot for each contest. Several entries for one contest are one ballot."""
    entries = defaultdict(list)
    for entry in snapshot.contests:
        entries[entry.contest_id].append(entry)
    return {key: NistBallot(snapshot, own) for key, own in entries.items()}
