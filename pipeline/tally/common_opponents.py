"""Turn a season into an election, in which each team votes on the teams that it has played.

A team's ballot ranks each opponent by that opponent's mean margin against it, and itself at 0.
It has no opinion on the others. So the cost goes by the pairs that met.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..core.contest import Ballots
from ..core.numeric.arrays import Array, offsets, places
from ..schulze.matrix import dense_codes
from .kernels import count_ballots

_TELLS_FRACTIONS_APART = 2**52  # a/b and c/d are equal as floats only if they are equal, while a·d is below this


class Leads(NamedTuple):
    """`team` leads `opponent` by `total / meetings` a game. Each pair that met stands both ways round."""

    team: Array
    opponent: Array
    total: Array
    meetings: Array


def _mean_order(leads: Leads) -> Array:
    """Return numbers that compare exactly as the mean leads do."""
    if int(leads.total.max(initial=0)) * int(leads.meetings.max(initial=0)) < _TELLS_FRACTIONS_APART:
        means: Array = leads.total.astype(np.float64) / leads.meetings.astype(np.float64)
        return means
    fractions = map(Fraction, leads.total.tolist(), leads.meetings.tolist())
    codes = dense_codes(np.array([Fraction(0), *fractions], object))[1]
    order: Array = codes[1:] - codes[0]
    return order


def team_ballots(leads: Leads, n_teams: int) -> Ballots:
    """Return the ballot of each team, in the order of their numbers."""
    everyone = np.arange(n_teams)
    voter = np.concatenate([leads.opponent, everyone])
    entrant = np.concatenate([leads.team, everyone])
    rank = places(-np.concatenate([_mean_order(leads), np.zeros(n_teams)]), group=voter)
    by_voter = np.argsort(voter, kind="stable")
    return Ballots(
        count=np.ones(n_teams, np.int64),
        weight=np.ones(n_teams),
        start=offsets(np.bincount(voter)),
        entrant=entrant[by_voter].astype(np.int32),
        rank=rank[by_voter],
    )


def count_votes(ballots: Ballots, first: int, end: int) -> Array:
    """Return the support matrix of the teams from `first` up to `end`, which are one season."""
    own = ballots.part(first, end)
    own = own._replace(entrant=(own.entrant - first).astype(np.int16), rank=own.rank.astype(np.int16))
    return count_ballots(own, own.count, end - first, "ignore")
