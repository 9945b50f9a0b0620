"""Tally elections: the ordinary ones together in one query, the wide ones in the kernel."""

from collections.abc import Sequence
from typing import cast

import numpy as np

from ..core import sql_engine
from ..core.contest import Ballots, Contest, ballot_of_marks, first_entrants
from ..core.numeric import exact
from ..core.numeric.arrays import Array
from .kernels import count_ballots
from .support import Tally, matrices

# A join makes a row for every two marks on a ballot, which the kernel compares 16 at a time.
_MOST_SQL_ENTRANTS = 32
_MOST_SQL_ROWS = 20_000


def ballot_mass(ballots: Ballots) -> tuple[Array, int]:
    """Return count × weight for each ballot in whole units, and the scale of those units."""
    if (ballots.weight == 1).all():
        return ballots.count, 1
    units, scale = exact.to_units(ballots.weight)
    return exact.times(units, ballots.count), scale


def _suits_sql(contest: Contest, mass: Array) -> bool:
    if mass.dtype == object or contest.rules.tally != "auto":
        return contest.rules.tally == "sql" and mass.dtype != object
    sizes = cast(Ballots, contest.record).sizes
    return len(contest.entrants) <= _MOST_SQL_ENTRANTS and bool(sizes @ sizes <= _MOST_SQL_ROWS)


def _count_in_sql(contests: Sequence[Contest], masses: Sequence[Array]) -> list[Array]:
    if not contests:
        return []
    first = first_entrants(contests)
    ballots = Ballots.concat([cast(Ballots, contest.record) for contest in contests], first)
    ballot = ballot_of_marks(ballots.start).astype(np.int32)
    contest = np.repeat(np.arange(len(contests), dtype=np.int32), np.diff(first))
    pairs = sql_engine.aggregate(
        "tally/election_pairs",
        marks={
            "ballot": ballot,
            "entrant": ballots.entrant,
            "rank": ballots.rank.astype(np.int32),
            "mass": np.concatenate(masses)[ballot],
        },
        entrants={
            "entrant": np.arange(first[-1], dtype=np.int32),
            "contest": contest,
            "unranked_last": np.array([each.rules.unranked == "last" for each in contests])[contest],
        },
    )
    return matrices(first, (pairs["entrant"], pairs["opponent"], pairs["support"]))


def tally_elections(contests: Sequence[Contest]) -> list[Tally]:
    """Return each election's tally, in the same order."""
    masses = [ballot_mass(cast(Ballots, contest.record)) for contest in contests]
    joined = [i for i, contest in enumerate(contests) if _suits_sql(contest, masses[i][0])]
    counted = _count_in_sql([contests[i] for i in joined], [masses[i][0] for i in joined])
    support = dict(zip(joined, counted, strict=True))
    for i, contest in enumerate(contests):
        if i not in support:
            ballots, m = cast(Ballots, contest.record), len(contest.entrants)
            support[i] = count_ballots(ballots, masses[i][0], m, contest.rules.unranked)
    return [Tally(support[i], scale) for i, (_, scale) in enumerate(masses)]
