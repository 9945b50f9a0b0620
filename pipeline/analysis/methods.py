"""The winners of other voting methods, among the same entrants and from the same tally."""

import functools
from typing import cast

import numpy as np

from ..core.contest import Ballots, Contest
from ..core.numeric import exact
from ..core.numeric.arrays import Array
from ..ranking.graph import build_graph, submatrix
from ..ranking.outcome import random_generator
from ..schulze.components import smith_set
from ..schulze.quickselect import winner_flags
from ..schulze.strength import link_strengths
from ..tally import Tally
from . import ranked_pairs, runoff
from .findings import AnalysisResult

_INCOMPLETE = "{} has too many ties to follow them all: each winner listed can win, but others may too"


def highest(scores: Array) -> Array:
    """Flag the highest scores, in each row of a matrix."""
    flags: Array = scores == scores.max(axis=-1, keepdims=True)
    return flags


class Methods:
    """The winners under each method, as flags for the entrants who are `kept`. A dropped option takes part in none."""

    def __init__(self, contest: Contest, tally: Tally) -> None:
        self.contest, self._tally = contest, tally
        graph = build_graph(contest, tally)
        self.kept, self.links = graph.kept, graph.among_kept()
        self._support = submatrix(tally.support, self.kept) if graph.dropped else tally.support
        self.incomplete: set[str] = set()  # the methods that may have further winners

    @functools.cached_property
    def margins(self) -> Array:
        return link_strengths(self._support, "margin")

    @functools.cached_property
    def smith(self) -> Array:
        """Flag the Smith set. Under Schulze and ranked pairs, nobody outside it can win, or change who does."""
        flags: Array = smith_set(self.links)
        return flags

    @functools.cached_property
    def borda_points(self) -> Array:
        """What each gets from each other. A point for a candidate below, less one for each above, sums the margins."""
        fits = int(self._support.max()) * len(self._support) < exact.ROOM
        support = self._support.astype(np.int64 if fits else object)
        points: Array = support - support.T
        return points

    @functools.cached_property
    def marks(self) -> runoff.StandingMarks:
        return runoff.marks_of(cast(Ballots, self.contest.record), self.kept)

    @functools.cached_property
    def instant_runoff(self) -> runoff.Runoff:
        return runoff.Runoff(self.marks, len(self.kept))

    def ranked_pairs_among(self, among: Array) -> tuple[Array, bool]:
        """Flag the winners among some of the Smith set, and say whether they are known to be all."""
        winners, generator = among.copy(), random_generator(self.contest, "ranked-pairs")
        winners[among], is_complete = ranked_pairs.ranked_pairs(submatrix(self.margins, among), generator)
        return winners, is_complete

    @functools.cached_property
    def schulze(self) -> Array:
        flags: Array = winner_flags(self.links, antisymmetric=True)
        return flags

    @functools.cached_property
    def winners(self) -> dict[str, Array]:
        winners = {
            "schulze": self.schulze,
            "copeland": highest(np.sign(self.margins).sum(axis=1)),
            "minimax": highest(self.margins.min(axis=1)),
        }
        is_complete = {}
        if self.smith.sum() <= ranked_pairs.MOST_ENTRANTS:
            winners["ranked-pairs"], is_complete["ranked-pairs"] = self.ranked_pairs_among(self.smith)
        if self.contest.is_election:
            irv, is_complete["irv"] = self.instant_runoff.winners(self.kept)
            winners["plurality"] = highest(self.marks.votes(len(self.kept))[self.kept])
            winners["borda"] = highest(self.borda_points.sum(axis=1))
            winners["irv"] = irv[self.kept]
        elif self._tally.standings is not None:
            winners["table"] = highest(-self._tally.standings.table_position[self.kept])
        self.incomplete = {method for method, flag in is_complete.items() if not flag}
        return winners


def method_winners(methods: Methods) -> AnalysisResult:
    """Return the rows of `method_winners`."""
    winners = methods.winners
    remarks = [_INCOMPLETE.format(method) for method in winners if method in methods.incomplete]
    if "ranked-pairs" not in winners:
        remarks.insert(0, f"ranked-pairs was skipped: it is limited to Smith sets of {ranked_pairs.MOST_ENTRANTS}")
    method, entrant = np.nonzero(np.stack(list(winners.values())))
    names = np.array(list(winners))[method]
    return AnalysisResult({"entrant": np.flatnonzero(methods.kept)[entrant]}, {"method": names}, tuple(remarks))
