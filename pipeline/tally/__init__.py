"""Add ballots and games up into a matrix of pairwise support for each contest."""

from collections.abc import Sequence

from ..core.contest import Contest
from .elections import tally_elections
from .seasons import tally_seasons
from .support import Tally

__all__ = ["Tally", "tally"]


def tally(contests: Sequence[Contest]) -> list[Tally]:
    """Return each contest's tally, in the same order."""
    is_election = [contest.is_election for contest in contests]
    elections = iter(tally_elections([c for c, flag in zip(contests, is_election, strict=True) if flag]))
    seasons = iter(tally_seasons([c for c, flag in zip(contests, is_election, strict=True) if not flag]))
    return [next(elections if flag else seasons) for flag in is_election]
