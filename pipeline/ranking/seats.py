"""Decide who has a contest's seats, by its method and from its ranking."""

import numpy as np

from ..core.contest import Contest
from ..core.numeric.arrays import Array
from ..core.schema import IN_ARBITRARY_ORDER
from ..core.text import listed
from ..schulze.count_sizes import excess
from ..tally import Tally
from .outcome import Outcome
from .proportional_seats import ProportionalRanking, StvCount
from .seat_walk import Verdicts, walk_down, with_tie_break


def has_seats(contest: Contest) -> bool:
    """Tell whether there are seats that are within the limits. Reading has warned of those that are not."""
    rules = contest.rules
    return bool(rules.seats) and not excess(rules.seat_method, len(contest.entrants), rules.seats or 0)


def tiers_of(places: Array, kept: Array) -> list[list[int]]:
    """Group the kept entrants by their places, the best first."""
    order = np.argsort(places, kind="stable")
    order = order[kept[order]]
    return [tier.tolist() for tier in np.split(order, np.flatnonzero(np.diff(places[order])) + 1)]


class SeatCount:
    """Keeps what does not depend on the ranking, so that the seats can be filled again under another strength."""

    def __init__(self, contest: Contest, tally: Tally, outcome: Outcome) -> None:
        self._contest, self._graph = contest, outcome.graph
        method, kept, dropped = contest.rules.seat_method, outcome.graph.kept, outcome.graph.dropped
        self._stv = StvCount(contest, tally, kept, dropped) if method == "stv" else None
        self.ranking = ProportionalRanking(contest, kept, dropped) if method == "proportional-ranking" else None

    def _by(self, outcome: Outcome, *, breaks_ties: bool) -> Verdicts:
        places = outcome.position if breaks_ties else outcome.rank
        if self._stv:
            return self._stv.verdicts(places, breaks_ties=breaks_ties)
        if self.ranking:
            return self.ranking.verdicts(places)
        if (cutoff := self._contest.rules.cutoff) is not None:  # no tie-break lifts anyone above it
            level = outcome.rank[self._contest.entrants.index(cutoff)]
            places = np.where(outcome.rank == level, level, places)
        return walk_down(self._contest, self._graph.dropped, "the ranking", tiers_of(places, self._graph.kept)).finish()

    def _with_word_on_order(self, verdicts: Verdicts, outcome: Outcome) -> Verdicts:
        """Tell those of the elected whose seats could as well be numbered the other way round."""
        elected = [entrant for entrant, verdict in verdicts.items() if verdict.status == "elected"]
        if self.ranking:
            elected = [entrant for entrant in elected if entrant in self.ranking.in_open_ties]
        for entrant in elected:
            level = [
                each for each in elected if each != entrant and outcome.position[each] == outcome.position[entrant]
            ]
            if level:
                others = listed([self._contest.entrants[each] for each in level], 5)
                reason = f"{verdicts[entrant].reason} Level with {others}, so {IN_ARBITRARY_ORDER}."
                verdicts[entrant] = verdicts[entrant]._replace(reason=reason)
        return verdicts

    def verdicts(self, outcome: Outcome) -> Verdicts:
        """Raises OutOfReachError if passing entrants over takes a proportional ranking beyond its limit."""
        verdicts, tie_break = self._by(outcome, breaks_ties=False), self._contest.rules.tie_break
        if tie_break != "none":
            how = "the league table" if tie_break == "standings" else "a seeded draw"
            if self._stv:
                how = "which takes the committee that is placed best in the ranking"
            verdicts = with_tie_break(verdicts, self._by(outcome, breaks_ties=True), how)
        return self._with_word_on_order(verdicts, outcome)
