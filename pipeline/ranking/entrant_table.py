"""Lay out the table `entrants`."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from ..core.contest import NO_OPINION, Ballots, Contest
from ..core.frames import Roster
from ..core.numeric.arrays import Array
from ..core.numeric.jit import kernel


@kernel
def _add_marks(first: Array, ranked: Array, count: Array, start: Array, entrant: Array, rank: Array) -> None:
    for b in range(len(count)):
        for mark in range(start[b], start[b + 1]):
            if rank[mark] != NO_OPINION:
                ranked[entrant[mark]] += count[b]
            if rank[mark] == 1:
                first[entrant[mark]] += count[b]


def entrant_table(roster: Roster, contests: Sequence[Contest]) -> pl.DataFrame:
    first, ranked = np.zeros((2, len(roster.contest)), np.int64)
    for contest, start, end in zip(contests, roster.first, roster.first[1:], strict=False):
        if isinstance(ballots := contest.record, Ballots):
            _add_marks(first[start:end], ranked[start:end], ballots.count, ballots.start, ballots.entrant, ballots.rank)
    is_team = pl.Series([not contest.is_election for contest in contests]).gather(roster.contest)
    parties = [contest.parties.get(name) for contest in contests for name in contest.entrants]
    return roster.frame(
        "entrants",
        np.arange(len(parties)),
        party=pl.Series(parties, dtype=pl.String),
        first_choices=pl.Series(first).set(is_team, None),
        ranked_on=pl.Series(ranked).set(is_team, None),
    )
